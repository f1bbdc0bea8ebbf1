// The bar, the views under it, and the keyboard. A view is what its `open` returns:
// `node`, and if it has them `refresh()` for new results and `commands()` for its keys.

const views = new Map();
let state = null,
  overview = null,
  view = null;

const openCount = () => overview?.queue.reduce((sum, group) => sum + group.items.length, 0) ?? 0;

function drawBar() {
  const { batch, verdict, signedBy } = overview ?? {},
    open = openCount();
  byId("written").textContent = state.isWriting && !state.writingProblem ? "Writing the folder…" : "";
  // A link that is replaced between the press and the release of a button is not clicked.
  const drawn = JSON.stringify([
    overview?.version,
    view?.name,
    state.isLive,
    state.mayUndo,
    [...views.values()].map((each) => !each.isOffered()),
  ]);
  if (drawn === byId("bar").dataset.drawn) return;
  byId("bar").dataset.drawn = drawn;
  byId("title").textContent = byId("title").title = batch?.method.label ?? "methodc review";
  document.title = batch ? `${batch.method.label}: methodc review` : "methodc review";
  refill(
    byId("tabs"),
    [...views]
      .filter(([, each]) => each.isOffered())
      .map(([name, { title }]) =>
        el(
          "a",
          { href: `#${name}`, ...(name === view?.name && { "aria-current": "page" }) },
          title,
          name === "review" && open > 0 && el("span.count", String(open)),
        ),
      ),
  );
  byId("verdict").className = verdict ? `tag ${verdict[0]}` : "";
  refill(
    byId("verdict"),
    verdict && verdict[1].replace(/The batch (.)/, (_, first) => first.toUpperCase()).replace(" to this batch", ""),
    signedBy?.length && " · signed",
    batch?.samples.some(({ simulated }) => simulated) && " · simulated",
  );
  byId("analyst").hidden = !state.hasInputs;
  byId("take-back").hidden = !state.isLive;
  byId("take-back").disabled = !state.mayUndo;
}

function drawTrouble() {
  const { problem, hasResults, isOutdated, writingProblem, progress } = state;
  const again = () => api("run_again").then(sync);
  const text = progress
    ? `Reading the batch again${progress[1] ? `: ${progress[0]} of ${progress[1]} runs` : "…"}`
    : writingProblem
      ? `Your edits are saved, but the results folder is not up to date. ${writingProblem}`
      : problem && `These stored results can only be looked at. ${sentence(problem)}`;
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
  const name =
    offered.find((each) => each === (alias ?? word)) ?? (offered.includes(view?.name) && word ? view.name : first);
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
  syncing = syncing
    .catch(() => {})
    .then(async () => {
      const before = state,
        now = await api("status");
      const isNew = now.version !== (overview ?? before)?.version || now.isLive !== before?.isLive;
      if (isNew && !now.progress) overview = now.hasResults ? await api("overview") : null;
      else if (!overview && now.hasResults) overview = await api("overview");
      state = now;
      byId("who").value ||= before ? "" : (localStorage.getItem("who") ?? now.user);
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
  const key = isUndo
    ? "u"
    : letter || (event.shiftKey && event.key.startsWith("Arrow") ? `Shift${event.key}` : event.key);
  const general = [{ key: "?", run: showHelp }, state?.mayUndo && { key: "u", run: takeBack }];
  const commands = asking ? asking.commands : [...(view?.commands?.() ?? []), ...general];
  const command = commands.find((each) => each?.key === key);
  // While a reason is asked for, no letter is a command: it starts the reason.
  if (!command && /^\p{L}$/u.test(event.key)) asking?.text?.focus();
  if (!command || (event.repeat && command.label)) return;
  event.preventDefault();
  command.run();
}
