"""Takes a picture of every view of the workbench, on real batches, for a person to look at.

    METHODC_REAL_DATA=FOLDER python -m tests.workbench.screenshots PICTURES WIDTH HEIGHT

METHODC_BROWSER chooses the browser.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from tests.browsers import new_tab, started_browser
from tests.workbench.driving import centre_of, drag, give_reason, go_to, open_peak, pixel_of
from tests.workbench.serving import command


def writable_copy(source, folder):
    shutil.copytree(source, folder, copy_function=shutil.copyfile)
    for path in (folder, *folder.glob("*/")):
        path.chmod(0o755)
    return folder


def from_runs_to_sign_off(tab, picture, data, scratch):
    runs = writable_copy(data / "batches" / "etizolam-full", scratch / "etizolam")
    with command(folder=scratch) as (_, page):
        tab.goto(page.address)
        picture("folder")
        tab.click(".folders .entry")
        tab.click(".primary")
        go_to(tab, "Set up")
        tab.check(f"[value='{runs / 'method.meth'}']")
        picture("set-up-method")
        tab.click("#next")
        tab.click("#mark-calibrators")
        picture("set-up-sequence")
        tab.click("#next")
        tab.click(".entry:has-text('Etizolam')")
        picture("set-up-peaks")
        tab.click("#next")
        picture("set-up-check")
        tab.click("text=Save and run")
        open_peak(tab, "sample-01")
        x, y = centre_of(tab, ".grip", 1)
        drag(tab, (x, y), (pixel_of(tab, 10.45)[0], y))
        picture("peaks")
        tab.keyboard.press("+")
        tab.wait_for_selector("dialog .tile")
        picture("all-samples")
        tab.keyboard.press("Escape")
        give_reason(tab)
        go_to(tab, "Curves")
        tab.click(".models button:text-is('Quadratic, weight 1/x²')")
        picture("curves")
        tab.click("text=Use for Etizolam")
        picture("method-change")
        tab.click("text=Save the method")
        give_reason(tab, "3")
        for title in ("Sequence", "Method", "History", "Sign off"):
            go_to(tab, title)
            if title == "Sign off":
                tab.fill("#signer", "A Reviewer")
                tab.keyboard.press("Enter")
            picture(title.lower().replace(" ", "-"))
        tab.goto(page.address.replace("/?", "/report?"))
        picture("report")


def with_doubts(tab, picture, data, scratch):
    batch = writable_copy(data / "batches" / "propellant", scratch / "propellant")
    shutil.copy(data / "spectra" / "epa1625c-appendix-a-public-domain.msp", batch)
    with command(batch / "method.meth", batch / "sequence.csv", "-o", batch / "out") as (_, page):
        tab.goto(page.address)
        tab.click(".queue .entry >> nth=2")
        picture("review")
        go_to(tab, "Peaks")
        tab.click(".modes >> text=Samples")
        picture("one-sample")
        go_to(tab, "Results")
        tab.click("#matrix tr:has-text('Diphenylamine') td[id] >> nth=0")
        picture("results")
        tab.keyboard.press("l")
        tab.select_option("[aria-label=Library]", index=1)
        tab.check("[aria-label='Overlay b-1']")
        picture("look")


def main(pictures, width, height):
    pictures.mkdir(parents=True, exist_ok=True)
    for browser in started_browser():
        tab = new_tab(browser, width, height)

        def picture(name, tab=tab):
            tab.wait_for_timeout(900)
            tab.screenshot(path=pictures / f"{name}.png")

        for walk in (from_runs_to_sign_off, with_doubts):
            with tempfile.TemporaryDirectory() as scratch:
                walk(tab, picture, Path(os.environ["METHODC_REAL_DATA"]), Path(scratch).resolve())


if __name__ == "__main__":
    main(Path(sys.argv[1]), *map(int, sys.argv[2:]))
