import pytest

from methodc import units


@pytest.mark.parametrize(
    ("source", "target", "factor"),
    [
        ("min", "s", 60),
        ("d", "h", 24),
        ("ug/mL", "mg/L", 1),
        ("µg/ml", "ng/μL", 1),
        ("ng/mL", "pg/uL", 1),
        ("mg/dL", "mg/L", 10),
        ("mg/m3", "ug/L", 1),
        ("mg/kg", "ng/g", 1000),
        ("%", "mg/kg", 10_000),
        ("uM", "nmol/mL", 1),
        ("ppb", "ppt", 1000),
    ],
)
def test_conversions_are_exact(source, target, factor):
    assert units.convert(1, source, target) == factor


@pytest.mark.parametrize("text", ["m", "ug/", "ug/mL/s", "%/L", "pints"])
def test_what_is_not_a_unit(text):
    assert units.find_unit(text) is None


def test_per_volume_is_not_per_mass():
    with pytest.raises(ValueError, match="cannot be converted"):
        units.convert(1, "ug/mL", "mg/kg")
