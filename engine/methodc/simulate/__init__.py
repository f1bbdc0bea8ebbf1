"""Simulated batches with known truth.

recipe -> contents of each vial -> components (sources, matrix) -> a Run
(program, channels, instrument) -> files.
A new kind of target adds its components by `hooks`; the later layers know nothing of targets.
"""
