// Every line of the edits table, and the sign-off.

function openHistory() {
  const node = el("div.page");

  async function refresh() {
    const { lines, file } = await api("history");
    const row = ({ edit, what, subject, is_undone }, line) => {
      const [n, t] = numbersOf(edit.sample, edit.analyte);
      const undo = () =>
        askWhy("undo", `Undo “${what}” for ${subject}`, () => [
          { action: "undo", sample: edit.sample, analyte: edit.analyte, line },
        ]);
      return el(
        "tr",
        el("td", is_undone ? el("s", what) : what),
        el("td", n >= 0 && t >= 0 ? el("a", { href: `#${idOf(n, t)}` }, subject) : subject),
        el("td", edit.who),
        el("td", edit.why),
        el("td.when", edit.when),
        el("td.quiet.when", { title: edit.file }, edit.place),
        el("td", !is_undone && !edit.is_undo && edit.action !== "changed" && button("Undo", undo)),
      );
    };
    refill(
      node,
      el(
        "p",
        "Each action is a line of ",
        el("code", file),
        ". No line is ever changed or taken out: an undo is a line too.",
      ),
      lines.length
        ? el(
            "table.small",
            el(
              "thead",
              el(
                "tr",
                ["What", "Of", "Who", "Why", "When", "Where", ""].map((title) => el("th", title)),
              ),
            ),
            el("tbody", lines.map(row).reverse()),
          )
        : el("p.nothing", "Nothing has been edited."),
    );
  }

  return { node, refresh };
}

function signingForm(hash, open) {
  const who = el("input", { id: "signer", required: "", autocomplete: "name", maxlength: 200 });
  const why = el("input", { id: "statement", required: "", class: "long", maxlength: 1000 });
  const isClean = overview.verdict[0] !== "fail" && !open;
  why.value = isClean ? "Reviewed and approved" : "Reviewed";
  const form = el(
    "form.form.signing",
    el("label", "Your full name", who),
    el("label", "You state", why),
    open > 0 &&
      el(
        "label.whole",
        el("input", { type: "checkbox", required: "", id: "despite" }),
        ` I sign with ${counted(open, "item")} still open, and the sign-off will say so.`,
      ),
    el("button.primary", "Sign off"),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    byId("who").value ||= who.value;
    saveAction("sign", { version: overview.version, who: who.value, why: why.value, hash }, () => "Signed off.");
  };
  return form;
}

function openSigning() {
  const node = el("div.centred");

  async function refresh() {
    const { hash, signOffs, meaning, edits, reviews, command } = await api("to_sign"),
      [tone, headline] = overview.verdict,
      open = openCount();
    const holding = signOffs.filter(({ holds }) => holds),
      lapsed = !holding.length && signOffs.at(-1);
    refill(
      node,
      el(
        `div.banner.${tone}`,
        el("h2", headline),
        el(
          "p",
          open ? el("a", { href: "#review" }, `${counted(open, "item")} to review`) : "Nothing is left to review",
          `. ${counted(edits, "edit")}, ${counted(reviews, "review")}.`,
        ),
      ),
      holding.map(({ who, when, why }) => el("p.signed.pass", el("b", `Signed off by ${who}`), `, ${when}: ${why}`)),
      lapsed &&
        el(
          "p.signed.warn",
          el("b", "Not signed off."),
          ` The sign-off by ${lapsed.who}, ${lapsed.when}, has lapsed: something has changed since.`,
        ),
      Object.keys(unsaved).map(
        (name) =>
          unsaved[name] &&
          el(
            "p.signed.warn",
            "Your changes under ",
            el("a", { href: `#${name}` }, name),
            " are not saved, and are no part of these results.",
          ),
      ),
      el("p", el("a.button", { id: "report", href: `/report?token=${TOKEN}`, target: "_blank" }, "Open the report")),
      state.isLive && [el("h3", holding.length ? "Add a second sign-off" : "Sign off"), signingForm(hash, open)],
      el(
        "p",
        `${meaning} It is bound to the hash below, appears on the report, and lapses when the method, an input or an edit changes.`,
      ),
      el(
        "dl.key",
        el("dt", "Results' hash"),
        el("dd", el("code", hash)),
        el("dt", "Folder"),
        el("dd", el("code", state.output)),
        command && [el("dt", "The same files, from a terminal"), el("dd", el("code", command))],
      ),
    );
  }

  return { node, refresh };
}

views.set("history", { title: "History", isOffered: () => overview && state.isLive, open: openHistory });
views.set("sign", { title: "Sign off", isOffered: () => overview, open: openSigning });
