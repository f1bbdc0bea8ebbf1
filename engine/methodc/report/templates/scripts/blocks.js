// The blocks of data that the report holds, each opened when it is first wanted.

const opened = new Map();

function block(name) {
  if (!opened.has(name)) opened.set(name, unpack(byId(`data-${name}`).textContent));
  return opened.get(name);
}

const recordOf = async (name) => (await block(name)).record;

// A result with its peak, which for a member of a group is that of the group.
async function storedResult(batch, n, t) {
  const { record, series } = await block(`results-${n}`);
  return shownResult(batch, n, t, record, series);
}

document.querySelectorAll(".scripted").forEach((node) => (node.hidden = false));
