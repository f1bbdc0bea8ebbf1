// For paper: the table of results cut into parts that fit, and a certificate for each sample.

const MOST_COLUMNS = 7;
const MOST_IN_FULL_SIZE = 32, MOST_IN_TWO_LISTS = 100; // rows that fit a certificate's page

function evenParts(items, count) {
  const size = Math.ceil(items.length / count);
  return Array.from({ length: count }, (_, n) => items.slice(n * size, (n + 1) * size));
}

function copyOf(cell) {
  const copied = cell.cloneNode(true);
  for (const name of ["id", "hidden", "tabindex", "colspan"]) copied.removeAttribute(name);
  copied.querySelector("button")?.replaceWith(nameOf(cell));
  return copied;
}

// Whatever is filtered on the screen, the paper has every row.
addEventListener("beforeprint", () => {
  const all = [...headers.keys()].slice(1);
  const wanted = all.filter((n) => !headers[n].matches(".standard"));
  const columns = wanted.length ? wanted : all;
  const table = (part) => el("table.printed",
    el("thead", el("tr", [0, ...part].map((n) => copyOf(headers[n])))),
    groups.map((group) => el("tbody",
      el("tr.group", el("th", { colspan: part.length + 1 }, group.body.rows[0].textContent)),
      group.rows.map((row) => el("tr", [0, ...part].map((n) => copyOf(row.cells[n])))))));
  byId("printed-results").replaceChildren(el("div",
    evenParts(columns, Math.ceil(columns.length / MOST_COLUMNS)).map(table),
    columns.length < all.length && el("p.quiet", "Calibration and tune runs are left out of this table.")));
  document.body.classList.add("paged");
});

addEventListener("afterprint", () => {
  byId("printed-results").replaceChildren();
  document.body.classList.remove("paged", "certifying");
});

function certificateList(batch, entries, unit, isNarrow) {
  const marks = { fail: "✕ ", warn: "▲ " };
  const titles = [`Result${unit && `, ${unit}`}`, "±", !isNarrow && "DL", "RL"].filter(Boolean);
  return el("table",
    el("thead", el("tr", el("th", "Analyte"), titles.map((title) => el("th.n", title)), el("th", "Notes"))),
    entries.map(({ target, result, doubt, notes }) => el("tr",
      el("td", target.label),
      el("td.n", result.number && el("b", result.number),
        result.status === "not_detected" ? " ND" : result.status !== "detected" && ` ${batch.statuses[result.status]}`,
        result.unit !== unit && el("small", ` ${result.unit || (result.number && "no unit")}`)),
      [result.spread, ...result.limits.slice(isNarrow ? 1 : 0)].map((text) => el("td.n", text)),
      el("td", marks[doubt], result.doubted && "?", result.edited && "✎", result.basis && "†", flagsOf(result), notes.map((n) => ` (${n})`)))));
}

async function certificate(batch, sample, n) {
  const results = await recordOf(`results-${n}`), notes = [];
  const noteNumber = (note) => notes.indexOf(note) + 1 || notes.push(note);
  const entries = batch.targets.flatMap((target, t) => {
    const result = results[`result-${n}-${t}`];
    if (!target.certified || !result) return [];
    const cell = byId(`result-${n}-${t}`);
    const marks = [cell.parentNode.cells[0], headers[cell.cellIndex]].map((head) => head.querySelector(".doubt .tag"));
    const doubt = ["fail", "warn"].find((outcome) =>
      result.broken === outcome || marks.some((mark) => mark?.classList.contains(outcome)));
    const said = sample.error ? [] : result.doubts.map(([, text]) => text);
    if (result.status === "error" && !sample.error) said.push(...result.notes);
    return [{ target, result, doubt, notes: said.map(noteNumber) }];
  });
  const units = entries.map(({ result }) => result.unit);
  const count = (unit) => units.filter((other) => other === unit).length;
  const unit = [...new Set(units)].sort((a, b) => count(b) - count(a))[0] ?? "";
  const lists = 1 + (entries.length > MOST_IN_FULL_SIZE) + (entries.length > MOST_IN_TWO_LISTS);
  const used = new Set(entries.flatMap(({ result }) => result.flags));
  const key = [...byId("legend").querySelectorAll("[data-flag]")].filter((term) => used.has(term.dataset.flag));
  const verdict = document.querySelector("#verdict .banner");
  return el("article.certificate",
    el("p.quiet", "Certificate of analysis"), el("h1", sample.name),
    sample.simulated && el("p.banner.simulated", el("b", "This run is simulated."), " No instrument measured it."),
    factList([["Method", `${batch.method.label} ${batch.method.version}`], ...sample.facts]),
    el("p", { class: verdict.className }, el("b", verdict.querySelector("h2").textContent), ". ", verdict.querySelector("p").textContent),
    [sample.error, ...sample.notes].filter(Boolean).map((note) => el("p.remark", note)),
    el(`div.lists.of-${lists}`,
      evenParts(entries, lists).map((part) => certificateList(batch, part, unit, lists > 2))),
    el("p.quiet",
      key.map((term) => [el("b", term.textContent), ` ${term.nextElementSibling.textContent} · `]),
      notes.map((note, i) => [el("b", `(${i + 1})`), ` ${note} · `]),
      "ND not detected, which is not zero · ± standard uncertainty (k = 1) · DL, RL detection and reporting limit · ",
      "† borrowed or estimated response · ✕ ▲ it, its curve or its run breaks a rule that fails, or warns · ? in doubt, and not yet reviewed · ✎ edited"),
    el("p.quiet", `methodc ${batch.program} · method ${batch.method.hash}`, sample.hash && [el("br"), `Run SHA-256 ${sample.hash}`]),
    [...document.querySelectorAll("#verdict .signed")].map((line) => line.cloneNode(true)),
    el("div.signatures", el("span", "Reviewed by"), el("span", "Date")));
}

byId("print-report").onclick = () => {
  document.body.classList.remove("certifying");
  print();
};
byId("print-certificates").disabled = !matrix.querySelector("thead .real");
byId("print-certificates").onclick = async () => {
  const batch = await recordOf("batch");
  const pages = batch.samples.flatMap((sample, n) => (sample.real ? [certificate(batch, sample, n)] : []));
  byId("certificates").replaceChildren(...(await Promise.all(pages)));
  document.body.classList.add("certifying");
  print();
};
