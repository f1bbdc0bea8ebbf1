// One compound in all samples or one sample in all compounds, and the table of results.

const gridPlace = { isCompound: true, n: null, t: null, isOneScale: false };

function openGrid(word, ...numbers) {
  const list = el("div.entries"),
    tiles = el("div.tiles"),
    toolbar = el("div.toolbar"),
    pane = resultPane(),
    place = gridPlace;
  const finder = field("input", { type: "search", placeholder: "Find", "aria-label": "Find" }, "", drawList),
    modes = el("div.modes");
  const node = el(
    "div.columns",
    el("aside.list", modes, finder, list),
    el("div.middle", toolbar, tiles),
    el("div.beside", pane.top, pane.evidence),
  );
  if (word === "result") [place.n, place.t] = numbers;
  if (word === "sample") Object.assign(place, { isCompound: false, n: numbers[0] });

  const showTiles = latestOnly(
    () => loadTiles(place.isCompound ? null : place.n, place.t, place.isOneScale),
    (drawn) => {
      refill(tiles, drawn);
      markTile(tiles, idOf(place.n, place.t));
    },
  );

  function drawList() {
    const { samples, targets } = overview.batch,
      key = place.isCompound ? "t" : "n";
    const open = overview.queue.flatMap((group) =>
      group.items.map((item) => (place.isCompound ? item.analyte : item.sample)),
    );
    const entries = (place.isCompound ? targets : samples).flatMap((each, number) => {
      const text = each.label ?? each.name,
        count = open.filter((name) => name === each.name).length;
      if (each.kind === "total" || !text.toLowerCase().includes(finder.value.toLowerCase())) return [];
      const words = [el("span", text), count > 0 && el("span.count", String(count))];
      return [button(words, () => show({ [key]: number }), { class: "entry", title: text, "data-number": number })];
    });
    refill(list, entries);
    markCurrent(list, list.querySelector(`[data-number="${place[key]}"]`));
  }

  function show(changes) {
    Object.assign(place, changes);
    const { samples, targets } = overview.batch,
      flip = (isCompound) => () => show({ isCompound });
    if (!targets[place.t])
      place.t = Math.max(
        targets.findIndex(({ kind }) => !["standard", "total"].includes(kind)),
        0,
      );
    if (!samples[place.n]) place.n = targets[place.t].standard ?? 0;
    refill(
      modes,
      button("Compounds", flip(true), { "aria-pressed": place.isCompound }),
      button("Samples", flip(false), { "aria-pressed": !place.isCompound }),
    );
    refill(
      toolbar,
      el("h2", place.isCompound ? targets[place.t].label : samples[place.n].name),
      place.isCompound &&
        el(
          "label",
          field("input", { type: "checkbox" }, place.isOneScale, (isOneScale) => show({ isOneScale })),
          " One scale",
        ),
      tileLegend(),
    );
    drawList();
    return Promise.all([showTiles(), pane.show(place.n, place.t)]);
  }

  function pick(tile) {
    if (!tile) return;
    [place.n, place.t] = numbersIn(tile.dataset.id);
    markCurrent(tiles, tile);
    pane.show(place.n, place.t);
  }

  tiles.onclick = (event) => pick(event.target.closest(".tile"));
  const beside = (holder, side) => holder.querySelector("[aria-current]")?.[`${side}ElementSibling`];
  const commands = () => [
    {
      key: "ArrowRight",
      run: () => pick(beside(tiles, "next") ?? (beside(tiles, "previous") ? null : tiles.firstElementChild)),
    },
    { key: "ArrowLeft", run: () => pick(beside(tiles, "previous")) },
    { key: "ArrowDown", run: () => beside(list, "next")?.click() },
    { key: "ArrowUp", run: () => beside(list, "previous")?.click() },
    ...pane.commands,
  ];
  return { node, refresh: () => show({}), commands };
}

function openTable() {
  const middle = el("div.middle"),
    pane = resultPane(),
    beside = el("div.beside", { hidden: "" }, pane.top, pane.evidence);
  let chosen = null;

  function choose(cell) {
    middle.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    cell.setAttribute("aria-selected", "true");
    chosen = cell.id;
    beside.hidden = false;
    return pane.show(...numbersIn(cell.id));
  }

  const refresh = latestOnly(
    () => api("table"),
    ({ html }) => {
      if (!middle.isConnected) return;
      const sheet = middle.querySelector(".sheet"),
        [search, flagged] = [byId("search")?.value ?? "", byId("flagged")?.checked];
      const scrolled = [sheet?.scrollLeft ?? 0, sheet?.scrollTop ?? 0];
      refill(middle, [...trusted(html).children]);
      middle.querySelectorAll(".scripted").forEach((each) => (each.hidden = false));
      const { focusCell } = liveTable(choose, () => chosen);
      [byId("search").value, byId("flagged").checked] = [search, flagged];
      if (search || flagged) byId("search").oninput();
      middle.querySelector(".sheet").scrollTo(...scrolled);
      if (byId(chosen)) {
        focusCell(byId(chosen));
        choose(byId(chosen));
      }
    },
  );
  const close = () => Object.assign(beside, { hidden: !(chosen = null) });
  return {
    node: el("div.columns", middle, beside),
    refresh,
    commands: () => (chosen ? [...pane.commands, { key: "Escape", run: close }] : []),
  };
}

views.set("peaks", { title: "Peaks", isOffered: () => overview, open: openGrid });
views.set("results", { title: "Results", isOffered: () => overview, open: openTable });
