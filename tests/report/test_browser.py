"""The report as a reviewer uses it: opened from a file, in Chromium."""

import re
from dataclasses import replace

import numpy as np
import pytest

from methodc.batch.pipeline import evaluate_batch
from methodc.doubts.catalogue.stored import NOTE
from methodc.language.compiler import compile_text
from methodc.report.html import render_report
from methodc.results.measurement import Measurement, PeakShape, Series
from methodc.results.samples import Sample
from methodc.tables.edits import read_edits
from methodc.tables.grid import read_grids
from tests.browsers import expect, new_tab, only_chromium, started_browser
from tests.cli.small_batch import write_batch
from tests.readers.writers_andi import write_ms
from tests.report.pages import cell_id
from tests.report.test_html import peak
from tests.support import methodc

HOSTILE = "</script><img src=x onerror=\"alert(1)\">, 'b' {{7*7}}"
METHOD = """
method trial "Trial" { version = "1" }
acquisition { mode = scan }
analyte a "Alpha" { ions = 100(100), 102(50); at = 1 min ± 0.2 min }
analyte b "Beta </script><img src=x>" { ions = 110(100), 112(50); at = 2 min ± 0.2 min }
analyte c "Gamma" { ions = 120(100), 122(50); at = 3 min ± 0.2 min }
level L1 { all = 1 ug/mL }
level L2 { all = 2 ug/mL }
calibration { model = average_rf }
rule low "Under the limit" { each = result; require = concentration < 50 ug/mL; otherwise = fail }
"""
BESIDE_A_GIANT = replace(
    peak(1500),
    window_s=None,
    shape=PeakShape(10, 30, 0, 0, 100, 10, 3),
    traces=[Series("100", [0, 10, 20, 30, 40, 50, 60], [0, 0, 100, 0, None, 1e9, 0])],
)
RUNS = [
    (Sample("cal-1", "calibration", "L1"), peak(1000), peak(1000), peak(1000)),
    (Sample("cal-2", "calibration", "L2"), peak(2000), peak(2000), peak(2000)),
    (Sample("soil"), peak(9000), Measurement("not_detected"), peak(12_000_000)),
    (Sample(HOSTILE), BESIDE_A_GIANT, replace(peak(500), doubts=[NOTE(text=HOSTILE)]), peak(700)),
]


@pytest.fixture(scope="module")
def browser():
    yield from started_browser()


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    measured = {sample.name: dict(zip("abc", peaks, strict=True)) for sample, *peaks in RUNS}
    batch = evaluate_batch(compile_text(METHOD).plan, [run[0] for run in RUNS], measured)
    path = tmp_path_factory.mktemp("report") / "report.html"
    path.write_bytes(render_report(batch).encode())
    return path


@pytest.fixture(scope="module")
def tab(browser):
    return new_tab(browser, 1400, 900)


@pytest.fixture
def page(tab, report):
    complaints = []
    tab.on("console", lambda message: complaints.append(message.text))
    tab.on("pageerror", lambda error: complaints.append(error))
    tab.on("request", lambda r: r.url.startswith(report.as_uri()) or complaints.append(r.url))
    tab.goto(report.as_uri())
    yield tab
    assert complaints == []


@pytest.fixture
def at(report):
    return lambda sample, analyte: "#" + cell_id(report.read_text("utf-8"), sample, analyte)


def analytes(page):
    return [name.split()[0] for name in page.locator("tbody .name:visible").all_inner_texts()]


def samples(page):
    return page.locator("#matrix thead .name:visible").all_inner_texts()[1:]


def test_search_and_flagged_only(page):
    page.keyboard.press("/")
    page.keyboard.type("GAM cal")
    assert (analytes(page), samples(page)) == (["Gamma"], ["cal-1", "cal-2"])
    page.fill("#search", "nothing")
    assert analytes(page) == []
    page.fill("#search", "")
    page.check("#flagged")
    assert (analytes(page), samples(page)) == (["Alpha", "Gamma"], ["soil"])  # a doubt, and a rule
    page.uncheck("#flagged")
    assert samples(page) == ["soil", HOSTILE, "cal-1", "cal-2"]


def test_sorting_is_by_value_with_non_detects_last(page):
    for order in ("Gamma Alpha Beta", "Alpha Gamma Beta", "Alpha Beta Gamma"):
        page.click("#matrix button:text-is('soil')")
        assert analytes(page) == order.split()


def test_the_keyboard_opens_moves_and_closes_the_panel(page, at):
    page.focus(at("soil", "a"))
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#panel h2")).to_have_text("Gamma in soil")
    expect(page.locator("#panel")).to_contain_text("✕ failUnder the limit")
    expect(page.locator("#panel")).to_contain_text("above the highest level")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#panel h2")).to_have_text(f"Gamma in {HOSTILE}")
    assert page.url.endswith(at(HOSTILE, "c"))
    page.keyboard.press("Escape")
    expect(page.locator("#panel")).to_be_hidden()
    expect(page.locator(at(HOSTILE, "c"))).to_be_focused()


def test_an_exception_and_an_address_lead_to_the_evidence(page):
    page.click("#verdict a:text('soil · Gamma')")
    expect(page.locator("#panel h2")).to_have_text("Gamma in soil")
    page.reload()
    expect(page.locator("#panel .derivation")).to_contain_text("reads 12\u202f000 µg/mL")
    expect(page.locator("#panel .derivation")).to_contain_text(":9: average_rf")


def test_a_peak_beside_a_giant_is_drawn_to_its_own_scale_between_its_bounds(page, at):
    page.click(at(HOSTILE, "a"))
    chart = page.locator("#panel .chart").first
    box = chart.locator(".accepted").evaluate(
        "n => ['x', 'width', 'height'].map(k => n.getBBox()[k])"
    )
    assert box == pytest.approx([100, 200, 260 / 1.6 / 1.08], abs=0.2)
    assert chart.locator(".line.s0").get_attribute("d").count("M") == 2  # a gap where not acquired


@pytest.mark.parametrize(("button", "separator"), [("csv", ","), ("cells", "\t")])
def test_a_copied_line_is_an_edit_that_methodc_reads(page, at, tmp_path, button, separator):
    page.click(at(HOSTILE, "a"))
    box = page.locator("#panel .draggable .frame").bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] / 4, box["y"] + 50)
    page.mouse.up()
    page.select_option("#edit-baseline", "level")
    page.fill("#edit-who", "analyst 1")
    page.fill("#edit-why", 'a "shoulder", cut off')
    page.click(f"#copy-{button}")
    expect(page.locator("#panel [role=status]")).to_have_text("Copied.")
    page.evaluate("document.body.append(document.createElement('textarea'))")
    page.focus("textarea")
    page.keyboard.press("ControlOrMeta+v")
    header = "sample,analyte,action,start (min),end (min),who,why".replace(",", separator)
    path = tmp_path / "edits.csv"
    path.write_text(f"{header}\n{page.input_value('textarea')}\n", encoding="utf-8")
    (edit,) = read_edits(read_grids(path)[0], compile_text(METHOD).plan.method)
    assert (edit.sample, edit.analyte, edit.action) == (HOSTILE, "a", "bounds")
    assert edit.baseline == "level"
    assert (edit.who, edit.why) == ("analyst 1", 'a "shoulder", cut off')
    assert (edit.start_s, edit.end_s) == pytest.approx((15, 30), abs=1)


def test_names_stay_text_and_every_link_has_its_target(page, at):
    page.click("[data-rule]")
    expect(page.locator(".listing tr").first).to_contain_text("✕ failsoil · Gamma")
    page.click(at(HOSTILE, "b"))
    expect(page.locator("#panel h2")).to_have_text(f"Beta </script><img src=x> in {HOSTILE}")
    assert page.locator("img").count() == 0
    targets = "links => links.map(a => !!document.getElementById(a.hash.slice(1)))"
    assert set(page.locator("a").evaluate_all(targets)) == {True}


@only_chromium
def test_each_sample_has_a_certificate_of_one_page(page):
    page.evaluate("window.print = () => {}; 0")
    page.click("#print-certificates")
    expect(page.locator(".certificate h1")).to_have_text(["soil", HOSTILE])
    soil = page.locator(".certificate").first
    expect(soil).to_contain_text("The batch failed")
    expect(soil.locator("tr").last).to_contain_text(re.compile("Gamma12\u202f000.*✕"))
    assert len(re.findall(rb"/Type /Page\b", page.pdf())) == 2


@only_chromium
def test_it_can_be_read_without_javascript(browser, report):
    page = browser.new_page(java_script_enabled=False)
    page.goto(report.as_uri())
    shown = page.inner_text("body")
    for text in ("The batch failed", "soil · Gamma", "9.00", "Average response factor"):
        assert text in shown
    assert "Flagged only" not in shown


def test_the_grid_shows_a_peak_that_was_missed_beside_the_standard(tab, tmp_path):
    inputs = write_batch(tmp_path)
    times = 60 + 0.5 * np.arange(120)
    standard, late = (1e4 * np.exp(-0.5 * ((times - at) / 1.2) ** 2) for at in (75, 114))
    scans = [[(100, a), (101, a / 2), (110, s)] for a, s in zip(late, standard, strict=True)]
    write_ms(tmp_path / "runs" / "u.cdf", scans)
    methodc("run", *inputs, "-o", tmp_path / "out")
    tab.goto((tmp_path / "out" / "report.html").as_uri() + "#chromatograms")
    expect(tab.locator(".tile b")).to_have_text(["★ c5", "c1", "qc", "u"])
    missed = tab.locator(".tile").last
    expect(missed).to_contain_text("ND")
    own, other = (missed.locator(f".line.{s}").bounding_box() for s in ("s0", "standard"))
    assert own["height"] > other["height"] > 40
    missed.click()
    expect(tab.locator("#panel-title")).to_have_text("a in u")
    tab.select_option("#tiles-of", label="u")
    expect(tab.locator(".tile b")).to_have_text(["s", "a"])
