// Small chromatograms side by side: one compound in all samples, or all compounds in one sample.

const TILE = { width: 380, height: 150 };

const shortCount = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 2 }).format;

function smallChromatogram(description, peak, standard, span, top) {
  const { width, height } = TILE, [low, high] = heightsOf(peak, span, standard);
  const x = axis("", span, 0, 4), y = axis("", top ? [Math.min(low, 0), top] : [low, high], 0.05);
  const chart = canvas(x, y, width, height);
  drawPeak(chart, peak, standard);
  const ticks = x.ticks.filter(([at]) => Math.abs(chart.across(at) - width / 2) < width / 2 - 28);
  return svg("svg", { class: "chart small", role: "img", "aria-label": description, viewBox: `0 0 ${width} ${height + 27}` },
    chart.marks,
    svg("path", { class: "frame", d: `M0 ${height}H${width}${ticks.map(([at]) => `M${chart.across(at)} ${height}v5`).join("")}` }),
    ticks.map(([at, text]) => svg("text", { x: chart.across(at), y: height + 24 }, text)),
    svg("text", { class: "label top", x: 3, y: 18 }, shortCount(top || high)));
}

function tile(batch, shown, { title, standard, span, top }) {
  const { sample, target, result, peak } = shown, isStandard = shown.n === target.standard;
  const tone = result.broken || (result.doubted ? "warn" : "");
  const reading = result.number ? `${result.number} ${result.unit}` : "";
  const status = result.status === "not_detected" ? "ND" : result.status !== "detected" && batch.statuses[result.status];
  return el("button", { class: `tile ${tone}`, "data-id": shown.id, title: `${target.label} in ${sample.name}` },
    el("span.head", el("b", title), el("small", sample.level ?? (sample.type === "sample" ? "" : sample.type))),
    peak.traces.length ?
      smallChromatogram(`${target.label} in ${sample.name}`, peak, isStandard ? null : standard, span ?? spanOf(peak), top) :
      el("span.empty", sample.error ? "The run could not be read" : "No chromatogram"),
    el("span.foot",
      result.broken && (result.broken === "fail" ? "✕ " : "▲ "), result.doubted && [el("span.doubted", "?"), " "],
      result.edited && "✎ ", reading, status && [" ", el("i", status)], flagsOf(result)));
}

// The standard leads, and all share one time axis, so that a drift or a wrong peak stands out.
function compoundTiles(batch, results, isOneScale) {
  const standard = results.find(({ n, target }) => n === target.standard);
  const drawn = results.filter(({ peak }) => peak.traces.length), spans = drawn.map(({ peak }) => spanOf(peak));
  const span = [Math.min(...spans.map(([from]) => from)), Math.max(...spans.map(([, to]) => to))];
  const top = isOneScale && Math.max(...drawn.map(({ peak }) => heightsOf(peak, span)[1]));
  return [standard, ...results.filter((shown) => shown !== standard)].filter(Boolean).map((shown) =>
    tile(batch, shown, { title: `${shown === standard ? "★ " : ""}${shown.sample.name}`, standard: standard?.peak, span, top }));
}

// `standards` has each target's result in its standard, by the target's number.
function sampleTiles(batch, results, standards) {
  return results.map((shown) => tile(batch, shown, { title: shown.target.label, standard: standards[shown.t]?.peak }));
}

const hasOwnPeak = (target, t) => target.kind !== "total" && target.peakNumber === t;

const tileLegend = () => el("span.legend.remark",
  legendKey("stroke.s0", "first ion"), legendKey("stroke.standard", "the standard ★, scaled"),
  legendKey("swatch.accepted", "integrated"), legendKey("swatch.rejected", "not accepted"), legendKey("swatch.window", "window"));
