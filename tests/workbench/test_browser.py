"""The workbench in a browser, from the first command to the signed report."""

import re
import shutil

import numpy as np
import pytest
from pytest import approx

from methodc.batch.methods import load_method
from tests.authoring.test_own_times import FIVE_RINGS, five_rings, variant
from tests.browsers import expect, new_tab, started_browser
from tests.cli.small_batch import METHOD, write_run
from tests.readers.writers_andi import write_ms
from tests.support import read_csv, result_table
from tests.workbench.driving import (
    centre_of,
    drag,
    give_reason,
    go_to,
    open_peak,
    pixel_of,
    until_saved,
)
from tests.workbench.serving import command, differing_from_run, serving

HOSTILE = "</script><img src=x onerror=alert(1)> {{7*7}}"


@pytest.fixture(scope="module")
def browser():
    yield from started_browser()


@pytest.fixture
def tab(browser):
    tab, complaints = new_tab(browser), []
    tab.on("pageerror", lambda error: complaints.append(error))
    tab.on("dialog", lambda dialog: (complaints.append(dialog.message), dialog.accept()))
    tab.on(
        "console",
        lambda m: "Failed to load" in m.text or m.type != "error" or complaints.append(m.text),
    )
    tab.on(
        "request",
        lambda r: r.url.startswith(("http://127.0.0.1:", "data:")) or complaints.append(r.url),
    )
    yield tab
    tab.context.close()
    assert complaints == []


def test_from_the_bare_runs_of_a_real_batch_to_a_signed_report(tab, real_data, tmp_path):
    source, runs = real_data / "batches" / "etizolam-full", tmp_path / "runs"
    for run in source.glob("*.D"):
        (runs / run.name).mkdir(parents=True)
        shutil.copyfile(run / "data.ms", runs / run.name / "data.ms")
    with command(folder=tmp_path) as (_, page):
        tab.goto(page.address)
        tab.click(".folders .entry")
        tab.click("text=Open these 46 runs")
        go_to(tab, "Set up")
        tab.fill("#new-title", "Etizolam")
        tab.click("#next")
        tab.click("#mark-calibrators")
        tab.click("#next")
        tab.mouse.click(*pixel_of(tab, 6.51, ".upper"))
        tab.fill("#new-label", "Bupivacaine")
        tab.select_option("#new-kind", "standard")
        tab.fill("#new-amount", "1 ug/mL")
        tab.mouse.click(*pixel_of(tab, 10.27, ".upper"))
        expect(tab.locator("#new-against")).to_have_value("Bupivacaine")
        tab.fill("#new-label", "Etizolam")
        tab.click("#next")
        tab.click("text=Save and run")

        go_to(tab, "Curves")
        tab.click(".models button:text-is('Quadratic, weight 1/x')")
        tab.click("text=Use for Etizolam")
        expect(tab.locator("dialog .diff .added")).to_contain_text("model = quadratic")
        tab.click("text=Save the method")
        give_reason(tab, "3")
        expect(tab.locator(".models tr:has(.tag)")).to_contain_text("Quadratic")

        open_peak(tab, "sample-01")
        start = centre_of(tab, ".grip", 1)
        drag(tab, start, (pixel_of(tab, 10.42)[0], start[1]))
        expect(tab.locator(".readout")).to_contain_text("+")  # more of its tail is more area
        give_reason(tab, "1")
        expect(tab.locator(".result .value")).to_contain_text("edited")

        go_to(tab, "Sign off")
        expect(tab.locator(".banner")).to_contain_text("The batch passed")
        tab.fill("#signer", "A Reviewer")
        tab.keyboard.press("Enter")
        expect(tab.locator("#verdict")).to_contain_text("signed")
        tab.goto(page.address.replace("/?", "/report?"))
        expect(tab.locator(".signed")).to_contain_text("Signed off by A Reviewer")

    out = runs / "results"
    assert "Signed off by A Reviewer" in (out / "report.html").read_text("utf-8")
    (_, line, _), rows = read_csv(out / "sequence.edits.csv"), result_table(out)
    assert (line["why"], float(line["end (min)"])) == ("Tail was cut off", approx(10.42, abs=0.005))
    published = {
        row["sample"]: float(row["concentration_ug_ml"])
        for row in read_csv(source / "reference.csv")
        if row["sample"].startswith("sample") and row["concentration_ug_ml"]
    }
    found = {name: float(rows[name, "etizolam"]["result"]) for name in published}
    assert len(found) == 10
    assert found == approx(published, rel=0.2)  # as the batch's own checks are held to
    inputs = out / "etizolam.meth", out / "sequence.csv"
    assert differing_from_run(out, tmp_path / "again", *inputs) == []


def test_a_peak_is_fixed_in_one_drag_and_one_reason(tab, page, batch, out):
    tab.goto(page.address)
    open_peak(tab, "u")
    start = centre_of(tab, ".grip", 1)
    drag(tab, start, (pixel_of(tab, 100 / 60)[0], start[1]), lets_go=False)
    expect(tab.locator(".readout")).to_contain_text(re.compile(r"−(4[89]|5[01])\.\d %"))  # half
    tab.mouse.up()
    give_reason(tab, "2")
    expect(tab.locator(".result .value b")).to_contain_text(re.compile(r"^1\.[45]"))
    (line,) = read_csv(batch[1].with_suffix(".edits.csv"))
    assert (line["action"], line["why"]) == ("bounds", "Included a neighbour")

    start = centre_of(tab, ".grip.end")
    drag(tab, start, (start[0], start[1] - 20))
    expect(tab.locator(".readout")).to_contain_text("−")
    tab.keyboard.press("Escape")
    tab.keyboard.press("u")
    expect(tab.locator(".result .value b")).to_have_text("3.00")


def test_another_peak_is_chosen_with_a_click_and_taken_for_all(tab, batch, out):
    times = 60 + 0.5 * np.arange(120)
    for name, amount in (("c1", 1), ("c5", 5), ("qc", 5), ("u", 3)):
        s, wrong, right = (1e4 * np.exp(-0.5 * ((times - at) / 1.2) ** 2) for at in (75, 100, 111))
        scans = [
            [(100, a), (101, a / 2), (110, b)]
            for a, b in zip(wrong + amount * right, s, strict=True)
        ]
        write_ms(batch[1].parent / "runs" / f"{name}.cdf", scans)
    with serving(*batch, output=out) as page:
        tab.goto(page.address)
        open_peak(tab, "u")
        tab.mouse.click(*centre_of(tab, ".marker.rival"))
        expect(tab.locator(".readout")).to_contain_text(re.compile(r"\+(199|200)\.\d %"))
        tab.keyboard.press("+")
        tab.click("text=Apply to 4 samples")
        give_reason(tab, "4")
        expect(tab.locator(".result .value b")).to_have_text("3.00")


def test_the_queue_is_worked_through_by_keyboard_and_names_stay_text(tab, batch, out):
    rule = """rule low {
      each = result; when = detected; require = concentration < 2 ug/mL; otherwise = warn
    }"""
    batch[0].write_text(METHOD.replace("analyte a", f'analyte a "{HOSTILE}"') + rule, "utf-8")
    batch[1].write_text(batch[1].read_text().replace("u,", f"{HOSTILE},"))
    with serving(*batch, output=out) as page:
        tab.goto(page.address)
        for sample, keys in (("c5", "a"), ("qc", "q2"), (HOSTILE, "r")):
            expect(tab.locator(".result h2")).to_contain_text(f"in {sample}")
            for key in keys:
                tab.keyboard.press(key)
            expect(tab.locator("#asking")).to_contain_text("Why?")
            tab.keyboard.type(f"a {HOSTILE}\n")
            until_saved(tab)
        expect(tab.locator(".banner")).to_contain_text("The batch passed")
        for title, shown in (
            ("Peaks", ".grip"),
            ("Results", "#matrix"),
            ("Curves", ".models"),
            ("Look", ".drawing svg"),
            ("Sequence", ".sheet-editor"),
            ("Method", ".path"),
            ("History", "tbody"),
        ):
            go_to(tab, title)
            expect(tab.locator(shown).first).to_be_attached()
            assert tab.locator("img").count() == 0
        expect(tab.locator("tbody tr").first).to_contain_text(f"a {HOSTILE}")
    rows = result_table(out)
    assert (rows["qc", "a"]["qualifiers"], rows[HOSTILE, "a"]["status"]) == ("J+", "not_detected")


def test_a_point_is_clicked_out_of_a_curve_and_a_refusal_is_on_the_page(tab, batch, out):
    write_run(batch[1].parent / "runs" / "c1.cdf", 2)
    owner = batch[1].with_name("~$sequence.edits.csv")
    with serving(*batch, output=out) as page:
        tab.goto(f"{page.address}#curves")
        owner.touch()
        tab.click(".middle [data-key=c1]")
        tab.keyboard.press("1")
        expect(tab.locator("#said")).to_contain_text("open in Excel")
        owner.unlink()
        give_reason(tab)
        expect(tab.locator(".facts")).to_contain_text("1 of 2")
        batch[0].write_text(METHOD.replace("5 s;", "5;"), encoding="utf-8")
        expect(tab.locator(".message")).to_contain_text("small.meth:3")
    assert float(result_table(out)["u", "a"]["result"]) == approx(3, rel=1e-3)


def test_in_the_set_up_an_unsure_peak_is_clicked(tab, tmp_path):
    """The benzofluoranthenes as one peak, then benzo[e]pyrene, benzo[a]pyrene and perylene."""
    variant(tmp_path, [(215, 2, FIVE_RINGS), *five_rings(257, 263, 277)])
    with serving(tmp_path / "m.meth", tmp_path / "std.cdf", output=tmp_path / "out") as page:
        tab.goto(page.address)
        tab.click("#next")
        expect(tab.locator(".foot")).to_contain_text("std needs a level")
        tab.fill("[aria-label='level of row 1']", "2")
        tab.click("#next")
        expect(tab.locator("#said")).to_contain_text("std, column level")
        tab.fill("[aria-label='level of row 1']", "2 ug/mL")
        tab.click("#next")
        expect(tab.locator(".about")).to_contain_text("more peaks than targets")
        expect(tab.locator("#next")).to_be_disabled()
        for name, minutes in (("bbf", 215 / 60), ("bap", 263 / 60), ("bkf", None)):
            tab.click(f".entry:has-text('{name}')")
            expect(tab.locator(".about h2")).to_have_text(name)
            if minutes:
                tab.mouse.click(*pixel_of(tab, minutes, ".upper"))
                expect(tab.locator(".about")).to_contain_text(f"At {minutes:.2f}")
        tab.click("text=Leave it out of the method")
        tab.click("#next")
        tab.click("text=Save and run")
        expect(tab.locator("#view.review")).to_be_visible()
    targets = load_method(tmp_path / "m.meth").plan.method.targets
    times = {"chrysene": 110, "bbf": 215, "bap": 263, "ghi": 420}
    assert {target.name: target.at.expected_s for target in targets} == approx(times, abs=0.2)


def test_runs_are_overlaid_and_zoomed_and_a_click_gives_the_spectrum(tab, page):
    tab.goto(f"{page.address}#look")
    tab.check("[aria-label='Overlay u']")
    expect(tab.locator(".upper .line.thin")).to_have_count(2)
    drag(tab, pixel_of(tab, 1.55, ".upper"), pixel_of(tab, 1.8, ".upper"))
    expect(tab.locator(".upper .chart")).not_to_contain_text("1.2")
    tab.mouse.click(*pixel_of(tab, 100 / 60, ".upper"))
    expect(tab.locator(".matches")).to_contain_text("the method's ions")
    expect(tab.locator(".spectrum .label")).to_have_text(["100", "101"] * 2)


def test_the_sequence_and_the_method_are_changed_on_the_page(tab, page, batch, out):
    tab.goto(f"{page.address}#sequence")
    tab.select_option("[aria-label='Add a column']", "dilution")
    tab.fill("[aria-label='dilution of row 4']", "10")
    go_to(tab, "Sign off")
    expect(tab.locator(".signed")).to_contain_text("are not saved")
    go_to(tab, "Sequence")
    expect(tab.locator(".diff .added").last).to_have_text("+u,runs/u.cdf,,,10")
    tab.click("text=Save and run again")
    give_reason(tab)
    go_to(tab, "Method")
    expect(tab.locator("#method-text")).to_have_value(METHOD)
    tab.fill("#method-text", METHOD.replace("110 %", "101 %"))
    tab.click("text=Save and run again")
    give_reason(tab)
    expect(tab.locator("#verdict")).to_contain_text("Failed")
    page.settled()
    assert float(result_table(out)["u", "a"]["result"]) == approx(30, rel=1e-3)
    assert [line["action"] for line in read_csv(batch[1].with_suffix(".edits.csv"))] == [
        "changed"
    ] * 2
