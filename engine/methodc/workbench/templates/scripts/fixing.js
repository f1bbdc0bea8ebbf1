// The chromatogram on which a peak is redrawn. The area that it shows is the one that is saved.

const BASELINE_KINDS = [
  ["drop", "Under its group"],
  ["level", "Level"],
  ["valley", "End to end"],
];

async function surroundingsOf(place) {
  const answer = await api("surroundings", place),
    { record, series } = await unpack(answer.block);
  const traces = new Map(record.traces.map(([name, ...at]) => [name, pointsOf(series, ...at)]));
  return { ...answer, traces, rivals: record.rivals.map(inMinutes) };
}

// `around` is null where the peak can only be looked at. `ions` is the node that holds its ion table.
function peakEditor(shown, standard, around, ions) {
  const { sample, peak: stored } = shown,
    target = editedWith(shown.target),
    place = { sample: sample.name, analyte: target.peak };
  const traces = stored.traces.map((trace) => ({ ...trace, points: around?.traces.get(trace.name) ?? trace.points }));
  const own = known(traces[0].points),
    whole = spanOf({ traces, window: stored.window });
  const isJudged = target.form === "judged_peaks",
    mayDraw = around && (isJudged || target.form === "peak");
  // `drawn` is { bounds, baseline, heights } as the analyst has it, and `tried` what came of it.
  let drawn = null,
    tried = null,
    trying = null;

  function now() {
    const base = { ...(tried ?? stored), traces };
    if (!drawn || isJudged) return base;
    const { bounds, heights } = drawn,
      under = (time) => heightAt(base.baseline ?? own, time);
    const isTried = tried?.bounds && tried.of === drawn;
    return isTried
      ? base
      : { ...base, bounds, riders: [], baseline: bounds.map((time, n) => [time, heights?.[n] ?? under(time)]) };
  }

  const endsOf = ({ bounds, baseline }) => bounds.map((time) => [time, heightAt(baseline, time)]);
  // A second top between the bounds is a peak to choose too.
  const isOwn = (apex, { bounds }) =>
    bounds &&
    within(apex, bounds) &&
    !around.rivals.some(([other]) => within(other, bounds) && heightAt(own, other) > heightAt(own, apex));
  const rivalsOn = (chart) =>
    (around?.rivals ?? [])
      .filter(([apex]) => within(apex, picture.span) && !isOwn(apex, now()))
      .map(([apex, ...bounds]) => ({ apex, bounds, at: markerAt(chart, apex, heightAt(own, apex)) }));

  function draw(chart) {
    const peak = now();
    drawPeak(chart, peak, standard);
    if (isJudged && drawn) chart.band("chosen", ...drawn.bounds);
    if (!mayDraw || isJudged) return;
    for (const { at } of rivalsOn(chart)) drawMarker(chart, "rival", at);
    for (const time of peak.bounds ?? [])
      chart.symbol("grip", time, 0.35 * chart.y.low + 0.65 * chart.y.high, "m-5-20h10v40h-10z");
    for (const end of peak.bounds && around.hasHeights ? endsOf(peak) : [])
      chart.symbol("grip end", ...end, "m-8 0a8 8 0 1 0 16 0a8 8 0 1 0-16 0");
  }

  const setBounds = (baseline, ...bounds) => redrawAs({ bounds: bounds.sort((a, b) => a - b), baseline });

  function setEnds(ends) {
    const ordered = ends.toSorted((a, b) => a[0] - b[0]);
    redrawAs({
      bounds: ordered.map(([time]) => time),
      baseline: "heights",
      heights: ordered.map(([, height]) => height),
    });
  }

  // The baseline stays as it is drawn, so the area changes only by the strip that is added or cut.
  // Beyond its old end it goes on straight, though never over the trace there, nor under all of it.
  function moveBound(ends, kind, end, time) {
    if (kind !== "heights") return setBounds(kind, time, ends[1 - end][0]);
    const [[t0, h0], [t1, h1]] = ends,
      straight = h0 + ((h1 - h0) * (time - t0)) / (t1 - t0);
    if (within(time, [t0, t1])) return setEnds(ends.with(end, [time, straight]));
    const next = own.findIndex(([at]) => at >= time),
      near = own.slice(Math.max(next - 2, 0), next + 2);
    const level = near.length ? near.reduce((sum, [, value]) => sum + value, 0) / near.length : straight;
    const spanned = own.filter(([at]) => within(at, [Math.min(time, t0), Math.max(time, t1)]));
    const lowest = spanned.reduce((least, [, value]) => Math.min(least, value), Math.min(h0, h1));
    setEnds(ends.with(end, [time, Math.max(Math.min(straight, level), lowest)]));
  }

  function grab(at, chart) {
    if (!mayDraw) return null;
    const peak = now(),
      kind = drawn?.baseline ?? around.baseline,
      drop = () => (isJudged ? askOfSpan() : askOfBounds());
    if (rivalsOn(chart).some((rival) => unitsApart(chart, at, rival.at) < NEAR))
      return { cursor: "pointer", move() {} };
    if (peak.bounds && !isJudged) {
      const ends = endsOf(peak),
        nearest = Math.abs(at[0] - ends[1][0]) < Math.abs(at[0] - ends[0][0]) ? 1 : 0;
      if (around.hasHeights && unitsApart(chart, at, ends[nearest]) < NEAR) {
        return { cursor: "move", move: (to) => setEnds(ends.with(nearest, to)), drop };
      }
      if (unitsApart(chart, at, [ends[nearest][0]]) < NEAR) {
        return { cursor: "ew-resize", move: ([time]) => moveBound(ends, kind, nearest, time), drop };
      }
      if (
        around.hasHeights &&
        within(at[0], peak.bounds) &&
        unitsApart(chart, at, [at[0], heightAt(ends, at[0])]) < NEAR / 2
      ) {
        return {
          cursor: "ns-resize",
          move: ([, height]) => setEnds(ends.map(([time, was]) => [time, was + height - at[1]])),
          drop,
        };
      }
    }
    return { cursor: "crosshair", move: ([time]) => setBounds(kind === "heights" ? "drop" : kind, at[0], time), drop };
  }

  const asked = () => ({
    ...place,
    start_s: 60 * drawn.bounds[0],
    end_s: 60 * drawn.bounds[1],
    baseline: drawn.baseline,
    heights: drawn.heights ?? null,
  });

  // One call at a time, and then one more for wherever the pointer has got to.
  async function tryDrawn() {
    while (drawn && tried?.of !== drawn) {
      const of = drawn,
        answer = await api("preview", asked()),
        { record, series } = await unpack(answer.block);
      if (!drawn) return;
      tried = { ...peakOf(record, series), of };
      refill(
        picture.readout,
        "Area ",
        el("b", answer.area),
        answer.change && ` ${answer.change}`,
        answer.status !== "detected" && [" ", el("span.tag.warn", { title: answer.note }, answer.status)],
      );
      refill(ions, ionTable({ ...tried, traces }));
      picture.redraw();
    }
  }

  function redrawAs(next) {
    drawn = next;
    if (!isJudged) trying ??= tryDrawn().finally(() => (trying = null));
    picture.redraw();
  }

  function forget() {
    drawn = tried = null;
    refill(picture.readout);
    refill(ions, ionTable({ ...stored, traces }));
    picture.redraw();
  }

  function nudge(end, scans) {
    const next = own.findIndex(([time]) => time > drawn.bounds[end] + 1e-6),
      at = own.findLastIndex(([time]) => time < drawn.bounds[end] - 1e-6);
    const bounds = drawn.bounds.with(end, own[scans > 0 ? next : at]?.[0] ?? drawn.bounds[end]);
    const ends = drawn.bounds.map((time, n) => [time, drawn.heights?.[n]]);
    if (bounds[0] < bounds[1]) moveBound(ends, drawn.baseline, end, bounds[end]);
  }

  function take([, ...bounds]) {
    redrawAs({ bounds, baseline: "drop" });
    if (!bounds.every((time) => within(time, picture.span))) {
      const margin = bounds[1] - bounds[0];
      picture.show([Math.min(picture.span[0], bounds[0] - margin), Math.max(picture.span[1], bounds[1] + margin)]);
    }
    askOfBounds();
  }

  // The rivals in order of their distance from the window, so that the likeliest comes first.
  let rivalsTried = 0;
  function takeNext() {
    const middle = (stored.window[0] + stored.window[1]) / 2;
    const others = around.rivals
      .filter(([apex]) => !isOwn(apex, stored))
      .sort((a, b) => Math.abs(a[0] - middle) - Math.abs(b[0] - middle));
    if (others.length) take(others[rivalsTried++ % others.length]);
    else say("There is no other peak near. Drag across the trace to draw one.");
  }

  function askOfBounds() {
    if (!drawn) return;
    const setKind = (baseline) => {
      redrawAs({ bounds: drawn.bounds, baseline });
      askOfBounds();
    };
    const kinds = [...BASELINE_KINDS, ...(drawn.heights ? [["heights", "As drawn"]] : [])];
    const nextKind =
      BASELINE_KINDS[(BASELINE_KINDS.findIndex(([kind]) => kind === drawn.baseline) + 1) % BASELINE_KINDS.length][0];
    const extra = [
      { key: "ArrowDown", sign: "↓", label: "Next peak", run: takeNext },
      { key: "+", label: "All samples…", run: () => tryInAll(target, asked(), forget) },
      { label: "Move the window…", title: "Change the method's time to this peak's", run: moveWindow },
    ];
    const arrows = [
      ["ArrowLeft", 0, -1],
      ["ArrowRight", 0, 1],
      ["ShiftArrowLeft", 1, -1],
      ["ShiftArrowRight", 1, 1],
    ];
    askWhy("bounds", `New bounds for ${target.label} in ${sample.name}`, () => [{ action: "bounds", ...asked() }], {
      more: [
        el("label", el("kbd", "↑"), "Baseline ", choice({ id: "baseline" }, kinds, drawn.baseline, setKind)),
        commandBar(extra),
      ],
      cancelled: forget,
      done: () => `Saved. ${target.label} in ${sample.name}: ${picture.readout.textContent.toLowerCase()}`,
      commands: [
        ...extra,
        { key: "ArrowUp", run: () => setKind(nextKind) },
        ...arrows.map(([key, ...move]) => ({ key, run: () => nudge(...move) })),
      ],
    });
  }

  function moveWindow() {
    const [apex] = own
      .filter(([time]) => within(time, drawn.bounds))
      .reduce((top, point) => (point[1] > top[1] ? point : top), [drawn.bounds[0], -Infinity]);
    return proposeChange({ time: { analyte: target.peak, apex_s: 60 * apex } });
  }

  function askOfSpan() {
    const span_s = drawn.bounds.map((time) => 60 * time);
    const answered = (action) =>
      askWhy(
        action,
        `${action === "accept" ? "Count" : "Reject"} the peaks with their tops in this span`,
        () => [{ action, ...place, span_s }],
        { cancelled: forget },
      );
    ask({
      title: "The peaks in this span",
      answers: [
        ["accept", "Count them"],
        ["reject", "Reject them"],
      ],
      answered,
      cancelled: forget,
    });
  }

  function startFixing() {
    if (!stored.bounds) return takeNext();
    const heights = around.baseline === "heights" ? endsOf(stored).map(([, height]) => height) : undefined;
    redrawAs({ bounds: stored.bounds, baseline: around.baseline, heights });
    askOfBounds();
  }

  const picture = viewport({
    description: `${target.label} in ${sample.name}`,
    across: "Time, min",
    up: "Counts",
    home: spanOf(stored),
    limits: () => whole,
    draw,
    grab,
    heights(span) {
      const peak = now(),
        isInSight = peak.bounds && peak.bounds[1] > span[0] && peak.bounds[0] < span[1];
      return heightsOf(isInSight ? peak : { traces }, span, !drawn && standard);
    },
    click(at, _, chart) {
      const rival = mayDraw && rivalsOn(chart).find((each) => unitsApart(chart, at, each.at) < NEAR);
      if (rival) take([rival.apex, ...rival.bounds]);
    },
  });
  forget();
  const commands =
    mayDraw && !isJudged
      ? [
          { key: "f", label: "Fix", title: "Or just drag a bound", run: startFixing },
          { key: "n", label: "Next peak", run: takeNext },
        ]
      : [];
  return { node: picture.node, commands };
}
