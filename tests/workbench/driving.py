"""The workbench's page, worked with the mouse and the keys as a chemist would."""

from tests.browsers import expect

# The plot's own scales, read back from its tick labels.
PIXEL_OF = """([holder, value]) => {
  const ticks = [...document.querySelectorAll(`${holder} .drawing > svg > text[x]`)]
    .filter((text) => /^[\\d.]+$/.test(text.textContent))
    .map((text) => [Number(text.textContent), text.getBoundingClientRect()])
    .map(([at, box]) => [at, box.x + box.width / 2, box.y]);
  if (ticks.length < 2) return null;
  const [[a, left, y], [b, right]] = [ticks[0], ticks.at(-1)];
  return [left + ((right - left) * (value - a)) / (b - a), y - 45];
}"""


def _once_drawn(tab, script, *arguments):
    """The page's own policy forbids playwright's way of waiting for a value."""
    for _ in range(1000):
        if found := tab.evaluate(script, list(arguments)):
            return found
        tab.wait_for_timeout(30)
    raise AssertionError(f"{arguments} was never drawn")


def pixel_of(tab, minutes, holder=".result"):
    return _once_drawn(tab, PIXEL_OF, holder, minutes)


def centre_of(tab, selector, n=0):
    """Read in one step, since a plot replaces its marks whenever it is drawn."""
    script = """([selector, n]) => {
      const box = document.querySelectorAll(selector)[n]?.getBoundingClientRect();
      return box && [box.x + box.width / 2, box.y + box.height / 2];
    }"""
    return _once_drawn(tab, script, selector, n)


def drag(tab, start, end, lets_go=True):
    tab.mouse.move(*start)
    tab.mouse.down()
    tab.mouse.move(*end, steps=4)
    if lets_go:
        tab.mouse.up()


def go_to(tab, title):
    tab.click(f"#tabs a:has-text('{title}')")


def open_peak(tab, sample):
    go_to(tab, "Peaks")
    tab.click(f".tile:has(b:text-matches('^(★ )?{sample}$'))")
    expect(tab.locator(".result h2")).to_contain_text(f"in {sample}")


def give_reason(tab, key="1"):
    expect(tab.locator("#asking")).to_contain_text("Why?")
    tab.keyboard.press(key)
    until_saved(tab)


def until_saved(tab):
    expect(tab.locator("#asking")).to_be_hidden()
    expect(tab.locator("body.saving")).to_have_count(0)
