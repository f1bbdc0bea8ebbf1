// The strip that asks why, and the saving of what was decided.

const REASONS = {
  bounds: ["Tail was cut off", "Included a neighbour", "Wrong baseline", "Wrong peak was chosen", "Peak was missed"],
  accept: ["Spectrum and time match the standard", "Matrix on a confirming ion", "Too weak for its ratios"],
  reject: ["Noise, not a peak", "Ions do not match", "Wrong retention time", "Carry-over", "Matrix peak"],
  exclude: ["Bad injection", "Standard was made up wrongly", "Beyond the linear range", "Too weak to measure"],
  reviewed: [
    "Looked at it; the result stands",
    "Known for this matrix",
    "Does not affect what is reported",
    "Checked against the bench sheet",
  ],
  qualify: ["QC was out of limits", "Matrix interference", "Outside the calibrated range", "Identity is not sure"],
  changed: [
    "Entered wrongly",
    "Retention times have moved",
    "The curve fits better",
    "As the written procedure has it",
  ],
  undo: ["Made by mistake", "The automatic result is right"],
};
const QUALIFIERS = [
  ["J", "estimated"],
  ["J+", "may be high"],
  ["J-", "may be low"],
  ["UJ", "not detected, limit estimated"],
  ["N", "tentatively identified"],
  ["B", "also in the blank"],
  ["R", "unusable"],
];

let asking = null; // { commands, cancelled, text }

function stopAsking() {
  const { cancelled } = asking ?? {};
  asking = null;
  byId("asking").hidden = true;
  cancelled?.();
}

// Offers answers on the number keys, or one that is typed. `more` stands beside the title.
function ask({ title, more, answers, typed, answered, cancelled, commands = [] }) {
  const text = el("input", { id: "typed", placeholder: typed, "aria-label": typed, maxlength: 2000 });
  const offered = answers
    .slice(0, 9)
    .map(([value, label], n) => ({ key: String(n + 1), label, run: () => answered(value) }));
  const form = el("form", text, el("button", "Save"));
  form.onsubmit = (event) => {
    event.preventDefault();
    answered(text.value);
  };
  const own = [{ key: "Escape", run: stopAsking }];
  asking = { commands: [...offered, ...own, ...commands], cancelled, text: typed && text };
  refill(
    byId("asking"),
    el("div.what", el("b", title), more, button([el("kbd", "Esc"), "Cancel"], stopAsking, { id: "cancel" })),
    fill(commandBar(offered), {}, [typed && form]),
  );
  byId("asking").hidden = false;
  if (byId("said").className === "fail") say("");
  document.activeElement?.blur();
}

// The lab's own recent reasons follow the usual ones, whose keys therefore never move.
function reasonsFor(action) {
  const recent = (overview?.reasons ?? [])
    .filter(([of]) => of === action)
    .map(([, why]) => why)
    .reverse();
  return [...new Set([...REASONS[action], ...recent])].slice(0, REASONS[action].length + 3).map((why) => [why, why]);
}

let isSaving = false;

async function saveAction(name, asked, done) {
  if (isSaving) return;
  const who = byId("who").value.trim();
  if (!who) {
    byId("who").focus();
    return say("Give your name first: every edit says who made it.", true);
  }
  isSaving = true;
  say("");
  document.body.classList.add("saving");
  try {
    const { errors } = await api(name, { who, ...asked });
    if (errors?.length) throw new Refusal(errors[0]);
    if (name === "method_save") unsaved.method = null;
    if (name === "sequence_draft") unsaved.sequence = null;
    if (name === "decide") queuePlaces.push(queuePlace);
    if (name === "take_back") queuePlace = queuePlaces.pop() ?? queuePlace;
    if (asking) asking.cancelled = null;
    stopAsking();
    await sync();
    if (byId("said").className !== "fail" || byId("said").hidden) say(done());
  } catch (error) {
    complain(error);
  } finally {
    isSaving = false;
    document.body.classList.remove("saving");
  }
}

// `steps` is called once the reason is given, since a peak can be redrawn until then.
function askWhy(action, title, steps, { done = () => `Saved: ${title}`, ...more } = {}) {
  const answered = (why) => saveAction("decide", { version: overview.version, why, steps: steps() }, done);
  ask({
    title: `${title}. Why?`,
    answers: reasonsFor(action),
    typed: "Or just type another reason",
    answered,
    ...more,
  });
}

function askWhyChanged(what, name, asked) {
  const answered = (why) => saveAction(name, { ...asked, why }, () => `The ${what} is saved.`);
  ask({
    title: `Change the ${what}. Why?`,
    answers: reasonsFor("changed"),
    typed: "Or just type another reason",
    answered,
  });
}

// `scopes` are pairs of words and a place. `also` are steps that go with the qualifier.
function askQualifier(scopes, also = []) {
  let scope = 0;
  const picker = choice(
    { "aria-label": "What is qualified" },
    scopes.map(([text], n) => [n, text]),
    0,
    (n) => {
      scope = Number(n);
      picker.blur();
    },
  );
  const next = () => (picker.value = scope = (scope + 1) % scopes.length);
  ask({
    title: "Which qualifier?",
    more: el("label", scopes.length > 1 && el("kbd", "↓"), "For ", picker),
    answers: QUALIFIERS.map(([flag, meaning]) => [flag, [el("span.flag", flag), meaning]]),
    typed: "Or type another",
    commands: [{ key: "ArrowDown", run: next }],
    answered: (qualifier) =>
      askWhy("qualify", `${qualifier} for ${scopes[scope][0]}`, () => [
        { action: "qualify", qualifier, ...scopes[scope][1] },
        ...also,
      ]),
  });
}

function scopesOf(sample, target) {
  return [
    sample && target && ["this result", { sample: sample.name, analyte: target.name }],
    target && [`${target.label} in all samples`, { sample: "", analyte: target.name }],
    sample && [`all of ${sample.name}`, { sample: sample.name, analyte: "" }],
  ].filter(Boolean);
}

const takeBack = () =>
  saveAction(
    "take_back",
    { version: overview.version, why: "Taken back at once" },
    () => "Undone, and the undo is recorded.",
  );
