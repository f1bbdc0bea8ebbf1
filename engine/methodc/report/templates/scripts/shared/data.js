// Opens the blocks that views/panel/packing.py wrote, and builds elements whose text stays text.

async function unpack(base64) {
  const binary = atob(base64), packed = new Uint8Array(binary.length);
  for (let i = 0; i < packed.length; i++) packed[i] = binary.charCodeAt(i);
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const count = (bytes.length - end) / 4, one = new DataView(new ArrayBuffer(4));
  const number = (at) => {
    for (let plane = 0; plane < 4; plane++) one.setUint8(plane, bytes[end + plane * count + at]);
    return one.getFloat32(0, true);
  };
  return {
    record: JSON.parse(new TextDecoder().decode(bytes.subarray(4, end))),
    series: ([from, to]) => Array.from({ length: to - from }, (_, i) => number(from + i)),
  };
}

const byId = (id) => document.getElementById(id);

// A child that is a string becomes a text node; one that is false or empty is left out.
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

// el("td.n", ...children), or el("a", {href}, ...children).
function el(selector, ...children) {
  const [tag, ...classes] = selector.split("."), node = document.createElement(tag);
  node.classList.add(...classes);
  return fill(node, children[0]?.constructor === Object ? children.shift() : {}, children);
}

const factList = (pairs) =>
  el("dl.facts", pairs.map(([name, value]) => el("div", el("dt", name), el("dd", value))));
const flagsOf = (result) => result.flags.map((flag) => [" ", el("span.flag", flag)]);
// Backticks in our own sentences mark a word to type.
const withCode = (text) => text.split("`").map((part, n) => (n % 2 ? el("code", part) : part));

// Only for what Jinja wrote and escaped.
function trusted(html) {
  const holder = el("div");
  holder.innerHTML = html;
  return holder;
}
