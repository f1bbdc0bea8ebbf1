// The report's grid of chromatograms, drawn when it is first in sight.

async function drawTiles() {
  const choice = byId("tiles-of").value, [across, number] = choice.split("-"), batch = await recordOf("batch");
  const all = async (wanted) => (await Promise.all(wanted)).filter(Boolean);
  const isCompound = across === "target";
  let tiles;
  if (isCompound) {
    const results = await all(batch.samples.map((_, n) => storedResult(batch, n, Number(number))));
    tiles = compoundTiles(batch, results, byId("one-scale").checked);
  } else {
    const results = await all(batch.targets.map((target, t) => hasOwnPeak(target, t) && storedResult(batch, Number(number), t)));
    const standards = batch.targets.map((target, t) => target.standard !== null && storedResult(batch, target.standard, t));
    tiles = sampleTiles(batch, results, await Promise.all(standards));
  }
  if (choice !== byId("tiles-of").value) return; // another was chosen meanwhile
  byId("one-scale").disabled = !isCompound;
  byId("tiles").replaceChildren(...tiles);
}

if (byId("tiles-of")) {
  byId("tiles-of").onchange = byId("one-scale").onchange = drawTiles;
  byId("tiles-key").append(tileLegend());
  byId("tiles").onclick = (event) => {
    const picked = event.target.closest(".tile");
    if (!picked) return;
    byId("tiles").querySelector("[aria-current]")?.removeAttribute("aria-current");
    picked.setAttribute("aria-current", "true");
    picked.focus();
    choose(byId(picked.dataset.id));
  };
  new IntersectionObserver(([{ isIntersecting }], observer) => {
    if (isIntersecting) drawTiles().then(() => observer.disconnect());
  }, { rootMargin: "200px" }).observe(byId("tiles"));
}
