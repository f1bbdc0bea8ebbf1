from methodc.rules import types
from methodc.rules.facts.base import fact


@fact(types.NUMBER)
def slice_floor(result):
    """The lowest scan of a slice."""
    return result.measured.figure("slice_floor")
