// Each calibration: click a point out of it, and compare its models.

let curveNumber = 0;

// The report's card of a curve, whose points can be clicked.
function curveCard(curve, html) {
  const card = trusted(html),
    target = overview.batch.targets.find(({ name }) => name === curve.analyte);
  card.querySelector(".points").open = true;
  if (!state.isLive || !curve.isFittedHere) return card;
  const commandFor = (sample) => pointCommand(sample, target, curve.excluded.includes(sample));
  card.classList.add("clickable");
  card.onclick = (event) => event.target.dataset?.key && commandFor(event.target.dataset.key).run();
  for (const link of card.querySelectorAll(".points td:first-child > a:first-child")) {
    const { label, run } = commandFor(link.textContent);
    link.closest("tr").append(el("td", button(label, run)));
  }
  return card;
}

function openCurves(word, number) {
  const list = el("aside.list"),
    middle = el("div.middle"),
    beside = el("div.beside");
  curveNumber = number ?? curveNumber;

  function drawModels(curve, tried) {
    const { label } = overview.batch.targets.find(({ name }) => name === curve.analyte);
    const use = (analyte) => () => proposeChange({ curve: { analyte, model: tried.model, weight: tried.weight } });
    const row = (model) => {
      const name = button(
        [model.name, model.isOwn && [" ", el("span.tag.pass", "in use")]],
        () => drawModels(curve, model),
        { class: "entry" },
      );
      return el(
        "tr",
        model === tried ? { "aria-current": "true" } : {},
        el("td", name),
        model.problem
          ? el("td.quiet", { colspan: 4, title: model.problem }, "cannot be fitted")
          : [model.r2, model.rse, model.lowest, model.worst].map((text) => el("td.n", text)),
      );
    };
    const isTrial = tried && !tried.isOwn;
    refill(
      middle,
      isTrial && el("p.banner.warn", "A trial: the results still use the method's model."),
      curveCard(curve, isTrial ? tried.html : curve.html),
    );
    refill(
      beside,
      curve.models.length
        ? [
            el("h3", "The same points under each model"),
            el(
              "table.models",
              el(
                "tr",
                el("th"),
                ["r²", "RSE, %", "Lowest, %", "Worst, %"].map((title) => el("th.n", title)),
              ),
              curve.models.map(row),
            ),
            el(
              "p.quiet",
              "Lowest and worst are the errors of points read back from the curve. A high r² can hide a poor low end, so judge by these and the RSE.",
            ),
            state.isLive &&
              isTrial &&
              !tried.problem &&
              el(
                "div.commands",
                button(`Use for ${label}…`, use(curve.analyte), { class: "primary" }),
                button("Make it the method's default…", use("")),
              ),
          ]
        : el("p.quiet", "This curve has no other model to choose."),
      state.isLive && curve.isFittedHere && el("p.quiet", "Click a point to leave it out, or to put it back."),
    );
  }

  const show = latestOnly(
    (number) => {
      stopAsking();
      markCurrent(list, list.children[(curveNumber = number)]);
      return api("curve", { number });
    },
    (curve) =>
      drawModels(
        curve,
        curve.models.find(({ isOwn }) => isOwn),
      ),
  );

  async function refresh() {
    const { curves } = await api("curves"),
      marks = { fail: "✕ ", warn: "▲ " };
    refill(
      list,
      curves.map((curve, n) =>
        button(
          [
            el(
              "span",
              marks[curve.broken],
              curve.isDoubted && [el("span.doubted", "?"), " "],
              curve.label,
              curve.which && el("small", ` ${curve.which}`),
            ),
            el("small", { title: "RSE" }, `${curve.rse} %`),
          ],
          () => show(n),
          { class: "entry" },
        ),
      ),
    );
    if (curves.length) return show(Math.min(curveNumber, curves.length - 1));
    refill(middle, el("p.nothing", "This batch has no calibration."));
    refill(beside);
  }

  const move = (step) => () => list.children[curveNumber + step]?.click();
  return {
    node: el("div.columns", list, middle, beside),
    refresh,
    commands: () => [
      { key: "ArrowDown", run: move(1) },
      { key: "ArrowUp", run: move(-1) },
    ],
  };
}

views.set("curves", { title: "Curves", isOffered: () => overview, open: openCurves });
