"""What a run's spectrum says of one compound, and the reasons not to trust it."""

from collections.abc import Iterator

from methodc.doubts.record import Doubt
from methodc.plan.acquisition import NOMINAL_BELOW
from methodc.plan.method import Method
from methodc.plan.targets import Target
from methodc.results.measurement import Measurement
from methodc.techniques.response.doubts import FRACTION_DISTURBED, OUTSIDE_MODEL
from methodc.techniques.response.equations import FromSpectrum
from methodc.techniques.response.spectra import heaviest_mass

SHARED_WITH = "shared_with "  # a measure's name, before that of the other target
_MOST_AT_EDGE = 10  # % of the ion current
_PAPERS_START = 41  # m/z
_HIGHEST_START = 60
_MUCH_FOREIGN = 10  # % of the peak's own ion current


def read_by_models(method: Method) -> set[str]:
    """Names the targets that have an estimate, and those that they depend on."""
    return {n for t in method.targets if t.estimate for n in (t.name, *t.depends_on)}


def from_spectrum(measurement: Measurement) -> FromSpectrum | None:
    """Gives what was measured of a detected peak's spectrum, if anything was."""
    share, mean = measurement.figure("ion_fraction"), measurement.figure("mean_mz")
    if measurement.status != "detected" or not (share or mean):
        return None
    return FromSpectrum(share and share / 100, mean)


def lacks_scans(measurement: Measurement) -> bool:
    """Says whether it is a peak of a raw run that has no full scans there."""
    is_raw = measurement.shape or measurement.candidates
    return bool(is_raw and measurement.area) and measurement.figure("scan_range_low") is None


def cut_off(target: Target, measurement: Measurement) -> Iterator[Doubt]:
    """Says where the scan range leaves out a part of the spectrum."""
    low, high = (measurement.figure(f"scan_range_{end}") for end in ("low", "high"))
    if low is None or high is None:
        return
    formula = target.identity.formula
    if formula and heaviest_mass(formula, 0.05) - NOMINAL_BELOW > high:
        yield OUTSIDE_MODEL(case="top", name=target.name, low=low, high=high)
    is_cut = low > _PAPERS_START and (measurement.figure("low_mass_signal") or 0) > _MOST_AT_EDGE
    if low > _HIGHEST_START or is_cut:
        yield OUTSIDE_MODEL(case="bottom", name=target.name, low=low, high=high)


def disturbances(name: str, measurement: Measurement) -> list[Doubt]:
    """Lists the signs that another compound's ions are in a measured spectrum."""
    shared = (m.name for m in measurement.measures if m.name.startswith(SHARED_WITH))
    if others := [measure.removeprefix(SHARED_WITH) for measure in shared]:
        return [FRACTION_DISTURBED(case="shared", name=name, others=others)]
    if (foreign := measurement.figure("coeluting_signal") or 0) > _MUCH_FOREIGN:
        return [FRACTION_DISTURBED(case="coeluting", name=name, share=foreign / 100)]
    return []
