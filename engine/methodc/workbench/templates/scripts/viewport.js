// A plot that fills its box, and can be zoomed and moved.

const UNITS_PER_PIXEL = 1.7; // the shared styles are made for plots drawn at about this scale
const NEAR = 14; // units, within which the pointer takes hold of a mark

// `heights(span)` gives the range to show, and `draw(chart)` the marks. `grab(at, chart)` may take
// over a drag by returning { cursor, move, drop }; any other drag zooms. `click(at, event)` is optional.
function viewport({ description, across, up, home, limits, heights, draw, grab, click }) {
  const holder = el("div.drawing"),
    readout = el("output.readout");
  let span = home,
    magnified = 1,
    chart = null,
    frozen = null,
    zooming = null,
    isWaiting = false;
  const zoomButtons = el(
    "div.zoom",
    button("+", () => zoom(0.6), { title: "Zoom in" }),
    button("−", () => zoom(1 / 0.6), { title: "Zoom out" }),
    button("↺", reset, { title: "Back to the first view" }),
  );
  const node = el("div.viewport", holder, readout, zoomButtons);

  function paint() {
    isWaiting = false;
    const { left, top, right, bottom } = MARGINS;
    const width = holder.clientWidth * UNITS_PER_PIXEL - left - right,
      height = holder.clientHeight * UNITS_PER_PIXEL - top - bottom;
    if (width < 50 || height < 30) return;
    const [low, high] = frozen ?? heights(span);
    const y = axis(up, [low / magnified, low / magnified + (high - low) / magnified], 0.06, Math.max(height / 70, 3));
    chart = plot(
      description,
      { ...axis(across, span, 0, width / 110), ...(!across && { ticks: [] }) },
      y,
      height,
      width,
    );
    draw(chart);
    if (zooming) chart.band("chosen", ...zooming);
    holder.replaceChildren(chart.node);
  }

  function redraw() {
    if (!isWaiting) requestAnimationFrame(paint);
    isWaiting = true;
  }

  function show([from, to]) {
    const [least, most] = limits?.() ?? home,
      width = Math.min(Math.max(to - from, 1e-5 * (most - least)), most - least);
    from = Math.max(least, Math.min(from, most - width));
    span = [from, from + width];
    redraw();
  }

  function zoom(factor, centre = (span[0] + span[1]) / 2) {
    show(span.map((end) => centre + factor * (end - centre)));
  }

  function reset() {
    magnified = 1;
    show(home);
  }

  function dragOf(event, from) {
    const start = span,
      perPixel = ((span[1] - span[0]) * UNITS_PER_PIXEL) / chart.width;
    if (event.shiftKey || event.button === 1) {
      return { move: (_, { clientX }) => show(start.map((end) => end - (clientX - event.clientX) * perPixel)) };
    }
    return (
      grab?.(from, chart) ?? {
        move: ([to]) => (zooming = [from[0], to].sort((a, b) => a - b)),
        drop: () => show(zooming),
      }
    );
  }

  holder.onpointerdown = (down) => {
    if (!chart || down.button === 2) return;
    down.preventDefault();
    document.activeElement?.blur();
    const from = chart.at(down),
      drag = dragOf(down, from);
    let isDragging = false;
    frozen = down.shiftKey ? null : heights(span);
    holder.setPointerCapture(down.pointerId);
    holder.onpointermove = (event) => {
      isDragging ||= Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > 3;
      if (isDragging) drag.move(chart.at(event), event);
      if (isDragging) redraw();
    };
    holder.onpointerup = holder.onpointercancel = (event) => {
      holder.onpointermove = hover;
      holder.onpointerup = holder.onpointercancel = frozen = null;
      if (isDragging) drag.drop?.();
      else if (event.type === "pointerup") click?.(from, event, chart);
      zooming = null;
      redraw();
    };
  };
  const hover = (event) => (holder.style.cursor = (chart && grab?.(chart.at(event), chart)?.cursor) || "crosshair");
  holder.onpointermove = hover;
  holder.ondblclick = reset;
  holder.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const factor = 1.25 ** Math.sign(event.deltaY || event.deltaX);
      if (event.shiftKey) magnified = Math.max(magnified / factor, 0.05);
      if (chart) event.shiftKey ? redraw() : zoom(factor, chart.at(event)[0]);
    },
    { passive: false },
  );
  new ResizeObserver(paint).observe(holder);

  return {
    node,
    readout,
    redraw,
    show,
    get span() {
      return span;
    },
    rehome(to) {
      home = to;
      reset();
    },
  };
}

const unitsApart = (chart, [x, y], [a, b]) =>
  Math.hypot(chart.across(x) - chart.across(a), b === undefined ? 0 : chart.down(y) - chart.down(b));

function labelOn(chart, style, x, y, text, lift = 10) {
  const down = Math.max(Math.min(chart.down(y) - lift, chart.height - 4), 18);
  chart.marks.append(svg("text", { class: `label ${style}`, x: chart.across(x), y: down }, text));
}

// A triangle over a peak, or at the top of the plot if the peak is cut off.
function markerAt(chart, time, height) {
  return [
    time,
    Math.min(
      height + ((chart.y.high - chart.y.low) * 20) / chart.height,
      chart.y.high - ((chart.y.high - chart.y.low) * 12) / chart.height,
    ),
  ];
}

const drawMarker = (chart, style, at) => chart.symbol(`marker ${style}`, ...at, "m-10-9h20l-10 18z");
