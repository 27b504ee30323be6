"use strict";

// A sweep: the choice of a plane through its grid, and the charts of that plane.

/** For each policy, by how many per cent it is dearer than the point's cheapest: by exact costs
 * where the point has all of them.
 * @param {SweepData} sweep @returns {Quantity[]} */
function excessCosts({ policies, columns }) {
  const byPoint = columns.prevalence.map((_, row) => {
    const sampled = policies.map((name) => columns[`cost_${name}`][row]);
    const exact = policies.map((name) => columns[`cost_${name}_exact`][row]);
    const known = sampled.every((cost, i) => Number.isFinite(cost) === Number.isFinite(exact[i]));
    const costs = known ? exact : sampled;
    const least = finiteRange(costs)[0];
    return costs.map((cost) => (cost === least ? 0 : 100 * (cost / least - 1)));
  });
  return policies.map((name, policy) =>
    ({ name: `${name}: extra cost in %`, values: byPoint.map((costs) => costs[policy]) }));
}

/** What the charts can show, the most telling first.
 * @param {SweepData} sweep */
function quantitiesOf(sweep) {
  const { columns, policies } = sweep;
  const excess = policies.length > 1 ? excessCosts(sweep) : [];
  /** @type {Quantity[]} */
  const quantities = [
    ...excess.filter((_, policy) => policies[policy] === "transnn"),
    { name: "Final gap", values: columns.transnn.map((p, row) => p - columns.prevalence[row]) },
    { name: "Mean gap", values: columns.mean_gap },
    { name: "Largest gap", values: columns.max_gap },
    { name: "Final prevalence", values: columns.prevalence },
    { name: "Final TransNN bound", values: columns.transnn },
    { name: "Fraction extinct", values: columns.extinct },
    { name: "Spectral radius", values: columns.spectral_radius },
    ...excess.filter((_, policy) => policies[policy] !== "transnn"),
  ];
  return quantities.filter(({ values }) => values.some(Number.isFinite));
}

/** @param {Quantity} quantity @returns {string} */
function quantityNote({ name }) {
  if (name === "Final gap") {
    return "The TransNN bound minus the sampled prevalence, at the last step. Sampling error " +
      "can take it below zero.";
  }
  if (name.endsWith("gap")) return "Bound minus probability, over a point's nodes and steps.";
  if (!name.endsWith("%")) return `${name} at each point, without control.`;
  return "Above each point's cheapest policy: by exact costs if it has them all, else by samples.";
}

/** @param {SweepData} sweep @param {number} row @returns {Omit<Hit, "x" | "y">} */
function describePoint({ keys, columns }, row) {
  let rest = row;
  const settings = [...keys].reverse().map(({ name, texts }) => {
    const text = texts[rest % texts.length];
    rest = Math.floor(rest / texts.length);
    return `${name} = ${text}`;
  });
  return {
    title: settings.reverse().join(", "),
    rows: [
      ["Sampled", formatEstimate(columns.prevalence[row], columns.lower[row], columns.upper[row])],
      ["TransNN bound", formatNumber(columns.transnn[row])],
      ["Spectral radius", formatNumber(Number(columns.spectral_radius[row]))],
    ],
  };
}

/** @param {SweepData} sweep @param {Slice} slice @param {SweepKey} second
 * @param {Quantity} quantity @returns {Draw} */
function sweepMap(sweep, slice, second, { name, values }) {
  const across = keyOrder(slice.first);
  const down = second.numbers ? keyOrder(second).reverse() : keyOrder(second);
  /** @param {number} column @param {number} row */
  const at = (column, row) => slice.row(across[column], down[row]);
  /** @param {SweepKey} key @param {number[]} order */
  const ticks = ({ numbers, texts }, order) =>
    order.map((i) => (numbers && !Number.isInteger(numbers[i])
      ? String(Number(numbers[i].toPrecision(3))) : texts[i]));
  return heatMap({
    xLabel: slice.first.name, yLabel: second.name, name,
    columns: ticks(slice.first, across), rows: ticks(second, down),
    value: (column, row) => values[at(column, row)],
    border: {
      name: "spectral radius 1",
      test: (column, row) => sweep.columns.spectral_radius[at(column, row)] < 1,
    },
    describe(column, row) {
      const { title, rows } = describePoint(sweep, at(column, row));
      const others = rows.filter(([other]) => other !== name);
      return { title, rows: [[name, formatNumber(values[at(column, row)])], ...others] };
    },
  });
}

/** @param {Element} parent @param {SweepData} sweep */
function addRadiusFigure(parent, sweep) {
  const { spectral_radius: x, prevalence, transnn } = sweep.columns;
  const points = d3.range(x.length);
  const [least, most] = finiteRange(x);
  if (points.length === 0 || least === most) return;
  addFigure(parent, "radius", "Prevalence against the spectral radius").show(
    scatterChart({
      xLabel: "Spectral radius", yLabel: "Fraction infected at the last step",
      guide: "one", guideName: "spectral radius 1",
      sets: [
        { name: "Sampled", colour: COLOURS.sampled, mark: "dot", points, x, y: prevalence },
        { name: "TransNN bound", colour: COLOURS.transnn, mark: "ring", points, x, y: transnn },
      ],
      describe: (row) => describePoint(sweep, row),
    }),
    "The whole grid, without control. Left of the line the epidemic dies out exponentially fast.");
}

/** @param {Element} parent @param {SweepData} sweep @param {Slice} slice
 * @param {Quantity} quantity */
function addSliceFigures(parent, sweep, slice, quantity) {
  if (sweep.policies.length > 0) addCostCurves(parent, sweep, slice);
  // These keys leave the uncontrolled process as it is.
  if (!slice.first.name.startsWith("control.")) addPrevalenceCurves(parent, sweep, slice);
  if (sweep.policies.length === 0) addRadiusFigure(parent, sweep);
  addFigure(parent, "quantity", quantity.name)
    .show(quantityCurves(sweep, slice, quantity), quantityNote(quantity) + curvesNote(slice));
  if (slice.second) {
    addFigure(parent, "map", `Heat map: ${quantity.name}`)
      .show(sweepMap(sweep, slice, slice.second, quantity), quantityNote(quantity));
  }
  if (sweep.policies.length > 0) addRadiusFigure(parent, sweep);
}

/** @param {Element} parent @param {SweepData} sweep */
function addSweepFigures(parent, sweep) {
  const { keys } = sweep;
  if (keys.length === 0) return;
  const kept = sweep.columns.prevalence.length;
  if (kept < sweep.points) {
    addElement(parent, "p", `These charts show ${formatCount(kept)} of ` +
      `${formatCount(sweep.points)} points, at evenly spaced values of the keys. ` +
      "The verdict covers all.", "note");
  }
  const bar = addElement(parent, "div", "", "controls");
  const [firstBox, secondBox, restBox, quantityBox] =
    d3.range(4).map(() => addElement(bar, "span"));
  const figures = addElement(parent, "div", "", "charts");
  const quantities = quantitiesOf(sweep);
  /** @param {SweepKey} key */
  const rank = ({ numbers, texts }) => texts.length + (numbers && texts.length > 1 ? kept : 0);
  const ranked = [...keys].sort((a, b) => rank(b) - rank(a));
  const fixed = new Map(keys.map((key) => [key, 0]));
  let [first, second] = ranked;
  let quantity = quantities[0];
  /** @type {Slice["row"]} */
  const row = (across, down) => keys.reduce((sum, key) => sum * key.texts.length +
    (key === first ? across : key === second ? down : required(fixed.get(key))), 0);
  let pending = false;
  // A new menu reports its choice at once, so one change can ask for this several times.
  const redraw = () => {
    if (pending) return;
    pending = true;
    queueMicrotask(() => {
      pending = false;
      figures.replaceChildren();
      addSliceFigures(figures, sweep, { first, second: second || null, row }, quantity);
    });
  };
  addMenu(firstBox, "Horizontal axis", ranked.map(({ name }) => name), (across) => {
    first = ranked[across];
    const others = ranked.filter((key) => key !== first);
    secondBox.replaceChildren();
    addMenu(secondBox, "Second key", others.map(({ name }) => name), (down) => {
      second = others[down];
      restBox.replaceChildren();
      for (const key of others.filter((other) => other !== second)) {
        addMenu(restBox, key.name, key.texts, (position) => {
          fixed.set(key, position);
          redraw();
        }, fixed.get(key));
      }
      redraw();
    });
  });
  addMenu(quantityBox, "Quantity", quantities.map(({ name }) => name), (chosen) => {
    quantity = quantities[chosen];
    redraw();
  });
}
