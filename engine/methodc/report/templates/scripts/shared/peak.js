// A peak with its window, bounds and baseline. Times are in minutes.

const HEADROOM = 1.6; // a taller neighbour is cut off here, so that the peak itself can be judged
const LEAST_OF_STANDARD = 0.005;

const inMinutes = (times) => times?.map((time) => time / 60);
const within = (time, [from, to]) => time >= from && time <= to;
const known = (points) => points.filter(([, value]) => Number.isFinite(value));
const topOf = (points) => points.reduce((most, [, value]) => (value > most ? value : most), 0);

function pointsOf(series, times, values) {
  const heights = series(values);
  return inMinutes(series(times)).map((time, i) => [time, heights[i]]);
}

// Reads what views/panel/peaks.py packed.
function peakOf(stored, series) {
  return {
    traces: (stored?.traces ?? []).map(([name, style, ...at]) => ({ name, style, points: pointsOf(series, ...at) })),
    ions: stored?.ions ?? [],
    window: inMinutes(stored?.window),
    bounds: inMinutes(stored?.bounds),
    baseline: stored?.bounds && pointsOf(series, ...stored.baseline),
    riders: (stored?.riders ?? []).map(inMinutes),
    counted: (stored?.counted ?? []).map(([from, to, first, last]) => [[from / 60, first], [to / 60, last]]),
    accepted: stored?.accepted,
  };
}

function heightAt(points, time) {
  const next = points.findIndex(([at]) => at >= time);
  if (next <= 0) return points.at(next)[1];
  const [[t0, v0], [t1, v1]] = points.slice(next - 1, next + 1);
  return v0 + ((v1 - v0) * (time - t0)) / (t1 - t0);
}

function spanOf(peak) {
  const ends = peak.traces.flatMap(({ points }) => [points[0]?.[0], points.at(-1)?.[0]]);
  const times = [...ends, ...(peak.window ?? [])].filter(Number.isFinite);
  return [Math.min(...times), Math.max(...times)];
}

// The lowest and highest counts to show. A high background would flatten the peak, and is left out.
// With no peak, the `standard` keeps a few stray counts from being drawn as if they were one.
function heightsOf(peak, span, standard) {
  const all = peak.traces.flatMap(({ points }) => known(points)).filter(([time]) => within(time, span));
  const lowest = [...all, ...(peak.baseline ?? [])].reduce((least, [, value]) => Math.min(least, value), Infinity);
  const own = peak.bounds ? topOf(all.filter(([time]) => within(time, peak.bounds))) : 0;
  const low = lowest > 0.4 * (own || topOf(all)) && all.length ? lowest : Math.min(lowest, 0);
  if (own > low) return [low, Math.min(topOf(all), low + HEADROOM * (own - low))];
  return [low, Math.max(topOf(all), low + LEAST_OF_STANDARD * topOf(standard?.traces?.[0]?.points ?? []))];
}

function drawPeak(chart, peak, standard) {
  const own = known(peak.traces[0]?.points ?? []), { bounds, baseline } = peak;
  if (peak.window) chart.band("area window", ...peak.window);
  // A peak that was parted by a fit reaches under its neighbours, beyond its bounds.
  function shade(style, floor) {
    const reach = [floor[0][0], floor.at(-1)[0]];
    const inside = own.filter(([t]) => within(t, reach) && !peak.riders.some(([a, b]) => t > a && t < b));
    const [first, last] = reach.map((time) => [time, heightAt(own, time)]);
    chart.path(`area ${style}`, [first, ...inside, last, ...floor.toReversed()]);
  }
  for (const floor of own.length ? peak.counted : []) shade("accepted", floor);
  if (bounds && own.length) {
    shade(peak.accepted ? "accepted" : "rejected", baseline);
    for (const time of bounds) chart.path("line bound", [[time, chart.y.low], [time, chart.y.high]]);
  }
  drawStandard(chart, standard, peak);
  for (const { style, points } of peak.traces.toReversed()) chart.trace(style, points);
  if (bounds) chart.path("line baseline", baseline);
}

// The standard's first ion, scaled to the chart, so that its time and shape can be compared.
function drawStandard(chart, standard, peak) {
  const points = standard?.traces[0]?.points ?? [], { low, high } = chart.y;
  const inside = known(points).filter(([time]) => within(time, standard.bounds ?? standard.window ?? [0, Infinity]));
  const foot = Math.min(...inside.map(([, value]) => value)), top = topOf(inside), floor = peak.baseline?.[0][1] ?? Math.max(low + 0.04 * (high - low), Math.min(0, high));
  const scaled = (value) => floor + (0.8 * (high - floor) * (value - foot)) / (top - foot);
  if (top > foot) chart.trace("standard", points.map(([time, value]) => [time, scaled(value)]));
}

function chromatogram(description, peak) {
  const span = spanOf(peak);
  const chart = plot(description, axis("Time, min", span, 0), axis("Counts", heightsOf(peak, span), 0.04), 260);
  drawPeak(chart, peak);
  return chart;
}
