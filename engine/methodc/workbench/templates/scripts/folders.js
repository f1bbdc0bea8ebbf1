// Before there is anything to show: the choice of a folder, the progress, or what is wrong.

function openFolders() {
  const path = el("input", { id: "folder", "aria-label": "Folder", spellcheck: "false" }),
    listing = el("div.folders"),
    foot = el("div.commands");
  const form = el("form.commands", path, el("button", "Go")),
    above = el("p.above");
  const show = latestOnly(
    (wanted) => api("browse", { path: wanted }),
    (folder) => {
      const link = ([whole, name], attributes) => button(name, () => show(whole), attributes);
      const take = button(
        folder.hasResults ? "Open these results" : `Open these ${counted(folder.runs, "run")}`,
        () => api("choose_folder", { path: folder.path }).then(sync),
        { class: "primary" },
      );
      path.value = folder.path;
      refill(
        above,
        folder.above.map((each) => [link(each, { class: "link" }), " › "]),
      );
      refill(
        listing,
        folder.folders.map((each) => link(each, { class: "entry" })),
        !folder.folders.length && el("p.quiet", "There is no other folder in it."),
      );
      refill(
        foot,
        folder.hasResults || folder.runs ? take : el("span.quiet", "This folder holds no runs and no results."),
        el(
          "span.hint",
          folder.places.map((place) => link([place, place], { class: "link" })),
        ),
      );
    },
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    show(path.value);
  };
  show("");
  return { node: el("div.centred", el("h2", "Choose a folder of runs, or of results"), form, above, listing, foot) };
}

function openStart() {
  const node = el("div.centred");
  let shown = null;

  function refresh() {
    const { progress, problem } = state,
      now = JSON.stringify([progress, problem]);
    if (now === shown) return;
    shown = now;
    refill(
      node,
      progress
        ? [
            el("h2", progress[1] ? `Measuring: ${progress[0]} of ${progress[1]} runs` : "Reading the batch…"),
            el("progress", progress[0] ? { value: progress[0], max: progress[1] } : {}),
          ]
        : [
            el("h2", "The batch cannot be run yet"),
            el("pre.message.fail", problem),
            el(
              "p",
              "Mend it under ",
              el("a", { href: "#sequence" }, "Sequence"),
              " or ",
              el("a", { href: "#method" }, "Method"),
              ", or in the file itself: the workbench reads it again when you save it.",
            ),
            button("Try again", () => api("run_again").then(sync)),
          ],
    );
  }

  return { node, refresh };
}
