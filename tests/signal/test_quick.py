"""The short cuts taken for speed, against numpy's own functions."""

import numpy as np
import pytest

from methodc.signal.quick import all_of, any_of, highest, lowest, median, ordered
from methodc.signal.spectra import _RowFinder


@pytest.mark.parametrize("size", [1, 2, 7, 300])
def test_reductions_are_numpys(size):
    values = np.random.default_rng(size).normal(size=size)
    before = values.copy()
    assert (highest(values), lowest(values)) == (values.max(), values.min())
    assert median(values) == np.median(values)
    assert ordered(values).tolist() == sorted(before)
    assert values.tolist() == before.tolist()


@pytest.mark.parametrize("flags", [[], [True], [False], [False, True], [True, True, False]])
def test_any_and_all(flags):
    array = np.array(flags, dtype=bool)
    assert (any_of(array), all_of(array)) == (any(flags), all(flags))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("span", [(40, 600), (-1, 3), (100, 100.01), (1, 1e6)])
def test_masses_are_binned_as_by_a_search(dtype, span):
    random = np.random.default_rng(0)
    edges = np.unique([*random.uniform(*span, 60), round(span[1])])
    beside = [np.nextafter(edges.astype(dtype), dtype(side)) for side in (-np.inf, np.inf)]
    odd = [0, -5, 1e30, np.inf, np.nan]
    mz = np.concatenate([edges, *beside, odd, random.uniform(0, 2 * span[1], 2000)]).astype(dtype)
    rows = np.arange(len(edges) + 1)
    assert _RowFinder(edges, rows).of(mz).tolist() == edges.searchsorted(mz, "right").tolist()
