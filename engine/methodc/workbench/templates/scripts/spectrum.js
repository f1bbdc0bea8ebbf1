// A spectrum, with a library's spectrum or a method's ions mirrored under it.

const MOST_LABELS = 24,
  LEAST_LABELLED = 0.04;

// `lines` and `mirrored` are [m/z, height, name]. `picked` is called with the name of a line.
function spectrumPlot(lines, mirrored, picked) {
  // Transitions often share a product, so they stand side by side.
  const names = [...new Set([...lines, ...mirrored].map(([, , name]) => name))],
    areTransitions = names.some((name) => name.includes(">"));
  if (areTransitions)
    [lines, mirrored] = [lines, mirrored].map((some) =>
      some.map(([, height, name]) => [10 * names.indexOf(name), height, name]),
    );
  const top = (some) => Math.max(...some.map(([, height]) => height), 1e-300),
    masses = [...lines, ...mirrored].map(([mz]) => mz);
  const scaled = (some, sign) => some.map(([mz, height, name]) => [mz, (sign * 100 * height) / top(some), name]);
  const own = scaled(lines, 1),
    other = scaled(mirrored, -1);
  const home = masses.length ? [Math.min(...masses) - 8, Math.max(...masses) + 8] : [0, 100];
  const seen = (some, span) => some.filter(([mz]) => within(mz, span));

  function drawLines(chart, some, style, lift) {
    const shown = seen(some, picture.span),
      taken = [];
    chart.marks.append(
      svg("path", {
        class: `line sticks ${style}`,
        d: shown.map(([mz, height]) => `M${chart.across(mz)} ${chart.down(0)}V${chart.down(height)}`).join(""),
      }),
    );
    const tallest = Math.max(...shown.map(([, height]) => Math.abs(height)));
    const isZoomed = picture.span[1] - picture.span[0] < 30;
    for (const [mz, height, name] of shown.toSorted((a, b) => Math.abs(b[1]) - Math.abs(a[1]))) {
      const text =
        isZoomed && /^\d+$/.test(name) && !Number.isInteger(mz) ? mz.toFixed((mz * 20) % 1 > 1e-3 ? 4 : 2) : name;
      if (
        Math.abs(height) < LEAST_LABELLED * tallest ||
        taken.length === MOST_LABELS ||
        taken.some(([at, length]) => Math.abs(chart.across(mz) - at) < 7 * (length + text.length))
      )
        continue;
      taken.push([chart.across(mz), text.length]);
      labelOn(chart, "", mz, height, text, lift);
    }
  }

  const picture = viewport({
    description: "Spectrum",
    across: areTransitions ? "" : "m/z",
    up: "% of base peak",
    home,
    heights: (span) => [
      1.2 * Math.min(...seen(other, span).map(([, h]) => h), 0),
      1.12 * Math.max(...seen(own, span).map(([, h]) => h), 0.1),
    ],
    draw(chart) {
      chart.path(
        "line axis",
        picture.span.map((mz) => [mz, 0]),
      );
      drawLines(chart, own, "s0", 8);
      drawLines(chart, other, "s1", -24);
    },
    click(at, _, chart) {
      const near = own.filter(([mz]) => unitsApart(chart, at, [mz]) < NEAR);
      if (near.length) picked?.(near.reduce((a, b) => (b[1] > a[1] ? b : a))[2]);
    },
  });
  return picture.node;
}

// An ion with no declared abundance is drawn at full height.
const linesOfIons = (ions) =>
  ions.filter(([mz]) => mz).map(([mz, abundance, name]) => [mz, abundance ?? ions[0][1] ?? 100, name]);
