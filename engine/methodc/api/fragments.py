"""`fragment_monitor` and `subtract_fragment`."""

from dataclasses import dataclass
from typing import Literal

from numpy.typing import ArrayLike

from methodc.api.arrays import as_array, as_formula, as_number, as_series
from methodc.api.errors import ArgumentError
from methodc.api.snippets import method_of
from methodc.readers.run import Floats
from methodc.signal.trace import Trace
from methodc.techniques.fragments.equations import LOSSES
from methodc.techniques.fragments.traces import subtract


@dataclass(frozen=True, kw_only=True)
class FragmentMonitor:
    mz: float  # to acquire, with the offset in it
    offset_ppm: float
    factors: tuple[float, ...]  # for each of the target's ions


def fragment_monitor(
    source: str,
    loss: Literal["Cl", "Cl2", "Br", "Br2", "HCl", "HBr"],
    ions: ArrayLike,
    *,
    resolution: float | None = None,
) -> FragmentMonitor:
    """The channel that measures a fragment of `source` (Hart, Lyon and Tondeur).

    `ions` are the exact masses of the target that it lands on.
    A double loss, as of Cl2 or HCl, needs `resolution`.
    """
    formula = as_formula("source", source)
    if not isinstance(loss, str) or loss not in LOSSES:
        raise ArgumentError(f"loss must be 'Cl', 'Cl2', 'HCl', 'Br', 'Br2' or 'HBr', not {loss!r}")
    masses = [repr(as_number("an ion", mz, 1, 1e5)) for mz in as_array("ions", ions, 1)]
    stated = ""
    if resolution is not None:
        stated = f"; resolution = {as_number('resolution', resolution, 1000, 30_000)!r}"
    elif LOSSES[loss].atoms == 2:
        raise ArgumentError("the factors for a double loss need the resolution")
    (found,) = method_of(
        f"acquisition {{ mode = sim; tolerance = 5 ppm{stated} }}",
        f"analyte target {{ ions = {', '.join(masses)}; quantify = sum; at = 10 min ± 6 s }}",
        f'interference fragment {{ targets = target; source = "{formula}"; loss = "{loss}" }}',
    ).interferences
    assert found.monitor.mz and found.offset_ppm is not None
    factors = tuple(map(found.factor, masses))
    return FragmentMonitor(mz=found.monitor.mz.value, offset_ppm=found.offset_ppm, factors=factors)


def subtract_fragment(
    times_s: ArrayLike,
    signal: ArrayLike,
    monitor: ArrayLike,
    factor: float,
    *,
    monitor_times_s: ArrayLike | None = None,
) -> Floats:
    """`signal` less `factor` × `monitor`, scan by scan. NaN where either was not acquired.

    A monitor on its own clock is interpolated. Values below zero are kept.
    """
    target = Trace(*as_series(("times_s", "signal"), times_s, signal))
    name, clock = "times_s", times_s
    if monitor_times_s is not None:
        name, clock = "monitor_times_s", monitor_times_s
    fragment = Trace(*as_series((name, "monitor"), clock, monitor))
    return subtract(target, fragment, as_number("factor", factor, 0, 10)).values
