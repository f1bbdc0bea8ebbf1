"""Simulated batches with known truth.

recipe -> contents of each vial -> components (sources, matrix) -> a Run (instrument) -> files.
A new kind of target adds its components in `sources`; the later layers know nothing of targets.
"""
