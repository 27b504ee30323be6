"use strict";

// The policies across a sweep.

/** @param {Columns} columns @param {string} policy @returns {Estimates} */
function sweptCosts(columns, policy) {
  return approximateOf(columns, estimatesOf(columns, `cost_${policy}`),
    (end) => `approximate_${end}_${policy}`);
}

/** For each policy, by how many per cent it costs more than the point's cheapest: by exact costs
 * where the point has all of them, and not at all where the cheapest is mostly noise.
 * @param {SweepData} sweep @returns {Quantity[]} */
function excessCosts({ policies, columns }) {
  const estimates = policies.map((name) => sweptCosts(columns, name));
  const byPoint = columns.prevalence.map((_, row) => {
    const sampled = estimates.map(({ values }) => values[row]);
    const exact = policies.map((name) => columns[`cost_${name}_exact`][row]);
    const known = sampled.every((cost, i) => Number.isFinite(cost) === Number.isFinite(exact[i]));
    const costs = known ? exact : sampled;
    const least = finiteRange(costs)[0];
    const { lower, upper } = estimates[Math.max(costs.indexOf(least), 0)];
    const divisor = known || upper[row] - lower[row] < least / 2 ? least : NaN;
    return costs.map((cost) => (cost === least ? 0 : 100 * (cost / divisor - 1)));
  });
  return policies.map((name, policy) => ({
    name: `${name}: extra cost in %`, values: byPoint.map((costs) => costs[policy]),
    note: "Above each point's cheapest policy: by exact costs if it has them all, else by samples.",
  }));
}

/** A menu of the second key's values, which tells `choose` the position and words for a caption.
 * @param {Figure} figure @param {Slice} slice
 * @param {(position: number, where: string) => void} choose
 * @param {number} [first] the position that it opens on, if not the middle one */
function addSecondKeyMenu(figure, { second }, choose, first) {
  const { name, texts } = second || { name: "", texts: [""] };
  addMenu(figure.controls, name, texts,
    (position) => choose(position, name && ` At ${name} = ${texts[position]}.`),
    first ?? Math.floor((texts.length - 1) / 2));
}

/** @param {Element} parent @param {SweepData} sweep @param {Slice} slice */
function addCostCurves(parent, sweep, slice) {
  const x = keyAxis(slice.first);
  const { columns } = sweep;
  const floor =
    approximateOf(columns, estimatesOf(columns, "floor"), (end) => `floor_approximate_${end}`);
  /** @param {number} position @returns {(Series & Estimates)[]} */
  const costsAt = (position) => sweep.policies.map((name, index) => ({
    ...policyStyle(name, index),
    ...estimatesAlong(slice, sweptCosts(columns, name), position),
  }));
  const costs = addFigure(parent, "sweep-costs", "Cost of each policy");
  addSecondKeyMenu(costs, slice, (position, where) => costs.show(
    lineChart({ x, yLabel: "Cost", yLog: x.log,
      series: [...costsAt(position), { ...FLOOR, ...estimatesAlong(slice, floor, position) }] }),
    `Sampled, with ${approximateName(sweep.confidence)}s. Policies that cost alike hide each ` +
    `other.${where}`));
  if (floor.values.length === 0) return;
  const ratios = addFigure(parent, "sweep-floor", "Cost over the floor");
  addSecondKeyMenu(ratios, slice, (position, where) => ratios.show(
    lineChart({ x, yLabel: RATIO_LABEL, yLog: true,
      series: [...costsAt(position).map((one) =>
        ({ ...one, ...ratioOf(one, estimatesAlong(slice, floor, position)) })),
      { ...FLOOR, values: x.values.map(() => 1) }] }), RATIO_NOTE + where));
}

/** The plane with this key as its first, or null if it is neither of the two.
 * @param {Slice} plane @param {string} name @returns {Slice | null} */
function sliceAlong(plane, name) {
  if (plane.first.name === name) return plane;
  return plane.second && plane.second.name === name
    ? { first: plane.second, second: plane.first, row: (a, b) => plane.row(b, a) } : null;
}

/** What a policy trades as one key moves. An axis is a label, and how its columns' names begin.
 * @typedef {{key: string, id: string, title: string, x: string[], y: string[], yLog?: boolean,
 *   note: string}} TradeOff */

/** @param {Element} parent @param {SweepData} sweep @param {Slice} plane @param {TradeOff} trade */
function addTradeOff(parent, { policies, columns }, plane, trade) {
  const slice = sliceAlong(plane, trade.key);
  const [[xLabel, xColumn], [yLabel, yColumn]] = [trade.x, trade.y];
  if (!slice || policies.every((name) => columnOf(columns, yColumn + name).length === 0)) return;
  const figure = addFigure(parent, trade.id, trade.title);
  const order = keyOrder(slice.first);
  const all = policies.map((name, index) => ({ name, index }));
  /** @param {typeof all} shown @param {number} position @param {string} where */
  const draw = (shown, position, where) => figure.show(scatterChart({
    xLabel, yLabel, yLog: trade.yLog, tight: !trade.yLog,
    sets: shown.map(({ name, index }) => ({
      ...policyStyle(name, index), mark: SYMBOLS[index % SYMBOLS.length], joined: true,
      points: d3.range(order.length),
      x: along(slice, columnOf(columns, xColumn + name), position),
      y: along(slice, columnOf(columns, yColumn + name), position),
    })),
    describe: (point, { name, x, y }) => ({
      title: `${name} at ${trade.key} = ${slice.first.texts[order[point]]}`,
      rows: [[xLabel, formatNumber(x[point])], [yLabel, formatNumber(y[point])]],
    }),
  }), `A point is a policy at one value of ${trade.key}. Lower and further left is better. ` +
    trade.note + where);
  let [shown, position, where] = [all, 0, ""];
  if (!trade.yLog) {
    addPolicyMenu(figure, all, "", (chosen) => {
      shown = chosen;
      draw(shown, position, where);
    });
  }
  addSecondKeyMenu(figure, slice, (chosen, words) => {
    [position, where] = [chosen, words];
    draw(shown, position, where);
  });
}

/** @param {Element} parent @param {SweepData} sweep @param {Slice} plane */
function addTradeOffFigures(parent, sweep, plane) {
  addTradeOff(parent, sweep, plane, {
    key: "control.cost", id: "trade-off", title: "Doses against infections", yLog: true,
    x: ["Doses", "vaccinations_"], y: ["Infections, in node-steps", "infections_"],
    note: "A policy that ignores the cost has a single point.",
  });
  addTradeOff(parent, sweep, plane, {
    key: "control.risk", id: "mean-and-tail", title: "The mean against the tail",
    x: ["Mean cost", "cost_"], y: [TAIL_LABEL, "tail_mean_"],
    note: "Both are sampled. Only mdp heeds the risk, so each other policy has a single point.",
  });
}

/** As the paper's figure of computing times.
 * @param {Element} parent @param {SweepData} sweep @param {Slice} plane */
function addSolvingTimes(parent, { policies, columns }, plane) {
  const solved = policies.map((name, index) =>
    ({ ...policyStyle(name, index), seconds: columnOf(columns, `solve_seconds_${name}`) }))
    .filter(({ seconds }) => seconds.length > 0);
  for (const [key, what] of [["network.nodes", "nodes"], ["model.steps", "steps"]]) {
    const slice = sliceAlong(plane, key);
    if (!slice || solved.length === 0) continue;
    const figure = addFigure(parent, `solving-${what}`, `Solving time against the ${what}`);
    addSecondKeyMenu(figure, slice, (position, where) => figure.show(
      lineChart({ x: keyAxis(slice.first), yLabel: "Seconds", yLog: true,
        series: solved.map((one) => ({ ...one, values: along(slice, one.seconds, position) })) }),
      "By the clock, from summary.json. Points that run side by side slow each other, which " +
      `one thread avoids.${where}`));
  }
}
