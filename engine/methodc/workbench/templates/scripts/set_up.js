// From a folder of runs to an open batch: the method, the sequence, the peaks, and a last look.

const STEPS = ["Method", "Sequence", "Peaks", "Check and run"];
const plan = {
  step: 0,
  method: null,
  title: "",
  table: "",
  output: null,
  sheet: null,
  standard: "",
  peaks: {},
  added: [],
  unsure: null,
};

function methodStep(offer) {
  plan.method ??= offer.named ?? "";
  plan.output ??= offer.output;
  const restart = (method) =>
    Object.assign(plan, { method, sheet: plan.sheet && { ...plan.sheet, isStale: true }, peaks: {} });
  const option = (key, words, more) =>
    el(
      "label.option",
      Object.assign(el("input", { type: "radio", name: "method", value: key }), {
        checked: plan.method === key,
        onchange: () => restart(key),
      }),
      " ",
      words,
      more,
    );
  const title = field(
    "input",
    { id: "new-title", placeholder: "Its title", "aria-label": "The new method's title" },
    plan.title,
    (text) => (plan.title = text),
  );
  const own = offer.methods.filter(([, , , isBundled]) => !isBundled),
    bundled = offer.methods.filter(([, , , isBundled]) => isBundled);
  return el(
    "div.centred.choices",
    el("h2", `${counted(state.runs.length, "run")} in `, el("code", offer.folder)),
    el("h3", "Which method?"),
    option("", "A new one, made by clicking the peaks of a standard ", title),
    own.length && [
      el("p.quiet", "Your own:"),
      el(
        "div",
        own.map(([key, name, label]) => option(key, name, el("small", ` ${label}`))),
      ),
    ],
    el("p.quiet", "Bundled, to be set to your own retention times:"),
    el(
      "div",
      bundled.map(([key, , label]) => option(key, key, el("small", ` ${label}`))),
    ),
    offer.tables.length && [
      el("h3", "Which sequence?"),
      choice(
        { id: "table" },
        [
          ["", "A new one, which I fill in next"],
          ...offer.tables.map(([key, name]) => [key, `${name}, with the method as it is`]),
        ],
        plan.table,
        (key) => (plan.table = key),
      ),
    ],
    el("h3", "Where do the results go?"),
    state.output
      ? el("code", state.output)
      : field(
          "input",
          { id: "output", class: "long", "aria-label": "The folder for the results" },
          plan.output,
          (text) => (plan.output = text),
        ),
    el("p.quiet", "A new method and a new sequence are saved there too. Your runs are never changed."),
  );
}

function lackOf({ rows, columns, leftOut }) {
  const used = rows.filter((_, r) => !leftOut.has(r));
  const bare = used.filter(
    (row) => ["calibration", "check", "icv"].includes(row[columns.type]) && !row[columns.level].trim(),
  );
  return !used.length ? "No run is used" : bare.length ? `${bare[0][columns.sample]} needs a level` : "";
}

function sequenceStep(lacks) {
  const { sheet } = plan,
    { type, level } = sheet.columns,
    named = sheet.rows.filter((row, r) => sheet.amounts[r] && !row[type]);
  const editor = sequenceSheet(sheet, () => lacks(lackOf(sheet)));
  lacks(lackOf(sheet));
  const mark = button(
    `Make calibrators of the ${counted(named.length, "other run")} named with an amount`,
    () => {
      for (const row of named) [row[type], row[level]] = ["calibration", sheet.amounts[sheet.rows.indexOf(row)]];
      mark.remove();
      editor.draw();
    },
    { id: "mark-calibrators" },
  );
  return el(
    "div.middle",
    el(
      "div.toolbar",
      el(
        "span",
        "Say what each run is. A level is one of the method's, or an amount such as ",
        el("code", "25 ug/mL"),
        ".",
      ),
      named.length && mark,
      el("small.hint", "Ctrl+D copies the cell above · cells can be pasted from Excel"),
    ),
    editor.node,
  );
}

// A high calibrator, though not the highest, which may be saturated.
function likeliestStandard({ rows, columns, leftOut }) {
  const ofType = (type) => rows.filter((row, r) => !leftOut.has(r) && row[columns.type] === type);
  const some = [ofType("calibration"), ofType("check"), rows].find((each) => each.length);
  return some[Math.floor(0.7 * (some.length - 1) + 0.5)][columns.file];
}

function checkStep(ready) {
  const left = el("div.middle"),
    right = el("div.beside"),
    text = el("textarea", { id: "method-text", spellcheck: "false", "aria-label": "The method" });
  const { method, title, standard, peaks } = plan,
    added = plan.added.map(({ apex_s, ...each }) => ({ ...each, against: againstOf(plan, each) }));
  let typed = null,
    seen = null,
    proposed = null;
  const send = (more) =>
    api("set_up_draft", { method, title, standard, peaks, added, sheet: filledIn(plan.sheet), text: typed, ...more });

  function draw(draft) {
    if (draft instanceof Error) return refill(right, problemOf(draft));
    if (typed === null) text.value = proposed = draft.method.text;
    if (!text.isConnected) {
      const restore = button("Bring back the text that I typed", () => {
        text.value = plan.typed.text;
        text.oninput();
        restore.remove();
      });
      refill(left, el("p.quiet", "The method, which you may change here"), plan.typed && restore, text);
      if (plan.typed?.proposed === proposed) return restore.click();
      if (plan.typed)
        say(
          "The method is made anew from the steps before. What you typed earlier can be brought back, without those changes.",
          true,
        );
    }
    const { errors } = draft.sequence,
      isNew = draft.method.isNew;
    seen = draft.method.seen;
    const toDo = draft.method.text.split("\n").filter((line) => line.includes("TODO"));
    refill(
      right,
      messagesOf(draft.sequence),
      el("h3", "Method"),
      toDo.length && el("pre.message.warn", ["Still to be looked at:", ...toDo].join("\n")),
      draftShown({ ...draft.method, ...(isNew && { diff: null }) }),
      el("h3", "Sequence"),
      el("p.path", "A new file, ", el("code", draft.sequence.path)),
      el("pre.diff", draft.sequence.text),
    );
    ready(!errors.length && !draft.method.errors.length);
  }

  const check = latestOnly(() => send({}).catch((error) => error), draw),
    checkSoon = afterTyping(check);
  text.oninput = () => {
    typed = text.value;
    plan.typed = { text: typed, proposed };
    ready(false);
    checkSoon();
  };
  check();
  const finish = () => send({ seen }).then((draft) => (draft.isSaved ? sync() : draw(draft)));
  return { node: el("div.columns", left, right), finish };
}

function openSetUp() {
  const body = el("div.step"),
    steps = el("ol.steps"),
    note = el("span.quiet");
  const back = button("Back", () => go(plan.step - 1)),
    next = button("", () => advance(), { class: "primary", id: "next" });
  let step = {};

  async function go(number) {
    next.disabled = true;
    if (number === 1 && (!plan.sheet || plan.sheet.isStale)) {
      note.textContent = "Reading the runs…";
      const fresh = await api("set_up_sequence", { method: plan.method }).finally(() =>
        Object.assign(next, { disabled: false }),
      );
      plan.sheet = plan.sheet ? { ...plan.sheet, isStale: false, levels: fresh.levels, addable: fresh.addable } : fresh;
    }
    const offer = number === 0 && (await api("set_up"));
    plan.step = number;
    note.textContent = "";
    next.disabled = number > 1;
    next.textContent = number === STEPS.length - 1 ? "Save and run" : "Next";
    back.disabled = number === 0;
    refill(
      steps,
      STEPS.map((title, n) => el("li", n === number ? { "aria-current": "step" } : {}, title)),
    );
    if (number === 2) plan.standard ||= likeliestStandard(plan.sheet);
    const lacks = (text) => (next.disabled = Boolean((note.textContent = text)));
    const peaksChanged = () =>
      lacks(
        plan.unsure === null
          ? "Looking…"
          : plan.unsure
            ? `${plan.unsure} unsure`
            : plan.method || plan.added.length
              ? ""
              : "Click a peak",
      );
    step = [
      () => ({ node: methodStep(offer) }),
      () => ({ node: sequenceStep(lacks) }),
      () => standardPeaks(plan, peaksChanged),
      () => checkStep((isReady) => (next.disabled = !isReady)),
    ][number]();
    refill(body, step.node);
  }

  async function advance() {
    if (step.finish) return step.finish();
    if (!state.output) await api("choose_output", { path: plan.output }).then(sync);
    if (!isBare()) return say("These runs have been set up in that folder before, so that batch is opened.");
    if (plan.step === 0 && plan.table)
      return api("set_up_ready", { method: plan.method, table: plan.table }).then(sync);
    if (plan.step === 1) await api("set_up_check_sequence", { method: plan.method, sheet: filledIn(plan.sheet) });
    say("");
    return go(plan.step + 1);
  }

  go(plan.step);
  return {
    node: el("div.wizard", body, el("div.commands.foot", steps, note, back, next)),
    commands: () => step.commands ?? [],
  };
}

const isBare = () => state.runs.length && !state.hasInputs && !state.hasResults;
views.set("setup", { title: "Set up", isOffered: isBare, open: openSetUp });
