// Any ion of any run, overlaid and zoomed, and the spectrum at a click.

const MOST_TRACES = 24,
  STYLES = 6;
const looking = {
  runs: [],
  ions: "tic",
  target: "",
  span: null,
  time: null,
  background: null,
  isScaled: false,
  isRaw: false,
};

async function traceOf(run, ion) {
  const answer = await api("trace", { run, ion }),
    { record, series } = await unpack(answer.block);
  return {
    run,
    sample: answer.sample,
    name: answer.ion,
    monitored: answer.monitored,
    points: pointsOf(series, ...record),
  };
}

function lookAt(run, target, bounds) {
  Object.assign(looking, { runs: [run], target, span: null, time: null, background: null, ions: "", bounds });
  location.hash = "look";
}

// The highest scan near a click, which on a whole run is seldom on the very top.
function topNear(points, chart, time, units = NEAR) {
  const near = known(points).filter(([at]) => unitsApart(chart, [at], [time]) < units);
  return near.length > 12 ? near.reduce((a, b) => (b[1] > a[1] ? b : a))[0] : time;
}

function openLook() {
  const list = el("aside.list"),
    toolbar = el("div.toolbar"),
    upper = el("div.upper"),
    legend = el("p.remark.legend");
  const spectrumBox = el("div.spectrum"),
    matches = el("div.matches"),
    library = el("div.library");
  const node = el(
    "div.columns",
    list,
    el("div.middle", toolbar, upper, legend, el("div.lower", spectrumBox, el("div.candidates", library, matches))),
  );
  let traces = [],
    targets = [],
    picture = null,
    feet = [];
  const main = () => traces.find(({ run }) => run === looking.runs[0]);

  function drawList() {
    const toggle = (run) => (isOn) =>
      show({ runs: isOn ? [...looking.runs, run] : looking.runs.filter((each) => each !== run) });
    refill(
      list,
      el("p.quiet", "Tick runs to overlay them."),
      state.runs.map((run) =>
        el(
          "div.run",
          field("input", { type: "checkbox", "aria-label": `Overlay ${run}` }, looking.runs.includes(run), toggle(run)),
          button(run, () => show({ runs: [run] }), { class: "entry", title: run }),
        ),
      ),
    );
    markCurrent(list, list.children[state.runs.indexOf(looking.runs[0]) + 1]);
  }

  function drawToolbar() {
    const ions = el("input", {
      id: "ions",
      list: "monitored",
      "aria-label": "Ions",
      placeholder: "tic, 178, 362 -> 327",
    });
    ions.value = looking.ions;
    ions.onchange = () => show({ ions: ions.value || "tic", target: "" });
    refill(
      toolbar,
      el("label", "Ions ", ions),
      el(
        "datalist",
        { id: "monitored" },
        ["tic", ...(main()?.monitored ?? [])].map((value) => el("option", { value })),
      ),
      button("Total", () => show({ ions: "tic", target: "" })),
      targets.length &&
        choice(
          { "aria-label": "Compound" },
          [["", "Go to a compound…"], ...targets.map(({ name, label }) => [name, label])],
          looking.target,
          (target) => show({ target, ions: "", span: null, time: null, background: null }),
        ),
      el(
        "label",
        field("input", { type: "checkbox" }, looking.isScaled, (isScaled) => show({ isScaled })),
        " Scale each",
      ),
      el(
        "label",
        field("input", { type: "checkbox" }, !looking.isRaw, (isNet) => showSpectrum((looking.isRaw = !isNet))),
        " Take off background",
      ),
      el("small.hint", "Drag: zoom · click: spectrum · ⇧click: background"),
    );
  }

  function drawTraces(problems) {
    const whole = traces.length && spanOf({ traces }),
      inSpan = (points, span) => known(points).filter(([time]) => within(time, span));
    const scaled = (span) =>
      traces.map(({ points, ...rest }) => {
        const top = looking.isScaled && (topOf(inSpan(points, span)) || 1);
        return { ...rest, points: top ? points.map(([time, value]) => [time, (100 * value) / top]) : points };
      });
    picture =
      whole &&
      viewport({
        description: "Chromatogram",
        across: "Time, min",
        up: looking.isScaled ? "% of its top" : "Counts",
        home: whole,
        heights: (span) => heightsOf({ traces: scaled(span) }, span),
        draw(chart) {
          looking.span = picture.span;
          const isWhole = picture.span[1] - picture.span[0] > 0.999 * (whole[1] - whole[0]);
          if (isWhole) looking.span = null;
          const named = targets.filter(({ isPeak, times_s }) => isPeak && within(times_s[1] / 60, picture.span));
          for (const { times_s } of named.length < 40 ? named : [])
            chart.band("area window", times_s[0] / 60, times_s[2] / 60);
          for (const { style, points } of scaled(picture.span).toReversed()) chart.trace(`thin ${style}`, points);
          let reached = -Infinity;
          for (const { label, times_s } of named) {
            const at = chart.across(times_s[1] / 60),
              half = 6 * label.length;
            if (at - half > reached) labelOn(chart, "quiet", times_s[1] / 60, chart.y.high, label);
            if (at - half > reached) reached = at + half;
          }
          for (const time of feet)
            chart.path("line bound", [
              [time, chart.y.low],
              [time, chart.y.high],
            ]);
          if (looking.time !== null)
            chart.path("line guide", [
              [looking.time, chart.y.low],
              [looking.time, chart.y.high],
            ]);
        },
        click([time], event, chart) {
          if (event.shiftKey) showSpectrum(Object.assign(looking, { background: time }));
          else
            showSpectrum(
              Object.assign(looking, { time: topNear(main()?.points ?? [], chart, time), background: null }),
            );
        },
      });
    if (looking.span && picture) picture.show(looking.span);
    refill(upper, picture ? picture.node : el("p.nothing", looking.runs.length ? "" : "Choose a run."));
    refill(
      legend,
      traces.map(({ run, sample, name, style }) =>
        legendKey(`stroke.${style}`, [run, sample, name].filter(Boolean).join(" · ")),
      ),
      problems.map((text) => el("span.problem", text)),
    );
  }

  const showSpectrum = latestOnly(
    () => {
      if (looking.time === null || !main()) return null;
      const background_s = looking.isRaw ? [] : looking.background === null ? null : [60 * looking.background];
      return api("spectrum", { run: main().run, ion: main().name, time_s: 60 * looking.time, background_s }).catch(
        (error) => error,
      );
    },
    (spectrum) => {
      feet = inMinutes(spectrum?.background_s) ?? [];
      picture?.redraw?.();
      refill(matches);
      if (!spectrum?.peaks)
        return refill(spectrumBox, spectrum ? problemOf(spectrum) : el("p.nothing", "Click a peak for its spectrum."));
      const here = targets
        .filter(({ times_s }) => within(spectrum.time_s, [times_s[0], times_s[2]]))
        .sort((a, b) => (b.name === looking.target) - (a.name === looking.target) || b.isPeak - a.isPeak);
      const references = [
        ...here.slice(0, 3).map(({ label, ions }) => ({ label, aside: "the method's ions", lines: linesOfIons(ions) })),
        ...spectrum.matches.map(({ name, cas, likeness, peaks }) => ({
          label: name,
          title: cas && `CAS ${cas}`,
          aside: `${Math.round(100 * likeness)} % alike`,
          lines: peaks.map((line) => [...line, String(line[0])]),
        })),
      ];
      const less = feet.length
        ? `less the background at ${feet.map((time) => time.toFixed(3)).join(" and ")} min`
        : "as it was acquired";
      const mirror = (reference) => {
        const addIon = (ion) => show({ ions: looking.ions === "tic" ? ion : `${looking.ions}, ${ion}`, target: "" });
        refill(
          spectrumBox,
          el(
            "p.remark.legend",
            legendKey("stroke.s0", `${main().run} at ${(spectrum.time_s / 60).toFixed(3)} min, ${less}`),
            reference && legendKey("stroke.s1", reference.label),
          ),
          spectrumPlot(spectrum.peaks, reference?.lines ?? [], addIon),
        );
        markCurrent(matches, matches.children[references.indexOf(reference)]);
      };
      refill(
        matches,
        references.map((each) =>
          button([el("span", each.label), el("small", each.aside)], () => mirror(each), {
            class: "entry",
            title: each.title || each.label,
          }),
        ),
        spectrum.matches.length && el("p.quiet", "A likeness is a lead, and no identification."),
      );
      mirror(references[0]);
    },
  );

  async function drawLibrary(answer) {
    const { offered, used } = await answer,
      upload = el("input", { type: "file", accept: ".msp,.txt", hidden: "" });
    const take = (loading) => drawLibrary(loading).then(() => showSpectrum());
    upload.onchange = () => take(post(`/library?name=${encodeURIComponent(upload.files[0].name)}`, upload.files[0]));
    refill(
      library,
      upload,
      el(
        "div.commands",
        offered.length &&
          choice(
            { "aria-label": "Library" },
            [["", "Library…"], ...offered.map((name) => [name, name])],
            offered.includes(used?.name) ? used.name : "",
            (name) => take(api("library", { name })),
          ),
        button("Open an MSP library…", () => upload.click()),
      ),
      used &&
        el(
          "p.quiet",
          `${used.name}: ${used.spectra} spectra`,
          used.skipped > 0 && `, and ${used.skipped} that cannot be used`,
        ),
    );
  }

  const load = latestOnly(
    (wanted) => Promise.allSettled(wanted.map((pair) => traceOf(...pair))),
    (outcomes) => {
      traces = outcomes.flatMap(({ value }, n) => (value ? [{ ...value, style: `s${n % STYLES}` }] : []));
      const own = known(main()?.points ?? []).filter(([time]) => within(time, looking.bounds ?? [0, 0]));
      if (own.length) looking.time = own.reduce((a, b) => (b[1] > a[1] ? b : a))[0];
      looking.bounds = null;
      drawToolbar();
      drawTraces(outcomes.flatMap(({ reason }) => (reason ? [reason.message] : [])));
      showSpectrum();
    },
  );

  function show(changes) {
    Object.assign(looking, changes);
    const target = targets.find(({ name }) => name === looking.target);
    if (target && !looking.ions) {
      const [from, , to] = inMinutes(target.times_s),
        margin = Math.max(2 * (to - from), 0.5);
      Object.assign(looking, {
        ions: target.ions
          .slice(0, STYLES)
          .map(([, , name]) => name)
          .join(", "),
        span: [from - margin, to + margin],
        bounds: looking.bounds ?? [from, to],
      });
    }
    looking.ions ||= "tic";
    const ions = looking.ions
        .split(/[,;]/)
        .map((ion) => ion.trim())
        .filter(Boolean),
      wanted = looking.runs.flatMap((run) => ions.map((ion) => [run, ion]));
    if (wanted.length > MOST_TRACES) say(`Only the first ${MOST_TRACES} traces are drawn.`);
    drawList();
    return load(wanted.slice(0, MOST_TRACES));
  }

  async function refresh() {
    ({ targets } = await api("method_ions"));
    const runs = looking.runs.filter((run) => state.runs.includes(run));
    await Promise.all([show({ runs: runs.length ? runs : state.runs.slice(0, 1) }), drawLibrary(api("library"))]);
  }

  function step(scans) {
    const points = main()?.points ?? [],
      distances = points.map(([time]) => Math.abs(time - looking.time));
    const nearest = distances.reduce((best, distance, n) => (distance < distances[best] ? n : best), 0);
    if (looking.time !== null && points[nearest + scans])
      showSpectrum(Object.assign(looking, { time: points[nearest + scans][0] }));
  }

  const nextRun = (by) => () => {
    const run = state.runs[state.runs.indexOf(looking.runs[0]) + by];
    if (run) show({ runs: [run] });
  };
  return {
    node,
    refresh,
    commands: () => [
      { key: "ArrowDown", run: nextRun(1) },
      { key: "ArrowUp", run: nextRun(-1) },
      { key: "ArrowRight", run: () => step(1) },
      { key: "ArrowLeft", run: () => step(-1) },
    ],
  };
}

views.set("look", {
  title: "Look",
  isOffered: () => state.runs.length && (overview || !state.hasInputs),
  open: openLook,
});
