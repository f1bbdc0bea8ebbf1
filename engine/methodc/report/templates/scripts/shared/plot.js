// Axes and marks, in the frame and the styles of templates/chart.html.

const WIDTH = 600;
const MARGINS = { left: 100, top: 14, right: 30, bottom: 66 };

const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function axis(title, values, margin, mostTicks = 6) {
  const known = values.filter(Number.isFinite);
  let low = known.reduce((a, b) => Math.min(a, b), known[0] ?? 0);
  let high = known.reduce((a, b) => Math.max(a, b), low);
  if (high - low <= 1e-9 * Math.abs(high)) high = low + (Math.abs(low) / 10 || 1);
  [low, high] = [low - margin * (high - low), high + margin * (high - low)];
  const least = (high - low) / mostTicks, decade = 10 ** Math.floor(Math.log10(least));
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

// The points that are in sight, and of many on one step across only the lowest and the highest.
function inSight(points, x, steps) {
  const first = points.findIndex(([at]) => at >= x.low), last = points.findLastIndex(([at]) => at <= x.high);
  const seen = first < 0 ? [] : points.slice(Math.max(first - 1, 0), last + 2);
  const size = Math.floor(seen.length / steps), kept = [];
  if (size < 3) return seen;
  for (let from = 0; from < seen.length; from += size) {
    const some = seen.slice(from, from + size), known = some.filter(([, value]) => Number.isFinite(value));
    const ends = [(a, b) => (b[1] < a[1] ? b : a), (a, b) => (b[1] > a[1] ? b : a)]
      .map((pick) => known.reduce(pick, known[0] ?? some[0]));
    kept.push(...some.filter((point) => ends.includes(point) || (known.length < some.length && point === some.at(-1))));
  }
  return kept;
}

// A plotting area with no frame.
function canvas(x, y, width, height) {
  const clamp = (at) => Math.round(10 * Math.max(-1e6, Math.min(1e6, at))) / 10;
  const across = (value) => clamp((width * (value - x.low)) / (x.high - x.low));
  const down = (value) => clamp((height * (y.high - value)) / (y.high - y.low));
  const marks = svg("svg", { width, height });
  const mark = (style, d) => marks.appendChild(svg("path", { class: style, d }));
  // A scan that was not acquired leaves a gap.
  const step = ([a, b], i, all) => !Number.isFinite(b) ? "" :
    `${Number.isFinite(all[i - 1]?.[1]) ? "L" : "M"}${across(a)} ${down(b)}h0`;
  const path = (style, points) => mark(style, points.map(step).join(""));
  return {
    x, y, width, height, marks, across, down, path,
    trace: (style, points) => path(`line ${style}`, inSight(points, x, width)),
    band: (style, from, to) => mark(style, `M${across(from)} 0V${height}H${across(to)}V0z`),
    symbol: (style, a, b, shape) => mark(style, `M${across(a)} ${down(b)}${shape}`),
  };
}

function plot(description, x, y, height, width = WIDTH) {
  const chart = canvas(x, y, width, height), { across, down } = chart, { left, top, right, bottom } = MARGINS;
  const ticks = x.ticks.map(([at]) => `M${across(at)} ${height}v8`).join("") +
    y.ticks.map(([at]) => `M0 ${down(at)}h-8`).join("");
  const viewBox = `${-left} ${-top} ${width + left + right} ${height + top + bottom}`;
  const node = svg("svg", { class: "chart", role: "img", "aria-label": description, viewBox }, chart.marks,
    svg("path", { class: "frame", d: `M0 0V${height}H${width}${ticks}` }),
    x.ticks.map(([at, text]) => svg("text", { x: across(at), y: height + 31 }, text)),
    svg("text", { x: width / 2, y: height + 59 }, x.caption),
    svg("g", { class: "y", transform: "translate(-12 7)" },
      y.ticks.map(([at, text]) => svg("text", { y: down(at) }, text))),
    svg("text", { transform: "rotate(-90)", x: -height / 2, y: -78 }, y.caption));
  // The values under the pointer, kept within the axes.
  function at(event) {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(node.getScreenCTM().inverse());
    const share = (part) => Math.max(0, Math.min(1, part));
    return [x.low + share(point.x / width) * (x.high - x.low), y.high - share(point.y / height) * (y.high - y.low)];
  }
  return { ...chart, node, at };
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
