"""Mixtures through `methodc run`, on simulated runs."""

import numpy as np
import pytest

from methodc.results.file import read_results
from tests.measure.build import codes
from tests.readers.writers_andi import write_ms, write_trace
from tests.support import methodc, outcomes, result_of
from tests.techniques.mixtures.chromatograms import area_of, drift, peaks

EXAMPLE = """\
method cleanup_check "Aroclor content from the whole chromatogram" { version = "1.0" }

acquisition { mode = scan }

standard ocn "Octachloronaphthalene" { ions = tic; at = 52.0 min ± 0.3 min; amount = 5 ug/mL }

mixture aroclor_1260 {
  ions     = tic
  window   = 30 .. 50 min
  against  = ocn
  quantify = mean_area  # or: total_area
}

level reference { all = 50 ug/mL }

calibration { model = average_rf }
"""
TIMES = np.arange(1600.0, 3300.0)
_RNG = np.random.default_rng(3)
CENTRES = np.linspace(1830, 2970, 30) + _RNG.uniform(-4, 4, 30)  # all resolved
TOPS = _RNG.uniform(1000, 3000, 30)
BETWEEN = (CENTRES[:12] + CENTRES[1:13]) / 2


def signal(share=1.0, gain=1.0, width=4.5, added=0.0, standard_s=3120):
    mixture = peaks(TIMES, CENTRES, share * TOPS * 4.5 / width, width)
    others = peaks(TIMES, [standard_s], [4000]) + peaks(TIMES, BETWEEN, [added] * 12)
    return gain * (mixture + others)


def run(folder, runs, method=EXAMPLE, columns="type,level,parent,dilution", scans=False):
    """`runs` has each sample's cells in the sequence, and its signal."""
    lines = [f"sample,file,{columns}"]
    for seed, (name, (cells, values)) in enumerate(runs.items()):
        values = values + drift(TIMES) + np.random.default_rng(seed).normal(0, 4, len(TIMES))
        if scans:
            kept = np.isfinite(values)
            write_ms(
                folder / f"{name}.cdf",
                [[(326, 0.75 * value), (360, 0.25 * value)] for value in values[kept]],
                scan_acquisition_time=("scan_number", TIMES[kept]),
            )
        else:
            timing = {"actual_delay_time": ("", TIMES[0]), "actual_sampling_interval": ("", 1.0)}
            write_trace(folder / f"{name}.cdf", values, **timing)
        lines.append(f"{name},{name}.cdf,{cells}")
    (folder / "sequence.csv").write_text("\n".join(lines), encoding="utf-8")
    (folder / "m.meth").write_text(method, encoding="utf-8")
    done = methodc("run", folder / "m.meth", folder / "sequence.csv", "-o", folder / "out")
    assert (folder / "out" / "report.html").exists(), done
    return read_results(folder / "out" / "results.json")


def row(batch, sample):
    return result_of(batch, sample, "aroclor_1260")


def figure(batch, sample, name):
    return row(batch, sample).figure(name)


REFERENCE = {"ref": ("calibration,reference,,", signal())}


def test_the_example_runs_as_written(tmp_path):
    runs = {"soil": ("sample,,,2", signal(0.6, gain=1.5)), "blank": ("blank,,,", signal(0))}
    batch = run(tmp_path, REFERENCE | runs, scans=True)
    assert row(batch, "soil").result == pytest.approx(60, rel=0.02)
    assert figure(batch, "soil", "content_mean_area") == pytest.approx(row(batch, "soil").result)
    assert figure(batch, "soil", "content_total_area") == pytest.approx(60, rel=0.02)
    assert figure(batch, "ref", "total_area") == pytest.approx(TOPS.sum() / 4000, rel=0.02)
    assert figure(batch, "ref", "peak_count") == 30
    assert row(batch, "blank").status == "not_detected"
    half_width = figure(batch, "ref", "peak_width") / 2**0.5
    assert f"half width {half_width:.2f} s" in (tmp_path / "out" / "report.html").read_text(
        encoding="utf-8"
    )


@pytest.fixture(scope="module")
def cleanup(tmp_path_factory):
    runs = dict(REFERENCE)
    for n, share in enumerate((0.88, 0.92, 0.96)):
        runs[f"si{n}"] = ("replicate,,ref,,a", signal(share, gain=1 + n / 4))
        runs[f"al{n}"] = (f"sample,,si{n},2,a", signal(share * 0.75 / 2))
    runs["dirty"] = ("sample,,ref,,b", signal(added=2000))
    runs["gone"] = ("sample,,ref,,c", signal(0))
    runs["broad"] = ("sample,,,,", signal(width=6))
    runs["hen"] = ("sample,,egg,,", signal())
    runs["egg"] = ("sample,,hen,,", signal())
    congeners = (
        f"analyte c{n} {{ ions = tic; at = {CENTRES[n]:.1f} s ± 5 s; against = ocn }}"
        for n in (3, 20)
    )
    method = "\n".join((EXAMPLE, "use std.mixtures", *congeners))
    return run(
        tmp_path_factory.mktemp("cleanup"), runs, method, "type,level,parent,dilution,prep_batch"
    )


@pytest.mark.parametrize(
    "name", ["recovery", "recovery_total_area", "recovery_mean_area", "congener_recovery"]
)
def test_recovery_by_step_and_overall_allows_for_dilution(cleanup, name):
    assert figure(cleanup, "si0", name) == pytest.approx(88, abs=1.5)
    assert figure(cleanup, "al0", name) == pytest.approx(75, abs=1.5)
    assert figure(cleanup, "al0", f"overall_{name}") == pytest.approx(66, abs=1.5)
    assert figure(cleanup, "si1", f"{name}_mean") == pytest.approx(92, abs=1.5)
    assert figure(cleanup, "al1", f"overall_{name}_rsd") == pytest.approx(400 / 92, abs=1)


def test_added_peaks_inflate_the_total_area_and_not_the_mean(cleanup):
    total = 100 * (1 + 12 * 2000 / TOPS.sum())
    assert figure(cleanup, "dirty", "recovery_total_area") == pytest.approx(total, rel=0.02)
    assert figure(cleanup, "dirty", "recovery_mean_area") <= 100


def test_parents_in_a_circle_give_no_recovery(cleanup):
    assert figure(cleanup, "hen", "recovery") is None
    assert outcomes(cleanup, "mixture_losses")["hen", "aroclor_1260"] == "not_evaluated"


@pytest.mark.parametrize(
    ("rule", "caught"),
    [
        ("interferents", {"dirty"}),
        ("losses", {"al0", "al1", "al2", "gone"}),
        ("column", {"broad"}),
        ("lost_components", set()),
        ("precision", set()),
        ("crowding", set()),
        ("enough_peaks", set()),
    ],
)
def test_each_rule_catches_its_own_fault(cleanup, rule, caught):
    found = outcomes(cleanup, f"mixture_{rule}")
    assert "pass" in found.values()
    assert {sample for (sample, _), outcome in found.items() if outcome == "warn"} == caught


def test_limits_can_be_amended(tmp_path):
    method = (
        EXAMPLE
        + "use std.mixtures\namend limits { mixture_max_crowding = 0.05; mixture_min_peaks = 40 }"
    )
    batch = run(tmp_path, REFERENCE, method)
    for rule in ("mixture_crowding", "mixture_enough_peaks"):
        assert set(outcomes(batch, rule).values()) == {"warn"}


def test_a_standard_inside_the_window_is_taken_out(tmp_path):
    method = EXAMPLE.replace("52.0 min ± 0.3 min", f"{BETWEEN[5]:.1f} s ± 5 s")
    batch = run(
        tmp_path, {"ref": ("calibration,reference,,", signal(standard_s=BETWEEN[5]))}, method
    )
    assert figure(batch, "ref", "peak_count") == 30
    assert figure(batch, "ref", "total_area") == pytest.approx(TOPS.sum() / 4000, rel=0.02)
    assert "ocn is left out" in row(batch, "ref").note
    assert "mixture-window" in codes(row(batch, "ref").measurement)


BARE = "method m { }\nmixture aroclor_1260 { ions = 326, 360; window = 30 .. 50 min }"


def test_summed_ions_need_no_standard_or_calibration(tmp_path):
    runs = {"raw": ("sample,,,", signal()), "si": ("sample,,raw,2", signal(0.4))}
    batch = run(tmp_path, runs, BARE, scans=True)
    area = next(m for m in row(batch, "raw").measures if m.name == "total_area")
    assert (area.value, area.unit) == (pytest.approx(area_of(TOPS), rel=0.01), "counts × s")
    assert figure(batch, "si", "recovery") == pytest.approx(80, abs=1)


def test_a_gap_or_a_run_that_ends_early_is_refused(tmp_path):
    gap = np.where((TIMES > 2400) & (TIMES < 2460), np.nan, signal())
    short = np.where(TIMES > 2700, np.nan, signal())
    batch = run(
        tmp_path, {"gap": ("sample,,,", gap), "short": ("sample,,,", short)}, BARE, scans=True
    )
    assert {result.status for result in batch.results} == {"not_acquired"}
    assert "40.00 to 41.00 min" in row(batch, "gap").note
    assert "45.00 to 50.00 min" in row(batch, "short").note


def test_doubtful_traces_are_noted(tmp_path):
    crowd = np.random.default_rng(1).uniform(1810, 2990, 160)
    signals = {
        "only 3 peaks": peaks(TIMES, CENTRES[:3], TOPS[:3]),
        "crowded": peaks(TIMES, crowd, [2000] * 160),
        "cuts through": signal() + peaks(TIMES, [1800], [3000]),
        "outweighs": signal() + peaks(TIMES, BETWEEN[:1], [30000]),
        "evenly spaced": signal(),
        "near the noise": signal(0.01),
    }
    runs = {f"s{n}": ("sample,,,", values) for n, values in enumerate(signals.values())}
    batch = run(tmp_path, runs, BARE.replace("326, 360", "tic"))
    for name, words in zip(runs, signals, strict=True):
        assert words in row(batch, name).note
    assert "rough-statistics" in codes(row(batch, "s0").measurement)


@pytest.mark.parametrize("quantify", ["mean_area", "total_area"])
def test_faint_peaks_are_a_doubt_only_for_the_mean_area(tmp_path, quantify):
    method = BARE.replace("326, 360", f"tic; quantify = {quantify}")
    found = row(run(tmp_path, {"s": ("sample,,,", signal(0.01))}, method), "s").measurement
    assert ("mean-area-biased" in codes(found)) == (quantify == "mean_area")


def test_a_window_of_a_few_scans_has_no_statistics(tmp_path):
    method = BARE.replace("326, 360", "tic").replace("50 min", "30.5 min")
    found = row(run(tmp_path, {"s": ("sample,,,", signal())}, method), "s").measurement
    assert (found.status, codes(found)) == ("error", ["no-statistics"])


def test_the_example_is_the_one_beside_the_real_files(examples):
    assert (examples / "mixture.meth").read_text(encoding="utf-8") == EXAMPLE
