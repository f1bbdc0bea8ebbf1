// Changes to the lab's own method and sequence: shown as a diff, checked, and only then saved.

const TYPING_MS = 350;

function afterTyping(work) {
  let timer = null;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, TYPING_MS);
  };
}

function diffOf(lines) {
  const kind = (line) => ({ "+": "added", "-": "removed", "@": "gap" })[line[0]] ?? "same";
  const shown = (line) => (line[0] === "@" ? `line ${line.match(/\+(\d+)/)[1]}` : line);
  return el(
    "pre.diff",
    lines.map((line) => el(`div.${kind(line)}`, shown(line))),
  );
}

const messagesOf = ({ errors, warnings = [] }) => [
  errors.map((text) => el("pre.message.fail", text)),
  warnings.map((text) => el("pre.message.warn", text)),
];

function draftShown(draft) {
  const { diff, changes = [], errors, warnings } = draft;
  return [
    el("p.path", draft.isNew ? "A new file, " : "", el("code", draft.path)),
    messagesOf(draft),
    !errors.length &&
      warnings &&
      !warnings.length &&
      el("p", el("span.tag.pass", "✓ checked"), " No error and no warning."),
    changes.length && [
      el("h3", "What it changes"),
      el(
        "ul.changes",
        changes.map((text) => el("li", text)),
      ),
    ],
    warnings &&
      diff?.length &&
      !errors.length &&
      !changes.length &&
      state.isLive &&
      el("p.problem", "No setting of any target changes."),
    diff && (diff.length ? diffOf(diff) : el("p.quiet", "The file is not changed.")),
  ];
}

const saveMethod = ({ text, seen }) => askWhyChanged("method", "method_save", { text, seen });

async function proposeChange(change) {
  const draft = await api("method_draft", change);
  const save = button(
    "Save the method",
    () => {
      byId("dialog").close();
      saveMethod(draft);
    },
    { class: "primary" },
  );
  save.disabled = draft.errors.length > 0 || !draft.diff.length;
  showDialog(
    "Change the method",
    [el("p.quiet", "This changes every batch that is run with this file from now on."), draftShown(draft)],
    save,
  );
}

// What was typed and not saved, kept while other views are looked at.
const unsaved = { method: null, sequence: null };

function openMethod() {
  const beside = el("div.beside"),
    text = el("textarea", { id: "method-text", spellcheck: "false", "aria-label": "The method" });
  let draft = null;
  const save = button("Save and run again", () => saveMethod(draft), { class: "primary" });
  const discard = button("Discard", () => {
    unsaved.method = null;
    check();
  });
  const check = latestOnly(
    () => api("method_draft", unsaved.method ?? {}).catch((error) => error),
    (answer) => {
      save.disabled = true;
      if (answer instanceof Error) return refill(beside, problemOf(answer));
      draft = answer;
      text.disabled = false;
      if (!unsaved.method) text.value = answer.text;
      save.disabled = answer.errors.length > 0 || answer.text === answer.start || answer.text !== text.value;
      refill(beside, draftShown(answer));
    },
  );
  const checkSoon = afterTyping(check);
  text.disabled = !unsaved.method;
  text.value = unsaved.method?.text ?? "";
  text.oninput = () => {
    unsaved.method = { text: text.value, seen: unsaved.method?.seen ?? draft.seen };
    save.disabled = true;
    stopAsking();
    checkSoon();
  };
  save.disabled = true;
  return { node: el("div.columns", el("div.middle", text, el("div.commands", save, discard)), beside), refresh: check };
}

function openSequence() {
  const middle = el("div.middle"),
    beside = el("div.beside");

  async function refresh() {
    const sheet = unsaved.sequence ?? (await api("sequence").catch((error) => error));
    if (sheet instanceof Error) return refill(middle, problemOf(sheet));
    const asked = () => ({ sheet: filledIn(sheet), seen: sheet.seen });
    const save = button("Save and run again", () => askWhyChanged("sequence", "sequence_draft", asked()), {
      class: "primary",
    });
    const check = latestOnly(
      () => api("sequence_draft", asked()).catch((error) => error),
      (draft) => {
        save.disabled = !sheet.mayWrite || !draft.diff?.length || draft.errors.length > 0;
        refill(
          beside,
          !sheet.mayWrite && el("p.problem", "This file is read-only, so a change cannot be saved."),
          draft instanceof Error ? problemOf(draft) : draftShown(draft),
        );
      },
    );
    const checkSoon = afterTyping(check);
    const editor = sequenceSheet(sheet, () => {
      save.disabled = true;
      unsaved.sequence = sheet;
      stopAsking();
      checkSoon();
    });
    const discard = button("Discard", () => {
      unsaved.sequence = null;
      refresh();
    });
    refill(middle, editor.node, el("div.commands", save, discard));
    save.disabled = true;
    await check();
  }

  return { node: el("div.columns", middle, beside), refresh };
}

const mayChangeFiles = () =>
  state.hasInputs &&
  state.hasMethod &&
  (state.isLive || (!state.hasResults && !state.progress) || ["method", "sequence"].includes(view?.name));
views.set("sequence", { title: "Sequence", isOffered: mayChangeFiles, open: openSequence });
views.set("method", { title: "Method", isOffered: mayChangeFiles, open: openMethod });
