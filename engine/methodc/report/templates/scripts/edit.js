// A ready line for the edits table. The report itself changes nothing.

const EDIT_HEADER = "sample,analyte,action,start (min),end (min),who,why";
const BASELINES = { drop: "Dropped", level: "Level", valley: "End to end" };
let analyst = "";

const quoted = (text) => (/[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
// A spreadsheet would take a pasted cell that starts like a formula for one.
const asCell = (text) => quoted(/^[=+\-@]/.test(text) ? `'${text}` : text);

function actionsFor(sample, target, result, chart) {
  if (sample.error || target.kind === "total") return [];
  const hasPeak = ["detected", "not_confirmed"].includes(result.status);
  return [
    chart && "bounds",
    (target.form === "judged_peaks" || result.status === "not_confirmed") && "accept",
    hasPeak && "reject",
    sample.type === "calibration" && target.curve && target.curveOf === target.name && "exclude",
  ].filter(Boolean);
}

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // Some browsers keep the clipboard API from a page that was opened from a file.
    const focused = document.activeElement, holder = el("textarea", text);
    focused.after(holder);
    holder.select();
    const isCopied = document.execCommand("copy");
    holder.remove();
    focused.focus();
    return isCopied;
  }
}

function dragBounds(chart, choose) {
  let from = null, band = null;
  chart.node.classList.add("draggable");
  chart.node.onpointerdown = (event) => {
    from = chart.at(event)[0];
    chart.node.setPointerCapture(event.pointerId);
  };
  chart.node.onpointermove = (event) => {
    if (from === null) return;
    const span = [from, chart.at(event)[0]].sort((a, b) => a - b);
    band?.remove();
    band = chart.band("chosen", ...span);
    choose(span);
  };
  chart.node.onlostpointercapture = () => (from = null);
}

function editor(sample, target, result, chart, doubts) {
  const options = [
    ...actionsFor(sample, target, result, chart).map((name) => el("option", name)),
    ...doubts.filter(([, , stamp, isOpen]) => stamp && isOpen)
      .map(([code, , stamp]) => el("option", { value: `reviewed ${stamp}` }, `reviewed: ${code}`))];
  if (!options.length) return null;
  const action = el("select", { id: "edit-action" }, options);
  const baseline = el("select", { id: "edit-baseline" },
    Object.entries(BASELINES).map(([value, text]) => el("option", { value }, text)));
  // The baseline is written in the action, so the line is right under any heading.
  const written = () => (action.value === "bounds" ? `bounds ${baseline.value}` : action.value);
  const isReview = () => action.value.startsWith("reviewed");
  const [start, end] = ["start", "end"].map((name) =>
    el("input", { id: `edit-${name}`, type: "number", step: "any", min: 0 }));
  const who = el("input", { id: "edit-who", value: analyst }), why = el("input", { id: "edit-why" });
  const line = el("input", { id: "edit-line", readonly: "" }), said = el("small", { role: "status" });
  const buttons = [["csv", "Copy line"], ["cells", "Copy for a spreadsheet"]]
    .map(([id, text]) => el("button", { id: `copy-${id}` }, text));
  const setTimes = (times) => ([start.value, end.value] = times.map((time) => time.toFixed(4)));
  const isTimed = () =>
    action.value === "bounds" || (target.form === "judged_peaks" && action.value !== "exclude" && !isReview());
  // Each time carries its unit, so the line is right under any heading.
  const times = () => [start, end].map(({ value }) =>
    isTimed() && value ? `${Number(value).toFixed(4)} min` : "");
  const fields = () =>
    [sample.name, isReview() ? target.name : target.peak, written(), ...times(), who.value.trim(), why.value.trim()];
  function update() {
    analyst = who.value;
    start.disabled = end.disabled = !isTimed();
    baseline.disabled = action.value !== "bounds";
    line.value = fields().map(quoted).join(",");
    const isOrdered = start.value && Number(start.value) < Number(end.value);
    const needsTimes = isTimed() && (action.value !== "reject" || start.value || end.value);
    const lack = needsTimes && !isOrdered ? "Give a start, and an end after it." :
      fields().slice(-2).includes("") ? "An edit needs who and why." : "";
    said.textContent = lack;
  }
  async function copyAs(text) {
    update();
    const lack = said.textContent;
    said.textContent = (await copy(text)) ? `Copied. ${lack}` : "Select the line and copy it.";
  }
  buttons[0].onclick = () => copyAs(fields().map(quoted).join(","));
  buttons[1].onclick = () => copyAs(fields().map(asCell).join("\t"));
  if (chart) {
    if (result.bounds) setTimes(result.bounds.map((time) => time / 60));
    dragBounds(chart, (span) => {
      action.value = "bounds";
      setTimes(span);
      update();
    });
  }
  const form = el("div.editor",
    el("label", "Action", action), el("label", "Start, min", start), el("label", "End, min", end),
    el("label", "Baseline", baseline), el("label", "Who", who), el("label.wide", "Why", why),
    el("label.whole", EDIT_HEADER, line),
    el("div.whole.tools", buttons, said));
  form.oninput = update;
  update();
  const help = `${chart ? "Drag across the chromatogram to set bounds. " : ""}Add the line to edits.csv, beside the sequence, and run again. methodc review does both for you.`;
  return [el("h3", "Edit"), el("p.quiet", help), form];
}
