// A rule's findings, listed on demand.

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
