"""Runs a command, and prints the most resident memory that its processes held at once, in bytes."""

import subprocess
import sys
import time
from contextlib import suppress

import psutil

process, most = psutil.Popen(sys.argv[1:], stdout=subprocess.DEVNULL), 0
while process.poll() is None:
    with suppress(psutil.Error):  # one of them has just ended
        tree = [process, *process.children(recursive=True)]
        most = max(most, sum(each.memory_info().rss for each in tree))
    time.sleep(0.01)
print(most)
sys.exit(process.returncode)
