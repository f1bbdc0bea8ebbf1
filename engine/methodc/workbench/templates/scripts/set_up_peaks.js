// The set-up's third step: each target's peak on a standard's chromatogram, and new targets.

// `plan` is what has been chosen so far. `changed` is called when that may have become complete.
function standardPeaks(plan, changed) {
  const list = el("div.entries"),
    about = el("section.about"),
    upper = el("div.upper"),
    legend = el("p.remark.legend"),
    lower = el("div.lower");
  const head = el("div"),
    node = el("div.columns", el("aside.list", head, list), el("div.middle", about, upper, legend, lower));
  const base = () => ({ method: plan.method, standard: plan.standard });
  const choiceOf = (target) => plan.peaks[target.name] ?? target.apex_s;
  let targets = [],
    current = null;

  function markOf(target) {
    const own = choiceOf(target);
    if (own === null) return el("span.tag.warn", "? unsure");
    return el(
      "small",
      { keep: "as in the method", drop: "left out" }[own] ??
        `${target.name in plan.peaks ? "✎" : "✓"} ${(own / 60).toFixed(2)}`,
    );
  }

  function drawList() {
    const entry = (item, mark) =>
      button([el("span", item.label || "(no name yet)"), mark], () => show(item), {
        class: "entry",
        title: item.label,
      });
    const items = [...targets, ...plan.added, null];
    plan.unsure = targets.filter((target) => choiceOf(target) === null).length;
    refill(
      list,
      targets.map((target) => entry(target, markOf(target))),
      plan.added.map((added) =>
        entry(added, el("small", `${added.kind === "standard" ? "ISTD " : ""}${added.at.split(" ")[0]}`)),
      ),
      button("+ Add a compound", () => show(null), { class: "entry add", id: "add-compound" }),
    );
    markCurrent(list, list.children[items.indexOf(current)]);
    changed();
  }

  function decide(target, value) {
    plan.peaks[target.name] = value;
    show(
      typeof value === "string" ? (targets.find((each) => choiceOf(each) === null) ?? target) : target,
      upper.picture?.span,
    );
  }

  function dropUnsure() {
    for (const target of targets) if (choiceOf(target) === null) plan.peaks[target.name] = "drop";
    show(current);
  }

  async function spectrumUnder(ion, time_s, lines, label) {
    const spectrum = await api("spectrum", { run: plan.standard, ion, time_s }).catch(() => null);
    return (
      spectrum &&
      el(
        "div.spectrum",
        el(
          "p.remark.legend",
          legendKey("stroke.s0", `The standard at ${(time_s / 60).toFixed(3)} min, less its background`),
          lines.length && legendKey("stroke.s1", label),
        ),
        spectrumPlot(spectrum.peaks, lines),
      )
    );
  }

  async function loadTarget(target) {
    const ions = target.ions.map(([, , name]) => name),
      own = choiceOf(target);
    const [{ peaks }, outcomes, spectrum] = await Promise.all([
      api("set_up_candidates", { ...base(), target: target.name }),
      Promise.allSettled(ions.map((ion) => traceOf(plan.standard, ion))),
      typeof own === "number" && spectrumUnder(ions[0], own, linesOfIons(target.ions), "the method's ions"),
    ]);
    return {
      peaks,
      spectrum,
      traces: outcomes.flatMap(({ value }, n) => (value ? [{ ...value, style: `s${n % STYLES}` }] : [])),
    };
  }

  function drawTarget(target, { peaks, traces, spectrum }, span) {
    const own = choiceOf(target),
      isFound = typeof own === "number",
      isSame = (a, b) => typeof a === "number" && Math.abs(a - b) < 0.3;
    const fitting = peaks.filter(([, , fits]) => fits),
      largest = Math.max(...fitting.map(([, area]) => area));
    const isUnlike = isFound && peaks.some(([apex, , fits]) => isSame(own, apex) && !fits);
    about.className = `about ${own === null || isUnlike ? "warn" : "pass"}`;
    refill(
      about,
      el("h2", target.label),
      el(
        "p",
        own === null
          ? `${sentence(target.doubt).replace(/^./, (c) => c.toUpperCase())}. Click the right peak.`
          : isFound
            ? `At ${(own / 60).toFixed(3)} min; the method has ${(target.times_s[1] / 60).toFixed(2)}. ${isUnlike ? "Its ions are not in the method's ratios here." : "If that is wrong, click the right peak."}`
            : own === "drop"
              ? `It is left out of the method.${target.kind === "standard" ? " What it served takes the nearest other standard, or none." : ""}`
              : "It keeps the method's time. If yours differs, it will read as not detected.",
      ),
      el(
        "div.commands",
        button("Leave it out of the method", () => decide(target, "drop")),
        button("Keep the method's time", () => decide(target, "keep")),
        plan.unsure > 1 && button(`Leave out all ${plan.unsure} that are unsure`, dropUnsure, { id: "drop-unsure" }),
      ),
    );
    refill(lower, spectrum);
    refill(
      legend,
      traces.map(({ name, style }) => legendKey(`stroke.${style}`, name)),
      el("span", "▼ its ions fit"),
      " ",
      el("span", "▽ they do not"),
      " ",
      legendKey("swatch.window", "the method's window"),
    );
    if (!traces.length) return refill(upper, el("p.nothing", "The standard's run holds none of its ions."));
    const points = known(traces[0].points),
      whole = spanOf({ traces }),
      markers = (chart) =>
        peaks
          .filter(([apex]) => within(apex / 60, picture.span))
          .map(([apex, , fits]) => ({ apex, fits, at: markerAt(chart, apex / 60, heightAt(points, apex / 60)) }));
    const times = inMinutes(isFound ? [own] : fitting.filter(([, area]) => area > 0.1 * largest).map(([apex]) => apex));
    const picture = (upper.picture = viewport({
      description: `${target.label} in the standard`,
      across: "Time, min",
      up: "Counts",
      home: whole,
      heights: (shown) => heightsOf({ traces }, shown).map((height, n) => (n ? 1.25 * height : height)),
      draw(chart) {
        chart.band("area window", target.times_s[0] / 60, target.times_s[2] / 60);
        for (const { style, points: each } of traces.toReversed()) chart.trace(style, each);
        const ends = [-Infinity, -Infinity];
        for (const { apex, fits, at } of markers(chart)) {
          drawMarker(chart, isSame(own, apex) ? "taken" : fits ? "fitting" : "rival", at);
          const owners = targets
            .filter((each) => each.ions[0][2] === target.ions[0][2] && isSame(choiceOf(each), apex))
            .map(({ label }) => label)
            .join(" and ");
          const across = chart.across(at[0]),
            row = across - 6 * owners.length > ends[0] ? 0 : 1;
          if (owners) labelOn(chart, isSame(own, apex) ? "" : "quiet", ...at, owners, 16 + 24 * row);
          if (owners) ends[row] = across + 6 * owners.length;
        }
      },
      click(at, _, chart) {
        const [nearest] = markers(chart)
          .map((each) => [unitsApart(chart, at, [each.at[0]]), each])
          .sort((a, b) => a[0] - b[0]);
        if (nearest?.[0] < 3 * NEAR) decide(target, nearest[1].apex);
      },
    }));
    if (span || times.length) picture.show(span ?? [Math.min(...times) - 0.8, Math.max(...times) + 0.8]);
    refill(upper, picture.node);
  }

  async function loadAdded(added) {
    const lines = added
      ? [...added.ions.matchAll(/([\d.]+)\(([\d.]+)\)/g)].map(([, mz, height]) => [Number(mz), Number(height), mz])
      : [];
    const [total, spectrum] = await Promise.all([
      traceOf(plan.standard, "tic"),
      added && spectrumUnder("tic", added.apex_s, lines, "the ions taken"),
    ]);
    return { total, spectrum };
  }

  function formOf(added) {
    const input = (key, label, attributes = {}) =>
      el(
        "label",
        label,
        field("input", { id: `new-${key}`, ...attributes }, added[key], (value) => {
          added[key] = value;
          upper.picture.redraw();
          drawList();
        }),
      );
    const standards = [...targets, ...plan.added].filter(
      (each) => each.kind === "standard" && each !== added && each.label,
    );
    const setKind = (kind) => {
      added.kind = kind;
      show(added, upper.picture.span);
    };
    const against = choice(
      { id: "new-against" },
      [["", "None"], ...standards.map(({ label }) => [label, label])],
      againstOf(plan, added),
      (label) => (added.against = label),
    );
    const remove = () => {
      plan.added.splice(plan.added.indexOf(added), 1);
      show(null);
    };
    return el(
      "div.form",
      input("label", "Name"),
      el(
        "label",
        "It is",
        choice(
          { id: "new-kind" },
          [
            ["analyte", "An analyte"],
            ["standard", "An internal standard"],
          ],
          added.kind,
          setKind,
        ),
      ),
      added.kind === "standard"
        ? input("amount", "In each vial", { placeholder: "such as 1 ug/mL" })
        : el("label", "Internal standard", against),
      input("ions", "Ions; the first quantifies", { class: "long" }),
      input("at", "Time"),
      button("Remove", remove),
    );
  }

  function drawAdded(added, { total, spectrum }, span) {
    const marked = [
      ...targets.map((each) => [each, choiceOf(each)]),
      ...plan.added.map((each) => [each, each.apex_s]),
    ].filter(([, at]) => typeof at === "number");
    about.className = "about pass";
    refill(
      about,
      added
        ? formOf(added)
        : [
            el("h2", "Add a compound"),
            el("p", "Click its peak. Its time and ions are taken from there. Drag to zoom."),
          ],
    );
    const picture = (upper.picture = viewport({
      description: "The standard",
      across: "Time, min",
      up: "Counts",
      home: spanOf({ traces: [total] }),
      heights: (shown) => heightsOf({ traces: [total] }, shown).map((height, n) => (n ? 1.2 * height : height)),
      draw(chart) {
        chart.trace("thin s0", total.points);
        for (const [each, apex] of marked) {
          const at = markerAt(chart, apex / 60, heightAt(known(total.points), apex / 60));
          drawMarker(chart, each === added ? "taken" : "fitting", at);
          if (plan.added.includes(each)) labelOn(chart, "", ...at, each.label, 16);
        }
      },
      async click([time], _, chart) {
        const found = await api("set_up_target", {
          run: plan.standard,
          time_s: 60 * topNear(total.points, chart, time),
        });
        const same = plan.added.find(({ apex_s }) => Math.abs(apex_s - found.apex_s) < 0.3);
        if (!same) plan.added.push({ ...found, label: "", kind: "analyte", amount: "", against: null });
        await show(same ?? plan.added.at(-1), picture.span);
        byId("new-label").focus();
      },
    }));
    if (span) picture.show(span);
    refill(upper, picture.node);
    refill(
      legend,
      legendKey("stroke.s0", "total ion current"),
      added && el("span", "Click another peak to add it too."),
    );
    refill(lower, spectrum);
  }

  const show = latestOnly(
    (item) => {
      const isSame = item === current;
      current = item;
      drawList();
      return (targets.includes(item) ? loadTarget(item) : loadAdded(item)).then((loaded) => ({ loaded, isSame }));
    },
    ({ loaded, isSame }, item, span) =>
      targets.includes(item) ? drawTarget(item, loaded, isSame ? span : null) : drawAdded(item, loaded, span),
  );

  async function load() {
    plan.unsure = null;
    changed();
    refill(about, el("h2", "Looking for the peaks…"));
    ({ targets } = await api("set_up_peaks", base()));
    plan.standards = targets.filter(({ kind }) => kind === "standard");
    await show(targets.find((target) => choiceOf(target) === null) ?? targets[0] ?? plan.added[0] ?? null);
  }

  const { rows, columns } = plan.sheet;
  refill(
    head,
    el(
      "label",
      "The standard",
      choice(
        { id: "standard" },
        rows.map((row) => [row[columns.file], row[columns.sample]]),
        plan.standard,
        (run) => {
          Object.assign(plan, { standard: run, peaks: {} });
          load();
        },
      ),
    ),
  );
  load();
  const move = (side) => () => list.querySelector("[aria-current]")?.[`${side}ElementSibling`]?.click();
  return {
    node,
    commands: [
      { key: "ArrowDown", run: move("next") },
      { key: "ArrowUp", run: move("previous") },
    ],
  };
}

// Until one is chosen, a new analyte takes the only internal standard, if there is just one.
function againstOf(plan, added) {
  const standards = [...(plan.standards ?? []), ...plan.added]
    .filter(({ kind }) => kind === "standard")
    .map(({ label }) => label);
  if (added.against === "" || standards.includes(added.against)) return added.against;
  return standards.length === 1 ? standards[0] : "";
}
