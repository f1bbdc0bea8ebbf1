"""Simulated batches with known truth.

recipe -> contents of each vial -> components (sources, fragments, matrix) -> a Run
(program, channels, instrument) -> files.
A new kind of target adds its components in `sources`; the later layers know nothing of targets.
"""
