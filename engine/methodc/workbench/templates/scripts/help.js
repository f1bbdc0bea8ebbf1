// The list of keys and of what the mouse does.

function showHelp() {
  const rows = (pairs) =>
    el(
      "dl.key",
      pairs.map(([keys, text]) => [
        el(
          "dt",
          keys.split("|").map((key) => [el("kbd", key), " "]),
        ),
        el("dd", text),
      ]),
    );
  showDialog(
    "Keys and mouse",
    el(
      "div.help",
      el(
        "div",
        el("h3", "Reviewing"),
        rows([
          ["↑|↓", "The item above or below"],
          ["← | →", "The chromatogram before or after"],
          ["A", "Accept it as it stands"],
          ["⇧A", "Accept all of its kind"],
          ["F", "Fix the peak by keyboard"],
          ["N", "Try the next peak"],
          ["C", "Confirm a peak, so that it counts as detected"],
          ["R", "Reject the peak"],
          ["Q", "Qualify"],
          ["X", "Leave the point out of its curve, or put it back"],
          ["Z", "Go back to the automatic peak"],
          ["L", "Look at the whole run"],
          ["1|…|9", "Give that reason, and save"],
          ["A|…|Z", "When asked why: type a reason"],
          ["U", "Undo the last action"],
          ["Esc", "Cancel"],
        ]),
      ),
      el(
        "div",
        el("h3", "Fixing a peak"),
        rows([
          ["Drag", "A dashed bound; an end of the baseline; or across a peak, to draw both bounds"],
          ["Click ▽", "Take that peak instead"],
          ["← | →", "Move the start by a scan, and with ⇧ the end"],
          ["↓", "Try the next peak"],
          ["↑", "The next kind of baseline"],
          ["+", "Try the bounds in all samples"],
        ]),
        el("h3", "Any chromatogram"),
        rows([
          ["Wheel", "Zoom in time, and with ⇧ in height"],
          ["⇧Drag", "Move along"],
          ["Double click", "Zoom out again"],
        ]),
        el("h3", "Look"),
        rows([
          ["Drag", "Zoom"],
          ["Click", "The spectrum there; on a spectrum's line, that ion's trace"],
          ["⇧Click", "Take the background there"],
          ["← | →", "The scan before or after"],
        ]),
      ),
    ),
  );
}
