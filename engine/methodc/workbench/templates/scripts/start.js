// Puts the first views in front, and keeps the page in step with the server.

const BUSY_MS = 250,
  IDLE_MS = 1500;

const later = [...views];
views.clear();
views.set("folder", {
  title: "Folder",
  isOffered: () => !state.runs.length && !state.hasInputs && !state.hasResults,
  open: openFolders,
});
views.set("start", { title: "Batch", isOffered: () => state.hasInputs && !overview, open: openStart });
for (const [name, each] of later) views.set(name, each);

async function keepInStep() {
  if (!isSaving) await sync().catch((error) => (error.message === GONE ? say(GONE, true) : complain(error)));
  setTimeout(keepInStep, state?.progress || state?.isWriting ? BUSY_MS : IDLE_MS);
}

byId("help").onclick = showHelp;
byId("take-back").onclick = takeBack;
byId("who").onchange = () => localStorage.setItem("who", byId("who").value);
addEventListener("keydown", pressed);
addEventListener("hashchange", () => state && route());
addEventListener(
  "beforeunload",
  (event) => (unsaved.method || unsaved.sequence || (isBare() && plan.step > 0)) && event.preventDefault(),
);
keepInStep();
