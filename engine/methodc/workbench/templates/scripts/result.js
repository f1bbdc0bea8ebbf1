// One result: its chromatogram, what can be done with it, and the report's evidence for it.

const idOf = (n, t) => `result-${n}-${t}`;

function numbersOf(sampleName, targetName) {
  const { samples, targets } = overview.batch;
  return [samples.findIndex(({ name }) => name === sampleName), targets.findIndex(({ name }) => name === targetName)];
}

async function loadResult(n, t) {
  const { batch } = overview,
    sample = batch.samples[n],
    target = batch.targets[t],
    group = batch.targets[target.peakNumber];
  const ids = [idOf(n, t), idOf(n, target.peakNumber), idOf(group.standard, target.peakNumber)];
  const hasRun = state.isLive && state.runs.includes(sample.name) && !sample.error && target.kind !== "total";
  const [answer, around] = await Promise.all([
    api("result", { ids }),
    hasRun ? surroundingsOf({ sample: sample.name, analyte: group.name }).catch(complain) : null,
  ]);
  const { record, series } = await unpack(answer.block);
  const standard = group.standard !== n && record[ids[2]] ? peakOf(record[ids[2]], series) : null;
  return { shown: shownResult(batch, n, t, record, series), standard, around, findings: answer.findings };
}

// The members of a group have one peak, so an edit of it is for them all, and must say so.
function editedWith(target) {
  const { targets } = overview.batch,
    group = targets[target.peakNumber];
  const members = targets.filter((each) => each.peak === group.name && each !== group).map(({ label }) => label);
  return members.length ? { ...group, label: `the one peak of ${members.join(" and ")}` } : group;
}

function editsFor({ sample, target: own, stored }) {
  const target = editedWith(own);
  if (!state.isLive || sample.error || target.kind === "total") return [];
  const place = { sample: sample.name, analyte: target.peak },
    subject = `${target.label} in ${sample.name}`;
  const standing = overview.edited
    .filter(([of, analyte]) => of === sample.name && analyte === target.peak)
    .map(([, , action]) => action);
  const step = (action, title, more) => () => askWhy(action, title, () => [{ action, ...place, ...more }]);
  const ofPeak = ["bounds", "accept", "reject"],
    isPoint = sample.type === "calibration" && (target.curve || own.curve) && target.curveOf === target.name;
  return [
    stored.status === "not_confirmed" &&
      target.form !== "judged_peaks" && {
        key: "c",
        label: "Confirm",
        title: "Count it as detected",
        run: step("accept", `Count ${subject} as detected`),
      },
    ["detected", "not_confirmed"].includes(stored.status) && {
      key: "r",
      label: "Reject",
      run: step("reject", `Reject ${subject}`),
    },
    standing.some((action) => ofPeak.includes(action)) && {
      key: "z",
      label: "Automatic",
      title: "Undo this peak's edits",
      run: step("undo", `Back to the automatic ${subject}`, { actions: ofPeak }),
    },
    isPoint && { key: "x", ...pointCommand(sample.name, target, standing.includes("exclude")) },
  ];
}

function pointCommand(sample, target, isOut) {
  const place = { sample, analyte: target.peak };
  return isOut
    ? {
        label: "Put back",
        run: () =>
          askWhy("undo", `Put ${sample} back in the curve of ${target.label}`, () => [
            { action: "undo", actions: ["exclude"], ...place },
          ]),
      }
    : {
        label: "Leave out",
        title: "Of its curve",
        run: () =>
          askWhy("exclude", `Leave ${sample} out of the curve of ${target.label}`, () => [
            { action: "exclude", ...place },
          ]),
      };
}

// `top` and `evidence` are for a view to place. `own(shown)` gives its commands, which come first.
function resultPane(own = () => []) {
  const top = el("section.result"),
    evidence = el("section.evidence");
  let commands = [];

  function draw({ shown, standard, around, findings }) {
    const { batch } = overview,
      { sample, target, result, peak } = shown,
      ions = el("div");
    const editor = peak.traces.length && peakEditor(shown, standard, around, ions);
    const first = own(shown),
      look = () => lookAt(sample.name, target.peak, shown.peak.bounds);
    commands = [
      ...first,
      ...(editor?.commands ?? []),
      ...editsFor(shown),
      state.isLive &&
        !first.some((each) => each?.key === "q") && {
          key: "q",
          label: "Qualify",
          run: () => askQualifier(scopesOf(sample, target)),
        },
      state.runs.includes(sample.name) && {
        key: "l",
        label: "Look",
        title: "At the whole run and its spectra",
        run: look,
      },
    ];
    if (!editor) refill(ions, ionTable(peak));
    refill(
      top,
      el("header", el("h2", target.label, el("small", " in "), sample.name), valueOf(batch, shown)),
      editor
        ? [
            editor.node,
            fill(peakLegend(peak, []), {}, [
              standard && legendKey("stroke.standard", "standard, scaled"),
              around && target.form === "judged_peaks" && el("span", "Drag across peaks to count or reject them."),
            ]),
          ]
        : el(
            "p.nothing",
            sample.error ||
              (target.kind === "total"
                ? "A total has no peak of its own."
                : "There is no chromatogram for this result."),
          ),
      commandBar(commands),
    );
    top.dataset.result = shown.id;
    top.dataset.version = overview.version;
    refill(evidence, remarksOn(result), ions, result.plot && trusted(result.plot), workingOf(batch, shown, findings));
  }

  const show = latestOnly(
    (n, t) => (n === undefined ? null : loadResult(n, t)),
    (loaded) => loaded && draw(loaded),
  );
  return {
    top,
    evidence,
    show(n, t) {
      commands = []; // or a quick key would act on the result before
      stopAsking();
      return show(n, t);
    },
    get commands() {
      return commands;
    },
  };
}

// The tiles of one target in all samples, or of all targets in one sample.
async function loadTiles(n, t, isOneScale = false) {
  const { batch } = overview,
    isCompound = n === null;
  const pairs = isCompound
    ? batch.samples.map((_, each) => [each, t])
    : batch.targets.flatMap((target, each) => (hasOwnPeak(target, each) ? [[n, each]] : []));
  const others = pairs.flatMap(([a, b]) => [idOf(a, batch.targets[b].peakNumber), idOf(batch.targets[b].standard, b)]);
  const { record, series } = await unpack(
    (await api("tiles", { ids: [...new Set([...pairs.map((pair) => idOf(...pair)), ...others])] })).block,
  );
  const results = pairs.map((pair) => shownResult(batch, ...pair, record, series)).filter(Boolean);
  return isCompound
    ? compoundTiles(batch, results, isOneScale)
    : sampleTiles(
        batch,
        results,
        batch.targets.map((target, each) => shownResult(batch, target.standard, each, record, series)),
      );
}

const numbersIn = (id) => id.split("-").slice(1).map(Number);

// Scrolls only its holder, and only if the tile is out of sight.
const markTile = (holder, id) => markCurrent(holder, holder.querySelector(`[data-id="${id}"]`));
