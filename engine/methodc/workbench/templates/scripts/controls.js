// Buttons, fields and dialogs.

function button(label, run, attributes = {}) {
  const node = el("button", attributes, label);
  node.onclick = () => run();
  return node;
}

function field(tag, attributes, value, changed) {
  const node = el(tag, attributes);
  node[attributes.type === "checkbox" ? "checked" : "value"] = value;
  node.oninput = () => changed(attributes.type === "checkbox" ? node.checked : node.value);
  return node;
}

// `options` are pairs of a value and its words.
function choice(attributes, options, value, changed) {
  const node = el(
    "select",
    attributes,
    options.map(([own, text]) => el("option", { value: own }, text)),
  );
  node.value = value;
  node.onchange = () => changed(node.value);
  return node;
}

const refill = (node, ...children) => node.replaceChildren(...children.flat(Infinity).filter(Boolean));
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// A command is { key, label, run }. One with no label has no button.
const commandBar = (commands) =>
  el(
    "div.commands",
    commands
      .filter((each) => each?.label)
      .map(({ key, sign, label, run, title }) =>
        button(
          [key && el("kbd", sign ?? (key === key.toLowerCase() ? key.toUpperCase() : `⇧${key}`)), label],
          run,
          title ? { title } : {},
        ),
      ),
  );

function markCurrent(holder, node) {
  holder.querySelector("[aria-current]")?.removeAttribute("aria-current");
  node?.setAttribute("aria-current", "true");
  node?.scrollIntoView({ block: "nearest" });
}

function showDialog(title, content, ...buttons) {
  const dialog = byId("dialog");
  refill(
    dialog,
    el("h2", title),
    el("div.content", content),
    el(
      "div.commands",
      buttons,
      button(buttons.length ? "Cancel" : "Close", () => dialog.close()),
    ),
  );
  if (!dialog.open) dialog.showModal();
  return dialog;
}
