// Review by exception: the open doubts and broken rules, worst first.

const MOST_LISTED = 200; // of one group; the rest follow as these are settled
const TONES = { fail: "fail", withheld: "warn", review: "warn", warn: "warn", not_evaluated: "not_evaluated" };

let queuePlace = { key: "", position: 0 };
const queuePlaces = []; // at each action, for an undo to go back to

function openQueue() {
  const list = el("aside.list.queue"),
    about = el("section.about"),
    tiles = el("div.tiles"),
    advice = el("p.advice");
  const beside = el("div.beside"),
    middle = el("div.middle"),
    node = el("div.columns", list, middle, beside);
  const pane = resultPane(() => (current ? ownCommands(current) : []));
  let items = [],
    current = null,
    isOnResult = false;

  const reviewed = ({ group: { code, rule }, sample, analyte, stamp }) => ({
    action: "reviewed",
    sample,
    analyte,
    stamp,
    code,
    rule,
  });

  function ownCommands(item) {
    if (!state.isLive) return [];
    const [n, t] = numbersOf(item.sample, item.analyte),
      { samples, targets } = overview.batch,
      { group } = item;
    const reached = item.reaches > 0 && [
      `the ${item.reaches === 1 ? "result" : `${item.reaches} results`} that it reaches`,
      { sample: "", analyte: "", reached_by: item.stamp },
    ];
    const scopes = [reached, ...scopesOf(samples[n], targets[t])].filter(Boolean);
    const isUnconfirmed = group.code === "unconfirmed";
    const stays =
      group.urgency === "fail" ? ", though the batch still fails" : isUnconfirmed ? ", which stays unconfirmed" : "";
    const all = group.items.map((each) => reviewed({ ...each, group }));
    return [
      {
        key: "a",
        label: isUnconfirmed ? "Leave unconfirmed" : "Accept",
        title: "As it stands; no number changes",
        run: () => askWhy("reviewed", `Accept “${group.title}” for ${item.subject}${stays}`, () => [reviewed(item)]),
      },
      all.length > 1 && {
        key: "A",
        label: `${isUnconfirmed ? "Leave" : "Accept"} all ${all.length}`,
        run: () => askWhy("reviewed", `Accept all ${all.length} of “${group.title}”${stays}`, () => all),
      },
      scopes.length && {
        key: "q",
        label: "Qualify",
        title: "And accept it so",
        run: () => askQualifier(scopes, [reviewed(item)]),
      },
    ];
  }

  const showTiles = latestOnly(
    (n, t) => (n < 0 && t < 0 ? [] : loadTiles(t < 0 ? n : null, t)),
    (drawn) => refill(tiles, drawn),
  );
  const showCurve = latestOnly(
    (number) => api("curve", { number }),
    (curve) => isOnResult || refill(beside, advice, curveCard(curve, curve.html)),
  );

  function showResult(n, t) {
    if (!isOnResult) {
      refill(middle, about, pane.top, tiles);
      refill(beside, advice, pane.evidence);
    }
    isOnResult = true;
    return pane.show(n, t);
  }

  async function choose(position) {
    current = items[Math.max(0, Math.min(position, items.length - 1))];
    if (!current) return showNothingLeft();
    queuePlace = { key: current.key, position: items.indexOf(current) };
    markCurrent(list, current.node);
    const { group } = current,
      [n, t] = numbersOf(current.sample, current.analyte),
      target = overview.batch.targets[t];
    refill(
      about,
      el(
        "h2",
        el(`span.tag.${TONES[group.urgency]}`, group.tag),
        " ",
        group.title,
        " ",
        el("code", group.code || group.rule),
      ),
      el(
        "p",
        (n < 0 || t < 0) && el("b", `${current.subject}: `),
        current.text,
        current.reaches > 1 && ` It reaches ${current.reaches} results.`,
      ),
    );
    refill(advice, withCode(group.advice));
    about.className = `about ${TONES[group.urgency]}`;
    if (n >= 0 && t >= 0)
      return Promise.all([showResult(n, t), showTiles(n, t)]).then(() => markTile(tiles, pane.top.dataset.result));
    isOnResult = false;
    pane.show();
    refill(middle, about, commandBar(ownCommands(current)), tiles);
    refill(
      beside,
      advice,
      el(
        "p.quiet",
        n < 0 && t < 0
          ? "This is about the whole batch. Its cause is often in the sequence or the method."
          : "Click a chromatogram to see or fix its peak.",
      ),
      n >= 0 && factList(overview.batch.samples[n].facts),
    );
    return Promise.all([showTiles(n, t), target?.curve && showCurve(numbersIn(target.curve)[0])]);
  }

  function showNothingLeft() {
    const [tone, headline] = overview.verdict;
    isOnResult = false;
    pane.show();
    refill(
      node,
      el(
        "div.centred",
        el(
          `div.banner.${tone}`,
          el("h2", headline),
          el("p", "No doubt is open, and no broken rule waits for a review."),
        ),
        tone === "note" &&
          el("p", "Nothing was checked against a limit: add rules to the method, or the QC samples that they need."),
        el(
          "p",
          el("a", { href: "#peaks" }, "Look through the peaks"),
          ", or ",
          el("a", { href: "#sign" }, "sign off"),
          ".",
        ),
      ),
    );
  }

  function refresh() {
    items = [];
    refill(
      list,
      overview.queue.map((group) => {
        const own = group.items.slice(0, MOST_LISTED).map((each) => {
          const item = { ...each, group, key: JSON.stringify([group.code, group.rule, each.sample, each.analyte]) };
          item.node = button(each.subject, () => choose(items.indexOf(item)), { class: "entry", title: each.text });
          return item;
        });
        items.push(...own);
        return [
          el(
            "h3",
            el(`span.tag.${TONES[group.urgency]}`, group.tag),
            " ",
            group.title,
            el("small", ` (${group.items.length})`),
          ),
          own.map((item) => item.node),
          group.items.length > own.length && el("p.quiet", `and ${group.items.length - own.length} more`),
        ];
      }),
    );
    if (!list.isConnected) refill(node, list, middle, beside);
    // What was settled is gone, so the same position is the next item.
    const same = items.findIndex(({ key }) => key === queuePlace.key);
    return choose(same < 0 ? queuePlace.position : same);
  }

  tiles.onclick = (event) => {
    const id = event.target.closest(".tile")?.dataset.id;
    if (id) markTile(tiles, id);
    if (id) showResult(...numbersIn(id));
  };
  const moves = [
    ["ArrowDown", 1],
    ["j", 1],
    ["ArrowUp", -1],
    ["k", -1],
    ["PageDown", 10],
    ["PageUp", -10],
  ];
  const commands = () =>
    current
      ? [
          ...moves.map(([key, step]) => ({ key, run: () => choose(items.indexOf(current) + step) })),
          ...(isOnResult ? pane.commands : ownCommands(current)),
        ]
      : [];
  return { node, refresh, commands };
}

views.set("review", { title: "Review", isOffered: () => overview, open: openQueue });
