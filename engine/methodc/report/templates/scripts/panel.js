// The panel of one result. The address names the result that is open: #result-SAMPLE-TARGET.

const panel = byId("panel");
let chosen = null;

function heading(batch, shown) {
  const close = el("button", { id: "close" }, "Close (Esc)");
  close.onclick = closePanel;
  const sample = el("a", { href: `#sample-${shown.n}` }, shown.sample.name);
  return el("header",
    el("div", el("h2", { id: "panel-title" }, shown.target.label, " in ", sample), valueOf(batch, shown)),
    close);
}

async function contentOf(id) {
  const [n, t] = id.split("-").slice(1).map(Number);
  const [batch, own, general] = await Promise.all(
    [recordOf("batch"), recordOf(`findings-${n}`), recordOf("findings-batch")]);
  const shown = await storedResult(batch, n, t), { sample, target, result, stored, peak } = shown;
  const chart = !result.plot && peak.traces.length && chromatogram(`${target.label} in ${sample.name}`, peak);
  return el("div",
    heading(batch, shown),
    remarksOn(result),
    result.plot ? trusted(result.plot) :
      [chart && [chart.node, peakLegend(peak, peak.ions.map(([name]) => name))], ionTable(peak)],
    workingOf(batch, shown, [...own, ...general]),
    editor(sample, target, stored, chart, result.doubts));
}

async function openPanel(cell) {
  chosen?.removeAttribute("aria-selected");
  chosen = cell;
  cell.setAttribute("aria-selected", "true");
  const content = await contentOf(cell.id).catch((error) => el("p", `This cannot be shown: ${error}`));
  if (chosen !== cell) return; // another was chosen meanwhile
  panel.replaceChildren(content);
  panel.dataset.result = cell.id;
  panel.hidden = false;
  panel.scrollTop = 0;
  document.body.classList.add("reviewing");
  // A tile that was clicked stays in sight, though the page has become narrower.
  if (byId("tiles")?.contains(document.activeElement)) document.activeElement.scrollIntoView({ block: "nearest" });
  else focusCell(cell);
}

function hidePanel() {
  chosen?.removeAttribute("aria-selected");
  chosen = null;
  panel.hidden = true;
  document.body.classList.remove("reviewing");
}

function closePanel() {
  const cell = chosen;
  hidePanel();
  history.replaceState(null, "", "#results");
  if (cell) focusCell(cell);
}

function choose(cell) {
  history[chosen ? "replaceState" : "pushState"](null, "", `#${cell.id}`);
  openPanel(cell);
}

function followAddress() {
  const node = byId(location.hash.slice(1));
  if (node?.matches("#matrix td")) return openPanel(node);
  if (chosen) {
    hidePanel();
    node?.scrollIntoView(); // the page is wider again, so it has moved
  }
  node?.querySelector(':scope > td > [data-rule][aria-expanded="false"]')?.click();
}

const { matrix, headers, groups, focusCell } = liveTable(choose, () => chosen);
addEventListener("hashchange", followAddress);
addEventListener("DOMContentLoaded", followAddress);
addEventListener("keydown", (event) => event.key === "Escape" && chosen && closePanel());
