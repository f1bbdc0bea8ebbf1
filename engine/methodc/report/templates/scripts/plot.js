// Chromatograms and places on a curve, in the frame and the styles of templates/chart.html.

const WIDTH = 600;
const HEADROOM = 1.6; // a taller neighbour is cut off here, so that the peak itself can be judged

const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function axis(title, values, margin) {
  const known = values.filter(Number.isFinite);
  let low = known.reduce((a, b) => Math.min(a, b), known[0] ?? 0);
  let high = known.reduce((a, b) => Math.max(a, b), low);
  if (high - low <= 1e-9 * Math.abs(high)) high = low + (Math.abs(low) / 10 || 1);
  [low, high] = [low - margin * (high - low), high + margin * (high - low)];
  const least = (high - low) / 6, decade = 10 ** Math.floor(Math.log10(least));
  const step = decade * [1, 2, 5, 10].find((m) => m * decade >= least * (1 - 1e-9));
  const largest = Math.max(-low, high);
  const power = largest >= 0.01 && largest < 1e4 ? 0 : 3 * Math.floor(Math.log10(largest) / 3);
  const decimals = Math.max(power - Math.floor(Math.log10(step) + 1e-9), 0), ticks = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) {
    ticks.push([n * step, ((n * step) / 10 ** power).toFixed(decimals)]);
  }
  const raised = [...String(power)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit] ?? "⁻").join("");
  return { low, high, ticks, caption: power ? `${title} (×10${raised})` : title };
}

function plot(description, x, y, height) {
  const clamp = (at) => Math.max(-1e6, Math.min(1e6, at)).toFixed(1);
  const across = (value) => clamp((WIDTH * (value - x.low)) / (x.high - x.low));
  const down = (value) => clamp((height * (y.high - value)) / (y.high - y.low));
  const marks = svg("svg", { width: WIDTH, height });
  const ticks = x.ticks.map(([at]) => `M${across(at)} ${height}v8`).join("") +
    y.ticks.map(([at]) => `M0 ${down(at)}h-8`).join("");
  const viewBox = `-100 -14 ${WIDTH + 130} ${height + 80}`;
  const node = svg("svg", { class: "chart", role: "img", "aria-label": description, viewBox }, marks,
    svg("path", { class: "frame", d: `M0 0V${height}H${WIDTH}${ticks}` }),
    x.ticks.map(([at, text]) => svg("text", { x: across(at), y: height + 31 }, text)),
    svg("text", { x: WIDTH / 2, y: height + 59 }, x.caption),
    svg("g", { class: "y", transform: "translate(-12 7)" },
      y.ticks.map(([at, text]) => svg("text", { y: down(at) }, text))),
    svg("text", { transform: "rotate(-90)", x: -height / 2, y: -78 }, y.caption));
  const mark = (style, d) => marks.appendChild(svg("path", { class: style, d }));
  // A scan that was not acquired leaves a gap.
  const step = ([a, b], i, all) => !Number.isFinite(b) ? "" :
    `${Number.isFinite(all[i - 1]?.[1]) ? "L" : "M"}${across(a)} ${down(b)}h0`;
  return {
    node,
    path: (style, points) => mark(style, points.map(step).join("")),
    band: (style, from, to) => mark(style, `M${across(from)} 0V${height}H${across(to)}V0z`),
    symbol: (style, a, b, shape) => mark(style, `M${across(a)} ${down(b)}${shape}`),
    xAt(event) {
      const point = new DOMPoint(event.clientX, 0).matrixTransform(node.getScreenCTM().inverse());
      return x.low + Math.max(0, Math.min(1, point.x / WIDTH)) * (x.high - x.low);
    },
  };
}

function heightAt(points, time) {
  const next = points.findIndex(([at]) => at >= time);
  if (next <= 0) return points.at(next)[1];
  const [[t0, v0], [t1, v1]] = points.slice(next - 1, next + 1);
  return v0 + ((v1 - v0) * (time - t0)) / (t1 - t0);
}

function chromatogram(description, result, series) {
  const inMinutes = (times) => times?.map((time) => time / 60);
  const pointsOf = (times, values) => {
    const heights = series(values);
    return inMinutes(series(times)).map((time, i) => [time, heights[i]]);
  };
  const traces = result.traces.map(([, style, times, values]) => [style, pointsOf(times, values)]);
  const all = traces.flatMap(([, points]) => points).filter(([, v]) => Number.isFinite(v));
  const span = inMinutes(result.window), bounds = inMinutes(result.bounds);
  const within = (time, [from, to]) => time >= from && time <= to;
  const top = (points) => points.reduce((most, [, value]) => Math.max(most, value), 0);
  const ceiling = (bounds && HEADROOM * top(all.filter(([t]) => within(t, bounds)))) || Infinity;
  const y = axis("Counts", [0, ...all.map(([, value]) => Math.min(value, ceiling))], 0.04);
  const x = axis("Time, min", [...all.map(([time]) => time), ...(span ?? [])], 0);
  const chart = plot(description, x, y, 260);
  if (span) chart.band("area window", ...span);
  const own = traces[0][1].filter(([, value]) => Number.isFinite(value));
  const baseline = bounds && pointsOf(...result.baseline);
  if (bounds && own.length) {
    const riders = result.riders.map(inMinutes);
    // A peak that was parted by a fit reaches under its neighbours, beyond its bounds.
    const reach = [baseline[0][0], baseline.at(-1)[0]];
    const inside = own.filter(([t]) => within(t, reach) && !riders.some(([a, b]) => t > a && t < b));
    const [first, last] = reach.map((time) => [time, heightAt(own, time)]);
    const style = result.accepted ? "area accepted" : "area rejected";
    chart.path(style, [first, ...inside, last, ...[...baseline].reverse()]);
    for (const time of bounds) chart.path("line bound", [[time, y.low], [time, y.high]]);
  }
  for (const [style, points] of traces.reverse()) chart.path(`line ${style}`, points);
  if (bounds) chart.path("line baseline", baseline);
  return chart;
}

function placeOnCurve(curve, [x, y, scale]) {
  const [constant, linear, square] = curve.coefficients;
  const points = curve.points.map(([a, b, used]) => [a, scale * b, used]);
  const used = points.filter((point) => point[2]).map(([a]) => a);
  const low = Math.min(...used), high = Math.max(...used);
  const from = constant ? low : 0;
  const fitted = Array.from({ length: 25 }, (_, n) => from + ((high - from) * n) / 24)
    .map((at) => [at, scale * (constant + at * (linear + at * square))]);
  const across = axis(`Concentration, ${curve.unit}`, [0, x, ...points.map(([a]) => a)], 0.04);
  const up = axis("Response", [0, y, ...[...points, ...fitted].map(([, b]) => b)], 0.08);
  const chart = plot("Its place on the calibration curve", across, up, 180);
  chart.path("line s0", fitted);
  chart.path("line guide", [[across.low, y], [x, y], [x, up.low]]);
  for (const [a, b, isUsed] of points) {
    if (isUsed) chart.symbol("dot s0", a, b, "m-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0");
    else chart.symbol("cross s1", a, b, "m-8-8l16 16m0-16l-16 16");
  }
  chart.symbol("here", x, y, "m0-11l11 11l-11 11l-11-11z");
  const where = x > high ? "above the highest level" : x < low ? "below the lowest level" : "";
  const text = `◇ this result${where && `, ${where}`} · ● calibration points`;
  return [chart.node, el("p.remark", text, scale !== 1 && ", scaled by the estimate")];
}
