// Shows what bounds would give in every sample. Those with no clear peak there start unticked.

async function tryInAll(target, asked, cancelled) {
  showDialog("Trying the bounds in every sample…", "");
  const answer = await api("preview_in_all", asked).finally(() => byId("dialog").close());
  const { record: rows, series } = await unpack(answer.block);
  const ticked = new Set(rows.filter(({ caution }) => !caution));
  const go = button(
    "",
    () => {
      byId("dialog").close();
      askWhy(
        "bounds",
        `New bounds for ${target.label} in ${counted(ticked.size, "sample")}`,
        () => rows.filter((row) => ticked.has(row)).map(({ drawn }) => ({ action: "bounds", ...drawn })),
        { cancelled },
      );
    },
    { class: "primary", autofocus: "" },
  );
  const count = () =>
    Object.assign(go, { textContent: `Apply to ${counted(ticked.size, "sample")}`, disabled: !ticked.size });
  const tiles = rows.map((row) => {
    const peak = peakOf(row.peak, series),
      { sample } = row.drawn;
    const tick = field("input", { type: "checkbox" }, ticked.has(row), (isOn) =>
      count(isOn ? ticked.add(row) : ticked.delete(row)),
    );
    return el(
      "label.tile",
      el(
        "span.head",
        el("b", tick, " ", sample),
        el("small", row.caution || (row.status !== "detected" && row.status)),
      ),
      peak.traces.length && smallChromatogram(sample, peak, null, spanOf(peak)),
      el("span.foot", `${row.area} `, el("b", row.change || "was none")),
    );
  });
  count();
  showDialog(
    `${target.label}: the same bounds in all samples`,
    [
      el(
        "p.quiet",
        target.standards.length && "They move with each sample's internal standard. ",
        "Between set bounds even noise counts as a peak, so look at each. Those that need most care are not ticked.",
      ),
      el("div.tiles", tiles),
    ],
    go,
  );
}
