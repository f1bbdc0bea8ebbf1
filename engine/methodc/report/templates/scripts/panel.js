// The panel of one result. The address names the result that is open: #result-SAMPLE-TARGET.

const panel = byId("panel");
let chosen = null;

// Only for the technique plots, which Jinja wrote and escaped.
function trusted(html) {
  const holder = el("div");
  holder.innerHTML = html;
  return holder;
}

function heading(batch, sample, target, result, n) {
  const close = el("button", { id: "close" }, "Close (Esc)");
  close.onclick = closePanel;
  return el("header",
    el("div",
      el("h2", { id: "panel-title" }, target.label, " in ", el("a", { href: `#sample-${n}` }, sample.name)),
      el("div.value",
        result.number && [el("b", result.number), result.spread && ` ± ${result.spread}`, ` ${result.unit} `],
        result.basis && el("small", `(${result.basis}) `),
        result.status !== "detected" && el(`span.status.${result.status}`, batch.statuses[result.status]),
        flagsOf(result), " ",
        result.edited && el("a.tag.edited", { href: "#edits" }, "✎ edited"), " ",
        sample.simulated && el("span.tag.simulated", "simulated"))),
    close);
}

function peakEvidence(result, chart) {
  const styles = new Map((result.traces ?? []).map(([name, style]) => [name, style]));
  const key = (style, text) => [el("span", el(`i.${style}`), text), " "];
  const ions = result.ions ?? [], listed = new Set(ions.map(([name]) => name));
  return [
    chart && [chart.node, el("p.remark.legend",
      [...styles].filter(([name]) => !listed.has(name)).map(([name, style]) => key(`stroke.${style}`, name)),
      result.window && key("swatch.window", "search window"),
      result.bounds && [
        result.accepted ? key("swatch.accepted", "integrated") : key("swatch.rejected", "integrated, not accepted"),
        key("stroke.baseline", "baseline"), key("stroke.bound", "bounds")])],
    ions.length && el("table.ions",
      el("tr", el("th", "Ion"), ["Area", "Ratio", "Expected"].map((name) => el("th.n", name)), el("th")),
      ions.map(([name, area, ratio, expected, verdict]) => el("tr",
        el("td", el(`i.stroke.${styles.get(name) ?? "absent"}`), name),
        [area, ratio, expected].map((text) => el("td.n", text)),
        el("td", verdict.startsWith("✕") ? el("span.tag.warn", verdict) : verdict)))),
  ];
}

// Its own findings, and those of its injection, its standards and its curve.
function findingsOf(sample, target, rows, set) {
  const names = [target.name, target.peak, "", ...target.standards];
  return rows.filter(([, , of, analyte, , , ofSet]) =>
    of ? of === sample.name && names.includes(analyte) : analyte === target.curveOf && ofSet === set);
}

function quality(batch, findings) {
  const passed = findings.filter(([, outcome]) => outcome === "pass");
  const others = findings.filter(([, outcome]) => outcome !== "pass");
  return findings.length && [
    el("h3", "Quality control"),
    others.length && findingTable(batch, others, true),
    passed.length && el("details.remark", el("summary", `✓ ${passed.length} passed`), findingTable(batch, passed, true)),
  ];
}

async function contentOf(id) {
  const [n, t] = id.split("-").slice(1);
  const [batch, data, own, general] = await Promise.all(
    [recordOf("batch"), block(`results-${n}`), recordOf(`findings-${n}`), recordOf("findings-batch")]);
  const sample = batch.samples[n], target = batch.targets[t], result = data.record[id];
  // An isomer shows the peak of its group.
  const peak = data.record[`result-${n}-${batch.targets.findIndex(({ name }) => name === target.peak)}`];
  const chart = peak.traces?.length && chromatogram(`${target.label} in ${sample.name}`, peak, data.series);
  return el("div",
    heading(batch, sample, target, result, n),
    result.doubts.map(([code, text, , isOpen]) => el("p.remark",
      el(`span.tag.${isOpen ? "warn" : "edited"}`, `${isOpen ? "?" : "✓"} ${code}`), " ", text)),
    result.notes.map((note) => el("p.remark", note)),
    result.plot ? trusted(result.plot) : peakEvidence(peak, chart),
    result.technique && trusted(result.technique),
    quality(batch, findingsOf(sample, target, [...own, ...general], result.set)),
    result.place && [el("h3", el("a", { href: `#${result.curve}` }, "On the curve")),
      placeOnCurve(batch.curves[result.curve], result.place)],
    el("h3", "Derivation"),
    el("table.derivation", result.lines.map(([step, text, source]) =>
      el("tr", el("th", { scope: "row" }, step), el("td", text, source && el("code", source))))),
    result.measures.length && factList(result.measures),
    editor(sample, target, peak, chart, result.doubts));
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
  focusCell(cell);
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

addEventListener("hashchange", followAddress);
addEventListener("DOMContentLoaded", followAddress);
addEventListener("keydown", (event) => event.key === "Escape" && chosen && closePanel());
