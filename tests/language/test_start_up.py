"""Checking a method stays clear of the libraries that are slow to import."""

import subprocess
import sys

SCRIPT = """
import sys
from methodc.batch.methods import load_method
assert load_method("pah16").plan and load_method("pcb_1668").plan
print(sorted({"numpy", "scipy", "jinja2"} & sys.modules.keys()))
"""


def test_compiling_imports_no_slow_library():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.stdout.strip() == "[]", done.stderr
