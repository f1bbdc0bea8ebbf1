// What there is to show of one result: its value, doubts, ions, findings, curve and derivation.

const PAGE = 200;

// `record` holds results by their ids, and `series` reads the traces that they point to.
function shownResult(batch, n, t, record, series) {
  const id = `result-${n}-${t}`, target = batch.targets[t], result = record[id];
  const stored = record[`result-${n}-${target.peakNumber}`];
  return result && { id, n, t, sample: batch.samples[n], target, result, stored, peak: peakOf(stored, series) };
}

function valueOf(batch, { sample, result }) {
  return el("div.value",
    result.number && [el("b", result.number), result.spread && ` ± ${result.spread}`, ` ${result.unit} `],
    result.basis && el("small", `(${result.basis}) `),
    result.status !== "detected" && el(`span.status.${result.status}`, batch.statuses[result.status]),
    flagsOf(result), " ",
    result.edited && el("a.tag.edited", { href: "#edits" }, "✎ edited"), " ",
    sample.simulated && el("span.tag.simulated", "simulated"));
}

const remarksOn = (result) => [
  result.doubts.map(([code, text, , isOpen]) => el("p.remark",
    el(`span.tag.${isOpen ? "warn" : "edited"}`, `${isOpen ? "?" : "✓"} ${code}`), " ", text)),
  result.notes.map((note) => el("p.remark", note))];

const legendKey = (style, text) => [el("span", el(`i.${style}`), text), " "];

function peakLegend(peak, listed) {
  return el("p.remark.legend",
    peak.traces.filter(({ name }) => !listed.includes(name)).map(({ name, style }) => legendKey(`stroke.${style}`, name)),
    peak.window && legendKey("swatch.window", "search window"),
    peak.counted.length && legendKey("swatch.accepted", "counted"),
    peak.bounds && [
      peak.accepted ? legendKey("swatch.accepted", "integrated") : legendKey("swatch.rejected", "integrated, not accepted"),
      legendKey("stroke.baseline", "baseline"), legendKey("stroke.bound", "bounds")]);
}

function ionTable(peak) {
  const styles = new Map(peak.traces.map(({ name, style }) => [name, style]));
  return peak.ions.length && el("table.ions",
    el("tr", el("th", "Ion"), ["Area", "Ratio", "Expected"].map((name) => el("th.n", name)), el("th")),
    peak.ions.map(([name, area, ratio, expected, verdict]) => el("tr",
      el("td", el(`i.stroke.${styles.get(name) ?? "absent"}`), name),
      [area, ratio, expected].map((text) => el("td.n", text)),
      el("td", verdict.startsWith("✕") ? el("span.tag.warn", verdict) : verdict))));
}

// The worst come first. A finding is [rule, outcome, sample, analyte, message, anchor, set, review].
function findingTable(batch, findings, withRule) {
  const labels = new Map(batch.targets.map((target) => [target.name, target.label]));
  const order = Object.keys(batch.outcomes), body = el("tbody"), more = el("button");
  const waiting = [...findings].sort((a, b) => order.indexOf(a[1]) - order.indexOf(b[1]));
  function row([n, outcome, sample, analyte, message, anchor, , review]) {
    const rule = batch.rules[n];
    const subject = [sample, labels.get(analyte) ?? analyte].filter(Boolean).join(" · ") || "Batch";
    const tag = outcome === "warn" && !rule.binding ? el("span.tag.note", `flag ${rule.flag ?? ""}`) :
      el(`span.tag.${outcome}`, batch.outcomes[outcome]);
    return el("tr", el("td", tag), el("td",
      withRule && [el("b", rule.label), el("br")], el("a", { href: `#${anchor}` }, subject), message && `: ${message}`,
      review && el("small", ` Reviewed by ${review}.`)));
  }
  more.onclick = () => {
    body.append(...waiting.splice(0, PAGE).map(row));
    more.textContent = `Show more (${waiting.length} left)`;
    more.hidden = !waiting.length;
  };
  more.onclick();
  return [el("table.record", body), more];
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

// All that stands under the peak. `findings` are those of its sample, and those of no sample.
function workingOf(batch, { sample, target, result }, findings) {
  return [
    result.technique && trusted(result.technique),
    quality(batch, findingsOf(sample, target, findings, result.set)),
    result.place && [el("h3", el("a", { href: `#${result.curve}` }, "On the curve")),
      placeOnCurve(batch.curves[result.curve], result.place)],
    el("h3", "Derivation"),
    el("table.derivation", result.lines.map(([step, text, source]) =>
      el("tr", el("th", { scope: "row" }, step), el("td", text, source && el("code", source))))),
    result.measures.length && factList(result.measures),
  ];
}
