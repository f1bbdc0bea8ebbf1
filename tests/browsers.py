"""The browser that tests drive: Chromium, or Firefox with METHODC_BROWSER=firefox."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

__all__ = ["CHROMIUM_FLAGS", "expect", "new_tab", "only_chromium", "started_browser"]

CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking"]
NAMES = {
    "chromium": ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge"),
    "firefox": ("firefox", "firefox-esr"),
}
KIND = os.environ.get("METHODC_BROWSER", "chromium")
only_chromium = pytest.mark.skipif(KIND != "chromium", reason="playwright can do this only there")
expect.set_options(timeout=30_000)


def started_browser():
    path = next(filter(None, map(shutil.which, NAMES[KIND])), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("METHODC_NEEDS_BROWSER") else pytest.skip
        give_up(f"there is no {KIND} on PATH")
    with sync_playwright() as driver:
        if KIND == "firefox":
            yield driver.firefox.launch(channel="moz-firefox", executable_path=path)
        else:
            yield driver.chromium.launch(executable_path=path, args=CHROMIUM_FLAGS)


def new_tab(browser, width=1366, height=768):
    # An ordinary Firefox cannot be told to pretend any of these.
    unset = dict.fromkeys(("color_scheme", "reduced_motion", "forced_colors", "contrast"), "null")
    return browser.new_page(viewport={"width": width, "height": height}, **unset)
