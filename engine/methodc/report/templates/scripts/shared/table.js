// Search, sorting, "flagged only" and the keyboard, on the table that the page already holds.

const nameOf = (node) => node.querySelector(".name").textContent;

// Reads what figures.py wrote, such as 12 300 or −1.20×10⁻⁵.
function numberIn(cell) {
  const text = cell.querySelector("b")?.textContent ?? "none";
  return Number(text.replace("×10", "e").normalize("NFKC").replaceAll("−", "-").replace(/\s/g, ""));
}

// `choose` opens a cell. While `isFollowed()`, the arrow keys open each cell that they come to.
function liveTable(choose, isFollowed) {
  const matrix = byId("matrix"), search = byId("search"), flaggedOnly = byId("flagged");
  const headers = [...matrix.tHead.rows[0].cells];
  const groups = [...matrix.tBodies].map((body) => ({ body, rows: [...body.rows].slice(1) }));
  const rows = groups.flatMap((group) => group.rows);
  let tabStop = matrix.querySelector("td[id]");

  function setTabStop(cell) {
    tabStop?.removeAttribute("tabindex");
    tabStop = cell;
    cell?.setAttribute("tabindex", 0);
  }

  function focusCell(cell) {
    setTabStop(cell);
    cell.focus({ preventScroll: true });
    cell.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  // Each word narrows the analytes if it names one, or else the samples.
  function filter() {
    let keptRows = rows, keptColumns = headers.slice(1);
    const has = (text, word) => text.toLowerCase().includes(word);
    const whole = search.value.toLowerCase().trim();
    const isSample = keptColumns.some((header) => nameOf(header).toLowerCase() === whole);
    for (const word of isSample ? [whole] : whole.split(/\s+/).filter(Boolean)) {
      const named = keptRows.filter((row) => has(`${nameOf(row)} ${row.dataset.names}`, word));
      const columns = keptColumns.filter((header) => has(nameOf(header), word));
      if (!isSample && (named.length || !columns.length)) keptRows = named;
      else keptColumns = columns;
    }
    if (flaggedOnly.checked) {
      const doubted = new Set([...matrix.querySelectorAll(".doubt")].map((mark) => mark.parentNode));
      const isFlagged = (row, header) => doubted.has(header) || doubted.has(row.cells[0]) ||
        row.cells[headers.indexOf(header)].classList.contains("flagged");
      keptRows = keptRows.filter((row) => keptColumns.some((header) => isFlagged(row, header)));
      keptColumns = keptColumns.filter((header) => keptRows.some((row) => isFlagged(row, header)));
    }
    const kept = new Set([headers[0], ...keptRows, ...keptColumns]);
    for (const row of rows) row.hidden = !kept.has(row);
    for (const group of groups) group.body.hidden = group.rows.every((row) => row.hidden);
    headers.forEach((header, n) => {
      if (header.hidden === !kept.has(header)) return;
      header.hidden = !header.hidden;
      for (const row of rows) row.cells[n].hidden = header.hidden;
    });
    byId("shown").textContent = kept.size > rows.length + headers.length - 1 ? "" :
      `${keptRows.length} of ${rows.length} rows, ${keptColumns.length} of ${headers.length - 1} injections`;
    setTabStop(matrix.querySelector("tr:not([hidden]) > td[id]:not([hidden])"));
  }

  // One way, the other way, then the method's order again. What has no number comes last.
  function sortBy(header) {
    const n = headers.indexOf(header), cycle = n ? ["descending", "ascending"] : ["ascending", "descending"];
    const order = cycle[cycle.indexOf(header.getAttribute("aria-sort")) + 1];
    for (const each of headers) each.removeAttribute("aria-sort");
    if (order) header.setAttribute("aria-sort", order);
    const sign = order === "ascending" ? 1 : -1;
    const byName = (a, b) => sign * nameOf(a).localeCompare(nameOf(b), "en", { numeric: true });
    // Numbers in a unit of their own are not ranked among the rest.
    const unit = (row) => row.cells[n].querySelector(".unit")?.textContent ?? "";
    const byNumber = (a, b) => {
      const x = numberIn(a.cells[n]), y = numberIn(b.cells[n]);
      return isNaN(x) || isNaN(y) ? isNaN(x) - isNaN(y) : unit(a).localeCompare(unit(b)) || sign * (x - y);
    };
    for (const group of groups) {
      group.body.append(...(order ? [...group.rows].sort(n ? byNumber : byName) : group.rows));
    }
  }

  function neighbour(cell, key) {
    const row = [...cell.parentNode.querySelectorAll("td[id]:not([hidden])")];
    const column = [...matrix.querySelectorAll("tbody tr:not([hidden], .group)")]
      .map((each) => each.cells[cell.cellIndex]).filter((each) => each.id);
    const across = row.indexOf(cell), down = column.indexOf(cell);
    return {
      ArrowLeft: row[across - 1], ArrowRight: row[across + 1], Home: row[0], End: row.at(-1),
      ArrowUp: column[down - 1], ArrowDown: column[down + 1],
      PageUp: column[Math.max(down - 10, 0)], PageDown: column[down + 10] ?? column.at(-1),
    }[key];
  }

  matrix.setAttribute("role", "grid");
  setTabStop(tabStop);
  for (const header of headers) {
    const button = el("button.name", { title: "Sort" }, nameOf(header));
    button.onclick = () => sortBy(header);
    header.querySelector(".name").replaceWith(button);
  }
  search.oninput = flaggedOnly.onchange = filter;
  matrix.onclick = (event) => {
    const cell = event.target.closest("td[id]");
    if (cell) choose(cell);
  };
  matrix.onkeydown = (event) => {
    const cell = event.target.closest("td[id]");
    if (!cell || event.altKey || event.ctrlKey || event.metaKey) return;
    if (!/^(Arrow|Page|Home|End|Enter| )/.test(event.key)) return;
    event.preventDefault();
    if (event.key === "Enter" || event.key === " ") return choose(cell);
    const next = neighbour(cell, event.key);
    if (next) focusCell(next);
    if (next && isFollowed()) choose(next);
  };
  return { matrix, headers, groups, focusCell };
}

addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target.matches("input, select, textarea") || !byId("search")) return;
  event.preventDefault();
  byId("search").focus();
});
