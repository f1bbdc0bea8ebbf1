// The bar, the views under it, and the keyboard. A view is what its `open` returns:
// `node`, and if it has them `refresh()` for new results and `commands()` for its keys.

const views = new Map();
let state = null, overview = null, view = null;

function button(label, run, attributes = {}) {
  const node = el("button", attributes, label);
  node.onclick = () => run();
  return node;
}

function field(tag, attributes, value, changed) {
  const node = el(tag, attributes);
  node[attributes.type === "checkbox" ? "checked" : "value"] = value;
  node.oninput = () => changed(attributes.type === "checkbox" ? node.checked : node.value);
  return node;
}

// `options` are pairs of a value and its words.
function choice(attributes, options, value, changed) {
  const node = el("select", attributes, options.map(([own, text]) => el("option", { value: own }, text)));
  node.value = value;
  node.onchange = () => changed(node.value);
  return node;
}

const refill = (node, ...children) => node.replaceChildren(...children.flat(Infinity).filter(Boolean));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const openCount = () => overview?.queue.reduce((sum, group) => sum + group.items.length, 0) ?? 0;

// A command is { key, label, run }. One with no label has no button.
const commandBar = (commands) => el("div.commands", commands.filter((each) => each?.label).map(({ key, sign, label, run, title }) =>
  button([key && el("kbd", sign ?? (key === key.toLowerCase() ? key.toUpperCase() : `⇧${key}`)), label], run, title ? { title } : {})));

function markCurrent(holder, node) {
  holder.querySelector("[aria-current]")?.removeAttribute("aria-current");
  node?.setAttribute("aria-current", "true");
  node?.scrollIntoView({ block: "nearest" });
}

function showDialog(title, content, ...buttons) {
  const dialog = byId("dialog");
  refill(dialog, el("h2", title), el("div.content", content),
    el("div.commands", buttons, button(buttons.length ? "Cancel" : "Close", () => dialog.close())));
  if (!dialog.open) dialog.showModal();
  return dialog;
}

function drawBar() {
  const { batch, verdict, signedBy } = overview ?? {}, open = openCount();
  byId("written").textContent = state.isWriting && !state.writingProblem ? "Writing the folder…" : "";
  // A link that is replaced between the press and the release of a button is not clicked.
  const drawn = JSON.stringify([overview?.version, view?.name, state.isLive, state.mayUndo, [...views.values()].map((each) => !each.isOffered())]);
  if (drawn === byId("bar").dataset.drawn) return;
  byId("bar").dataset.drawn = drawn;
  byId("title").textContent = byId("title").title = batch?.method.label ?? "methodc review";
  document.title = batch ? `${batch.method.label}: methodc review` : "methodc review";
  refill(byId("tabs"), [...views].filter(([, each]) => each.isOffered()).map(([name, { title }]) =>
    el("a", { href: `#${name}`, ...(name === view?.name && { "aria-current": "page" }) },
      title, name === "review" && open > 0 && el("span.count", String(open)))));
  byId("verdict").className = verdict ? `tag ${verdict[0]}` : "";
  refill(byId("verdict"), verdict && verdict[1].replace(/The batch (.)/, (_, first) => first.toUpperCase()).replace(" to this batch", ""),
    signedBy?.length && " · signed", batch?.samples.some(({ simulated }) => simulated) && " · simulated");
  byId("analyst").hidden = !state.hasInputs;
  byId("take-back").hidden = !state.isLive;
  byId("take-back").disabled = !state.mayUndo;
}

function drawTrouble() {
  const { problem, hasResults, isOutdated, writingProblem, progress } = state;
  const again = () => api("run_again").then(sync);
  const text = progress ? `Reading the batch again${progress[1] ? `: ${progress[0]} of ${progress[1]} runs` : "…"}` :
    writingProblem ? `Your edits are saved, but the results folder is not up to date. ${writingProblem}` :
    problem && `These stored results can only be looked at. ${sentence(problem)}`;
  const trouble = byId("trouble");
  trouble.hidden = !hasResults || !text;
  if (trouble.dataset.text === text) return;
  trouble.dataset.text = text;
  refill(trouble, el("span", withCode(text)), isOutdated && !progress && button("Replace them with today's", again));
}

// Links in the report's own parts name a result, a sample, a curve or a section.
function route() {
  const [word, ...numbers] = location.hash.slice(1).split("-");
  const alias = { result: "peaks", sample: "peaks", curve: "curves", edit: "history", edits: "history" }[word];
  const offered = [...views].filter(([, each]) => each.isOffered()).map(([name]) => name);
  const first = state.hasMethod && offered.includes("setup") ? "setup" : offered[0];
  const name = offered.find((each) => each === (alias ?? word)) ?? (offered.includes(view?.name) && word ? view.name : first);
  if (name === view?.name && !numbers.length) return;
  stopAsking();
  if (view && byId("said").className === "fail") say("");
  view = { name, ...views.get(name).open(word, ...numbers.map(Number)) };
  refill(byId("view"), view.node);
  byId("view").className = name;
  view.refresh?.();
  drawBar();
}

// Asks what has changed, one call after another, and redraws only then.
let syncing = Promise.resolve();

function sync() {
  syncing = syncing.catch(() => {}).then(async () => {
    const before = state, now = await api("status");
    const isNew = now.version !== (overview ?? before)?.version || now.isLive !== before?.isLive;
    if (isNew && !now.progress) overview = now.hasResults ? await api("overview") : null;
    else if (!overview && now.hasResults) overview = await api("overview");
    state = now;
    byId("who").value ||= before ? "" : localStorage.getItem("who") ?? now.user;
    drawTrouble();
    if (!view || !views.get(view.name).isOffered()) {
      if (view) history.replaceState(null, "", location.search);
      view = null;
      route();
    } else if ((isNew && !now.progress) || view.name === "start") {
      if (isNew) stopAsking();
      await view.refresh?.();
    }
    drawBar();
  });
  return syncing;
}

function pressed(event) {
  const isTyping = event.target.matches?.("input:not([type=checkbox], [type=radio]), textarea, select");
  if (byId("dialog").open || event.altKey) return;
  if (isSaving) return isTyping || say("The last action is still being saved, so that key did nothing.", true);
  if (event.key === "Escape" && isTyping && !asking) return event.target.blur();
  if (isTyping && event.key !== "Escape") return;
  const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z";
  if ((event.ctrlKey || event.metaKey) && !isUndo) return;
  // By the key and not its letter, so that Caps Lock cannot turn one accept into all.
  const letter = /^[a-z]$/i.test(event.key) && (event.shiftKey ? event.key.toUpperCase() : event.key.toLowerCase());
  const key = isUndo ? "u" : letter || (event.shiftKey && event.key.startsWith("Arrow") ? `Shift${event.key}` : event.key);
  const general = [{ key: "?", run: showHelp }, state?.mayUndo && { key: "u", run: takeBack }];
  const commands = asking ? asking.commands : [...(view?.commands?.() ?? []), ...general];
  const command = commands.find((each) => each?.key === key);
  // While a reason is asked for, no letter is a command: it starts the reason.
  if (!command && /^\p{L}$/u.test(event.key)) asking?.text?.focus();
  if (!command || (event.repeat && command.label)) return;
  event.preventDefault();
  command.run();
}

function showHelp() {
  const rows = (pairs) => el("dl.key", pairs.map(([keys, text]) => [el("dt", keys.split("|").map((key) => [el("kbd", key), " "])), el("dd", text)]));
  showDialog("Keys and mouse", el("div.help",
    el("div", el("h3", "Reviewing"), rows([
      ["↑|↓", "The item above or below"], ["← | →", "The chromatogram before or after"],
      ["A", "Accept it as it stands"], ["⇧A", "Accept all of its kind"], ["F", "Fix the peak by keyboard"],
      ["N", "Try the next peak"], ["C", "Confirm a peak, so that it counts as detected"], ["R", "Reject the peak"],
      ["Q", "Qualify"], ["X", "Leave the point out of its curve, or put it back"],
      ["Z", "Go back to the automatic peak"], ["L", "Look at the whole run"],
      ["1|…|9", "Give that reason, and save"], ["A|…|Z", "When asked why: type a reason"], ["U", "Undo the last action"], ["Esc", "Cancel"]])),
    el("div", el("h3", "Fixing a peak"), rows([
      ["Drag", "A dashed bound; an end of the baseline; or across a peak, to draw both bounds"],
      ["Click ▽", "Take that peak instead"], ["← | →", "Move the start by a scan, and with ⇧ the end"],
      ["↓", "Try the next peak"], ["↑", "The next kind of baseline"], ["+", "Try the bounds in all samples"]]),
    el("h3", "Any chromatogram"), rows([
      ["Wheel", "Zoom in time, and with ⇧ in height"], ["⇧Drag", "Move along"], ["Double click", "Zoom out again"]]),
    el("h3", "Look"), rows([
      ["Drag", "Zoom"], ["Click", "The spectrum there; on a spectrum's line, that ion's trace"],
      ["⇧Click", "Take the background there"], ["← | →", "The scan before or after"]]))));
}
