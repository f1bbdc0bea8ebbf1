// A sequence as a table to fill in. Enter and the arrow keys move down a column, Ctrl+D copies
// the cell above, and cells pasted from Excel go where they would there.

// `sheet` has titles, rows, columns, types, levels and addable titles. It is changed in place.
// Only a new one, which has `hints`, can leave a run out.
function sequenceSheet(sheet, changed) {
  const node = el("div.sheet-editor"),
    { columns } = sheet;
  sheet.leftOut ??= new Set();

  function cell(row, r, c) {
    if (c === columns.file) return el("td.quiet", { title: row[c] }, row[c]);
    const attributes = { "data-row": r, "data-column": c, "aria-label": `${sheet.titles[c]} of row ${r + 1}` };
    const set = (value) => {
      row[c] = value;
      changed();
    };
    if (c !== columns.type)
      return el(
        "td",
        field(
          "input",
          {
            ...attributes,
            ...(c === columns.level && { list: "levels" }),
            ...(c === columns.sample && { class: "name" }),
          },
          row[c],
          set,
        ),
      );
    const types = [...new Set(["", ...sheet.types.filter((type) => type !== "sample" || row[c] === type), row[c]])];
    return el(
      "td",
      choice(
        attributes,
        types.map((type) => [type, type || "sample"]),
        row[c],
        set,
      ),
    );
  }

  function draw() {
    const addable = Object.entries(sheet.addable).filter(
      ([name, title]) => !(name in columns) && !sheet.titles.includes(title),
    );
    const add = (title) => {
      sheet.titles.push(title);
      columns[addable.find(([, each]) => each === title)[0]] = sheet.titles.length - 1;
      sheet.rows.forEach((row) => row.push(""));
      draw();
    };
    const use = (r) => (isUsed) => changed(isUsed ? sheet.leftOut.delete(r) : sheet.leftOut.add(r));
    const scrolled = node.scrollTop;
    refill(
      node,
      el(
        "datalist",
        { id: "levels" },
        sheet.levels.map((value) => el("option", { value })),
      ),
      el(
        "table",
        el(
          "thead",
          el(
            "tr",
            sheet.hints && el("th", "Use"),
            sheet.titles.map((title) => el("th", title)),
            el(
              "th",
              choice(
                { "aria-label": "Add a column" },
                [["", "Add a column…"], ...addable.map(([, title]) => [title, title])],
                "",
                add,
              ),
            ),
          ),
        ),
        el(
          "tbody",
          sheet.rows.map((row, r) =>
            el(
              "tr",
              sheet.hints &&
                el(
                  "td",
                  field("input", { type: "checkbox", "aria-label": `Use row ${r + 1}` }, !sheet.leftOut.has(r), use(r)),
                ),
              row.map((_, c) => cell(row, r, c)),
              el("td.quiet", sheet.hints?.[r]),
            ),
          ),
        ),
      ),
    );
    node.scrollTop = scrolled;
  }

  const at = (r, c) => node.querySelector(`[data-row="${r}"][data-column="${c}"]`);
  const placeOf = ({ dataset }) => [Number(dataset.row), Number(dataset.column)];

  function put(r, c, lines) {
    lines.forEach((cells, down) =>
      cells.forEach((text, across) => {
        if (sheet.rows[r + down]?.[c + across] !== undefined && c + across !== columns.file)
          sheet.rows[r + down][c + across] = text.trim();
      }),
    );
    draw();
    changed();
  }

  node.onkeydown = (event) => {
    if (!event.target.dataset.row) return;
    const [r, c] = placeOf(event.target),
      isCopy = event.ctrlKey && event.key === "d" && r > 0;
    const isFree = !event.target.matches("select, [list]"); // there the arrows choose
    const step = isCopy || event.key === "Enter" ? 1 : isFree && { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    if (isCopy) put(r, c, [[sheet.rows[r - 1][c]]]);
    (at(r + step, c) ?? at(r, c)).focus();
  };
  node.onpaste = (event) => {
    const text = event.clipboardData.getData("text/plain").replace(/\r?\n$/, ""),
      target = document.activeElement;
    if (!target.dataset.row || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    put(
      ...placeOf(target),
      text.split(/\r?\n/).map((line) => line.split("\t")),
    );
  };
  draw();
  return { node, draw };
}

const filledIn = (sheet) => ({ titles: sheet.titles, rows: sheet.rows.filter((_, r) => !sheet.leftOut.has(r)) });
