"""Fragments simulated from isotope fine structure, through `methodc run`. -s prints the errors."""

import numpy as np
import pytest
from pytest import approx

from methodc.measure.targets import measure_run
from methodc.readers.run import Chromatogram, Run
from tests.measure.build import codes
from tests.support import batch_of, injection, outcomes, plan_of, result_of
from tests.techniques.fragments import real
from tests.techniques.fragments.runs import AT_S, TIMES, peak, run, seen, true_area, write_run

PENTA = {"C": 12, "H": 5, "Cl": 5}
LESS_CL, LESS_CL2 = PENTA | {"H": 4}, PENTA | {"H": 3}
IONS, MONITOR = [325.8804, 323.8834], 322.8800
SINGLE = 'interference one { targets = a; source = "C12H4Cl6"; loss = "Cl" }\n'
DOUBLE = 'interference two { targets = a; source = "C12H3Cl7"; loss = "Cl2" }\n'
BDE = {"C": 12, "H": 6, "Br": 4}  # a tetrabromobiphenyl
LABELLED = {"L": 12, "H": 5, "Cl": 5}
# The target, its ions, its fragments with their part of the overestimate, blocks and monitors.
CASES = {
    "Cl": (PENTA, IONS, [(LESS_CL, 0.8)], SINGLE, [MONITOR]),
    "Cl2": (PENTA, IONS, [(LESS_CL2, 0.8)], DOUBLE, [321.8766]),
    "Cl+Cl2": (
        PENTA,
        IONS,
        [(LESS_CL, 0.6), (LESS_CL2, 0.2)],
        SINGLE + DOUBLE,
        [MONITOR, 321.8766],
    ),
    "Br": (
        BDE,
        [469.7162, 467.7183],
        [(BDE | {"H": 5}, 0.8)],
        'interference one { targets = a; source = "C12H5Br5"; loss = "Br" }',
        [464.7169],
    ),
    "Br2": (
        BDE,
        [469.7162, 467.7183],
        [(BDE | {"H": 4}, 0.8)],
        'interference one { targets = a; source = "C12H4Br6"; loss = "Br2" }',
        [463.7135],
    ),
    "labelled Cl2": (
        LABELLED,
        [337.9207, 335.9236],
        [(LABELLED | {"H": 3}, 0.8)],
        'interference one { targets = a; source = "[13C]12H3Cl7"; loss = "Cl2" }',
        [333.9111],
    ),
}


def method(blocks=SINGLE, ions=IONS, resolution=12000, tolerance="5 ppm"):
    return (
        f"acquisition {{ mode = sim; resolution = {resolution}; tolerance = {tolerance} }}\n"
        f"analyte a {{ ions = {', '.join(map(str, ions))}; at = {AT_S} s ± 6 s }}\n{blocks}"
    )


def errors(folder, case, resolution, skew=0.0, declared=None, gap_s=1.2):
    """Before and after correction, in %."""
    target, ions, fragments, blocks, monitors = CASES[case]
    own = seen(ions[0], target, resolution, skew)
    species = [(target, 1, AT_S)] + [
        (atoms, part * own / seen(ions[0], atoms, resolution, skew), AT_S + gap_s)
        for atoms, part in fragments
    ]
    write_run(folder / "run.cdf", ions + monitors, species, resolution, skew)
    rows, measures = run(folder, method(blocks, ions, declared or resolution))
    assert (rows["a"]["status"], rows["a"]["qualifiers"]) == ("detected", ""), rows["a"]["note"]
    truth = true_area(ions[0], target, resolution, skew)
    areas = measures["a", "uncorrected_area"], float(rows["a"]["area"])
    assert measures["a", "removed_share"] == approx(100 * (1 - areas[1] / areas[0]), abs=0.01)
    before, after = (100 * (area / truth - 1) for area in areas)
    print(f"\n{case} R={resolution} skew={skew} declared={declared}: {before:+.1f} {after:+.2f}")
    return before, after


@pytest.mark.parametrize("skew", [0, 0.3, -0.3])
@pytest.mark.parametrize("resolution", [8000, 10000, 12000, 15000])
def test_a_single_loss_needs_neither_the_resolution_nor_the_shape(tmp_path, resolution, skew):
    before, after = errors(tmp_path, "Cl", resolution, skew, declared=12000)
    assert before == approx(80, abs=2)
    assert abs(after) < 2


@pytest.mark.parametrize("resolution", [8000, 15000])
@pytest.mark.parametrize("case", list(CASES)[1:])
def test_other_losses(tmp_path, case, resolution):
    before, after = errors(tmp_path, case, resolution)
    assert before == approx(80, abs=2)
    assert abs(after) < 2


@pytest.mark.parametrize(("resolution", "skew"), [(11400, 0), (12600, 0), (12000, 0.1)])
def test_a_double_loss_rests_on_the_declared_resolution(tmp_path, resolution, skew):
    before, after = errors(tmp_path, "Cl2", resolution, skew, declared=12000)
    assert 2 < abs(after) < before / 2


def test_the_papers_case_of_a_fragment_3_6_s_later(tmp_path):
    assert abs(errors(tmp_path, "Cl", 12000, gap_s=3.6)[1]) < 2


@pytest.mark.parametrize("amount", [0.01, 1, 100])
def test_a_peak_that_is_all_fragment_is_not_detected(tmp_path, amount):
    write_run(tmp_path / "run.cdf", [*IONS, MONITOR], [(LESS_CL, amount, AT_S)], 12000)
    rows, measures = run(tmp_path, method())
    assert (rows["a"]["status"], measures["a", "removed_share"]) == ("not_detected", 100)
    assert "dips" not in rows["a"]["note"]


@pytest.mark.parametrize(
    ("monitors", "options", "reason"),
    [
        ([], {}, "not acquired"),
        ([322.8756], {}, "with its offset"),
        ([MONITOR], {"until_s": AT_S + 1}, "not acquired"),
        ([MONITOR], {"top": 1_500_000}, "saturated"),
    ],
)
def test_without_a_usable_monitor_the_result_is_flagged(tmp_path, monitors, options, reason):
    amount = 0.8 * seen(IONS[0], PENTA, 12000) / seen(IONS[0], LESS_CL, 12000)
    species = [(PENTA, 1, AT_S), (LESS_CL, amount, AT_S)]
    write_run(tmp_path / "run.cdf", IONS + monitors, species, 12000, **options)
    rows, measures = run(tmp_path, method(tolerance="30 ppm"))
    assert float(rows["a"]["area"]) == approx(1.8 * true_area(IONS[0], PENTA, 12000), rel=0.01)
    assert rows["a"]["qualifiers"] == "uncorrected"
    assert reason in rows["a"]["note"]
    assert ("a", "removed_share") not in measures
    assert "! uncorrected" in (tmp_path / "out" / "report.html").read_text("utf-8")


def test_a_peak_table_is_flagged(tmp_path):
    (tmp_path / "areas.csv").write_text("sample,analyte,area\ns,a,1000\n")
    rows, _ = run(tmp_path, method(), tmp_path / "areas.csv")
    assert rows["a"]["qualifiers"] == "uncorrected"
    assert rows["a"]["note"].count("peak table or an edit") == 1


def test_a_target_that_is_not_listed_stays_as_acquired(tmp_path):
    species = [(PENTA, 1, AT_S), (LESS_CL, 5, AT_S), (PENTA, 1, 150), (LESS_CL, 5, 150)]
    write_run(tmp_path / "run.cdf", [*IONS, MONITOR], species, 12000)
    other = f"analyte b {{ ions = {IONS[0]}; at = 150 s ± 6 s }}"
    rows, measures = run(tmp_path, method(SINGLE + other))
    assert float(rows["b"]["area"]) == approx(measures["a", "uncorrected_area"], rel=0.01)
    assert float(rows["a"]["area"]) == approx(true_area(IONS[0], PENTA, 12000), rel=0.02)
    assert rows["b"]["qualifiers"] == ""
    assert "before and after correction" in (tmp_path / "out" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(("factor", "dips"), [(0.497, False), (2, True)])
def test_method_1628s_measured_factor(tmp_path, factor, dips):
    """PCB 35 under PCB 104, at unit resolution."""
    tri, less_cl2 = {"C": 12, "H": 7, "Cl": 3}, {"C": 12, "H": 5, "Cl": 3}
    fragment = 0.497 * seen(325.88, PENTA, 500) / seen(255.96, less_cl2, 500)
    source = 0.8 * seen(255.96, tri, 500) / (0.497 * seen(325.88, PENTA, 500))
    species = [(tri, 1, AT_S), (PENTA, source, AT_S + 1), (less_cl2, source * fragment, AT_S + 1)]
    write_run(tmp_path / "run.cdf", [255.96, 325.88], species, 500)
    block = f"interference i {{ targets = a; monitor = 326; factor = {factor} }}"
    rows, measures = run(tmp_path, method(block, [256], tolerance="0.3 Da"))
    truth = true_area(255.96, tri, 500)
    assert measures["a", "uncorrected_area"] == approx(1.8 * truth, rel=0.01)
    assert ("dips below" in rows["a"]["note"]) == dips
    if not dips:
        assert float(rows["a"]["area"]) == approx(truth, rel=0.02)


def on_their_own_clocks(amount, lag_s=0.3):
    random, channels = np.random.default_rng(2), []
    for mz, times in (IONS[0], TIMES), (MONITOR, TIMES + lag_s):
        level = amount * seen(mz, PENTA, 12000) + 5 * seen(mz, LESS_CL, 12000)
        counts = random.normal(level * peak(AT_S, times), 2000 if mz == MONITOR else 300)
        channels.append(Chromatogram("sim", str(mz), times, counts, mz))
    return Run("test", chromatograms=tuple(channels))


def test_a_monitor_on_its_own_clock_and_the_noise_that_it_adds():
    found, plain = (
        measure_run(plan_of(method(blocks, IONS[:1])).method, on_their_own_clocks(1))
        for blocks in (SINGLE, "")
    )
    after, before = found.measurements["a"], plain.measurements["a"]
    assert after.area == approx(true_area(IONS[0], PENTA, 12000), rel=0.02)
    assert after.area_uncertainty > 0.02 * (before.area - after.area) * 0.9
    assert after.detectable_area > before.detectable_area
    gone = measure_run(plan_of(method(ions=IONS[:1])).method, on_their_own_clocks(0))
    assert gone.measurements["a"].status == "not_detected"


def test_rules_see_the_facts():
    rules = """
    rule made { each = result; require = corrected; otherwise = warn }
    rule large { each = result; require = removed_share < 20 % or uncorrected_area < 1; flag = "F" }
    """
    plan = plan_of(method(SINGLE + rules, IONS[:1]))
    measured = measure_run(plan.method, on_their_own_clocks(1)).measurements
    batch = batch_of(plan, [injection("run", areas=measured), injection("table", areas={"a": 5})])
    assert outcomes(batch, "made") == {("run", "a"): "pass", ("table", "a"): "warn"}
    assert result_of(batch, "run").qualifiers == ["F"]
    assert result_of(batch, "table").qualifiers == ["uncorrected"]


def corrected(block, own, monitor, declared="100"):
    """The codes for a target whose channels hold these peaks, each an area by its time."""
    random = np.random.default_rng(0)

    def channel(mz, peaks):
        values = sum((area * peak(at_s, TIMES) for at_s, area in peaks.items()), 0 * TIMES)
        return Chromatogram("sim", str(mz), TIMES, random.normal(values + 1000, 10), mz)

    channels = tuple(channel(mz, peaks) for mz, peaks in (own | monitor).items())
    plan = plan_of(method(block, [declared]))
    return codes(measure_run(plan.method, Run("test", chromatograms=channels)).measurements["a"])


def test_each_outcome_of_a_correction_has_its_doubt():
    block = "interference i { targets = a; monitor = 200; factor = 1 }"
    own = {100: {AT_S: 1e6}}
    assert corrected(block, own, {200: {AT_S: 4e5}}) == ["fragments-removed"]
    assert corrected(block, own, {}) == ["not-corrected"]
    assert "overcorrected" in corrected(block, own, {200: {AT_S: 3e6}})
    both = own | {102: {AT_S: 5e5}}
    unlike = corrected(block, both, {200: {AT_S: 6e5}}, "100(100), 102(50)")
    assert "correction-unconfirmed" in unlike


def test_a_large_double_loss_is_uncertain():
    levels = {
        mz: 0.1 * seen(mz, PENTA, 12000) + 20 * seen(mz, LESS_CL2, 12000)
        for mz in (IONS[0], 321.8766)
    }
    channels = {mz: {AT_S: 100 * level} for mz, level in levels.items()}
    assert "correction-uncertain" in corrected(DOUBLE, channels, {}, IONS[0])


HCL = 'interference hcl { targets = a; source = "C12H4Cl6"; loss = "HCl" }\n'


def with_loss_of_hcl(folder, blocks, monitors, hcl_over_cl, resolution=10000, target=1.0):
    """The result, and its error in %. Loss of Cl alone would make the area 80 % too high."""
    less_cl = 0.8 * seen(IONS[0], PENTA, resolution) / seen(IONS[0], LESS_CL, resolution)
    fragments = [(LESS_CL, less_cl, AT_S + 1.2), (LESS_CL2, hcl_over_cl * less_cl, AT_S + 1.2)]
    write_run(folder / "run.cdf", IONS + monitors, [(PENTA, target, AT_S), *fragments], resolution)
    row = run(folder, method(blocks, resolution=resolution))[0]["a"]
    return row, 100 * (float(row["area"] or 0) / true_area(IONS[0], PENTA, resolution) - 1)


@pytest.mark.parametrize("hcl_over_cl", [0.5, 1.5])
def test_a_loss_of_hcl_is_taken_off_where_it_is_declared(tmp_path, hcl_over_cl):
    _, left = with_loss_of_hcl(tmp_path, SINGLE, [MONITOR], hcl_over_cl)
    _, corrected = with_loss_of_hcl(tmp_path, SINGLE + HCL, [MONITOR, 321.8766], hcl_over_cl)
    print(f"\nHCl over Cl {hcl_over_cl}: {left:+.1f} % left, {corrected:+.1f} % when declared")
    assert left > 3
    assert abs(corrected) < 1


def test_without_the_monitor_for_hcl_the_loss_of_cl_is_still_taken_off(tmp_path):
    row, error = with_loss_of_hcl(tmp_path, SINGLE + HCL, [MONITOR], 0.5)
    assert (row["review"], error < 10) == ("partly-corrected", True)


@pytest.mark.parametrize(("limit", "review"), [("0.1 ng/mL", "under-fragments"), ("50 ng/mL", "")])
def test_a_non_detect_is_doubted_if_fragments_could_hide_a_reportable_amount(
    tmp_path, limit, review
):
    write_run(tmp_path / "cal.cdf", [*IONS, MONITOR], [(PENTA, 1, AT_S)], 12000)
    write_run(tmp_path / "s.cdf", [*IONS, MONITOR], [(LESS_CL, 5, AT_S)], 12000)
    sequence = "sample,file,type,level\ncal,cal.cdf,calibration,L1\ns,s.cdf,sample,\n"
    (tmp_path / "sequence.csv").write_text(sequence, encoding="utf-8")
    text = method().replace("± 6 s", f"± 6 s; reporting_limit = {limit}")
    text += "level L1 { all = 100 ng/mL }\ncalibration { model = average_rf }"
    row = run(tmp_path, text, tmp_path / "sequence.csv")[0]["a"]
    assert (row["status"], row["review"]) == ("not_detected", review)


def test_real_spectra_of_congeners_that_lose_cl_readily(real_data, tmp_path):
    found = real.errors(real_data / "spectra", tmp_path)
    with_two_ortho = [found[f"PCB-{n}"] for n in (18, 47, 52, 99, 101, 128, 138, 153, 180, 187)]
    before, _, after = np.abs(with_two_ortho).T
    assert (after < before / 2).all()
    assert after.max() < 1.5
