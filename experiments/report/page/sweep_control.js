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
 * @param {(position: number, where: string) => void} choose */
function addSecondKeyMenu(figure, { second }, choose) {
  const { name, texts } = second || { name: "", texts: [""] };
  addMenu(figure.controls, name, texts,
    (position) => choose(position, name && ` At ${name} = ${texts[position]}.`),
    Math.floor((texts.length - 1) / 2));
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

/** What each policy trades as an infection gets dearer. It needs control.cost among the two keys.
 * @param {Element} parent @param {SweepData} sweep @param {Slice} plane */
function addTradeOffFigure(parent, { policies, columns }, plane) {
  /** @type {Slice} */
  const slice = plane.second && plane.second.name === "control.cost"
    ? { first: plane.second, second: plane.first, row: (a, b) => plane.row(b, a) } : plane;
  const known = policies.some((name) => columnOf(columns, `vaccinations_${name}`).length > 0);
  if (slice.first.name !== "control.cost" || !known) return;
  const figure = addFigure(parent, "trade-off", "Doses against infections");
  const order = keyOrder(slice.first);
  addSecondKeyMenu(figure, slice, (position, where) => {
    const sets = policies.map((name, index) => ({
      ...policyStyle(name, index), mark: SYMBOLS[index % SYMBOLS.length], joined: true,
      points: d3.range(order.length),
      x: along(slice, columnOf(columns, `vaccinations_${name}`), position),
      y: along(slice, columnOf(columns, `infections_${name}`), position),
    }));
    figure.show(scatterChart({
      xLabel: "Doses", yLabel: "Infections, in node-steps", sets, yLog: true,
      describe: (point, { name, x, y }) => ({
        title: `${name} at control.cost = ${slice.first.texts[order[point]]}`,
        rows: [["Doses", formatNumber(x[point])], ["Infections", formatNumber(y[point])]],
      }),
    }), "A point is a policy's means at one value of control.cost. Lower and further left is " +
      `better. A policy that ignores the cost has a single point.${where}`);
  });
}
