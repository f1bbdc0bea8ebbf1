"""`method`."""

from methodc.language.schema import Key, Kind
from methodc.language.values.basic import TEXT

METHOD = Kind(
    "method",
    "Names the method. A file without one is a library, for other files to `use`.",
    keys=(
        Key("version", TEXT, "The lab's version of this method.", 'version = "1.0"'),
        Key("description", TEXT, "What the method is for.", 'description = "PAHs in soil"'),
    ),
)
