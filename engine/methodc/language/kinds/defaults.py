"""`defaults`: the settings that a rule set needs, under those of the method that uses it."""

from methodc.language.schema import Kind

DEFAULTS = Kind(
    "defaults",
    "Settings that a library gives to the methods that use it. They replace the program's own"
    " defaults, and whatever a method sets itself wins over them.",
    children=("calibration", "confirmation", "integration"),
)
