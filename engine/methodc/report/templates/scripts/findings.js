// A rule's findings, listed on demand, the worst first.

const PAGE = 200;

// A finding is [rule, outcome, sample, analyte, message, anchor].
function findingTable(batch, findings, withRule) {
  const labels = new Map(batch.targets.map((target) => [target.name, target.label]));
  const order = Object.keys(batch.outcomes), body = el("tbody"), more = el("button");
  const waiting = [...findings].sort((a, b) => order.indexOf(a[1]) - order.indexOf(b[1]));
  function row([n, outcome, sample, analyte, message, anchor]) {
    const rule = batch.rules[n];
    const subject = [sample, labels.get(analyte) ?? analyte].filter(Boolean).join(" · ") || "Batch";
    const tag = outcome === "warn" && !rule.binding ? el("span.tag.note", `flag ${rule.flag ?? ""}`) :
      el(`span.tag.${outcome}`, batch.outcomes[outcome]);
    return el("tr", el("td", tag), el("td",
      withRule && [el("b", rule.label), el("br")], el("a", { href: `#${anchor}` }, subject), `: ${message}`));
  }
  more.onclick = () => {
    body.append(...waiting.splice(0, PAGE).map(row));
    more.textContent = `Show more (${waiting.length} left)`;
    more.hidden = !waiting.length;
  };
  more.onclick();
  return [el("table.record", body), more];
}

for (const button of document.querySelectorAll("[data-rule]")) {
  const listing = el("tr.listing");
  button.onclick = async () => {
    const isOpening = button.getAttribute("aria-expanded") === "false";
    button.setAttribute("aria-expanded", isOpening);
    listing.hidden = !isOpening;
    if (listing.isConnected) return;
    button.closest("tr").after(listing);
    const batch = await recordOf("batch");
    const homes = ["batch", ...batch.samples.keys()];
    const all = (await Promise.all(homes.map((home) => recordOf(`findings-${home}`)))).flat();
    const own = all.filter(([rule]) => rule === Number(button.dataset.rule));
    listing.append(el("td", { colspan: 6 }, findingTable(batch, own, false)));
  };
}
