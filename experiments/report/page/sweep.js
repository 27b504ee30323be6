"use strict";

// A sweep: the choice of a plane through its grid, and the charts of that plane.

/** @param {SweepData} sweep @returns {Quantity} */
function gapClosed({ columns }) {
  return {
    name: "Share of the gap closed", values: columnOf(columns, "gap_closed"),
    note: "Of TransNN's mean gap, by the pair bound. Points at which that gap is near its " +
      "sampling error are left out.",
  };
}

/** What the charts can show, the most telling first.
 * @param {SweepData} sweep @returns {Quantity[]} */
function quantitiesOf(sweep) {
  const { columns, policies } = sweep;
  const excess = policies.length > 1 ? excessCosts(sweep) : [];
  /** @param {string} name @param {string} column @param {string} note @returns {Quantity} */
  const plain = (name, column, note) => ({ name, values: columnOf(columns, column), note });
  /** @param {string} sampled @param {string} meaning @returns {Quantity[]} */
  const gaps = (sampled, meaning) => boundSeries(sweep, columns, sampled === "attack").map(
    ({ bound, values }) => ({
      name: `Final gap: ${bound.title}`,
      values: values.map((value, row) => value - columns[sampled][row]),
      note: `The bound minus the sampled ${meaning}. Sampling error can take it below zero.`,
    }));
  const cut = sweepCutShort(sweep);
  const over = "The TransNN bound minus the probability, over a point's nodes and steps.";
  const outcomes = {
    attack: plain("Attack rate", "attack",
      `The fraction of nodes ever infected by the last step.${cut}`),
    prevalence: plain("Final prevalence", "prevalence",
      "The fraction of nodes infected at the last step."),
  };
  const leading = sweep.lead === "bounds" ? [] : [outcomes[sweep.lead]];
  return [
    ...excess.filter((_, policy) => policies[policy] === "transnn"),
    ...leading,
    ...gaps("attack", "attack rate"),
    ...gaps("prevalence", "prevalence, at the last step"),
    ...(sweep.bounds.some(({ name, shown }) => name === "transnn" && shown)
      ? [plain("Mean gap", "mean_gap", over), plain("Largest gap", "max_gap", over)] : []),
    gapClosed(sweep),
    ...[outcomes.prevalence, outcomes.attack].filter((outcome) => !leading.includes(outcome)),
    plain("Height of the peak", "peak_height", `The largest fraction infected at once.${cut}`),
    plain("Time of the peak", "peak_step", `The mean step of a trajectory's peak.${cut}`),
    plain("Still running", "still_running", "The fraction of epidemics, at the last step."),
    plain("Chance of take-off", "take_off", "Method, below, says what counts as taking off."),
    plain("Attack rate if it takes off", "take_off_attack", `Of the nodes, on average.${cut}`),
    plain("Chance of the condition", "given", "Of a final size of at least given.final_size."),
    plain("Log-likelihood", "log_likelihood", "Of the tests and counts."),
    plain("Reproduction number", "reproduction_number", "The mean offspring of a first case."),
    plain("Generation time", "generation_time", `In steps.${cut}`),
    plain("Fraction with nobody infectious", "extinct", "Of the trajectories, at the last step."),
    plain("Spectral radius", "spectral_radius", "Below 1, the epidemic dies out."),
    plain("Pair radius", "pair_radius", "Below 1, the pair bound proves that it dies out."),
    ...excess.filter((_, policy) => policies[policy] !== "transnn"),
  ].filter(({ values }) => values.some(Number.isFinite));
}

/** @param {SweepData} sweep @param {number} row @returns {Omit<Hit, "x" | "y">} */
function describePoint(sweep, row) {
  const { keys, columns } = sweep;
  let rest = row;
  const settings = [...keys].reverse().map(({ name, texts }) => {
    const text = texts[rest % texts.length];
    rest = Math.floor(rest / texts.length);
    return `${name} = ${text}`;
  });
  const sampled = columnOf(columns, "attack").length > 0 ? "attack" : "prevalence";
  /** @type {[string, string][]} */
  const rows = comparedSeries(sweep, columns, sampled)
    .filter(({ values }) => Number.isFinite(values[row]))
    .map((one, index) => [index > 0 ? one.name : `Sampled ${sampled}`, seriesText(one, row)]);
  const radius = columns.spectral_radius[row];
  if (Number.isFinite(radius)) rows.push(["Spectral radius", formatNumber(radius)]);
  return { title: settings.reverse().join(", "), rows };
}

/** @param {SweepData} sweep @param {Slice} slice @param {SweepKey} second
 * @param {Quantity} quantity @returns {Draw} */
function sweepMap(sweep, slice, second, { name, values }) {
  const radii = placedRadii(sweep);
  const across = keyOrder(slice.first);
  const down = second.numbers ? keyOrder(second).reverse() : keyOrder(second);
  /** @param {number} column @param {number} row */
  const at = (column, row) => slice.row(across[column], down[row]);
  /** @param {SweepKey} key @param {number[]} order */
  const ticks = ({ numbers, texts, unit }, order) =>
    order.map((i) => (numbers && !unit && !Number.isInteger(numbers[i])
      ? String(Number(numbers[i].toPrecision(3))) : texts[i]));
  return heatMap({
    xLabel: slice.first.name, yLabel: second.name, name,
    columns: ticks(slice.first, across), rows: ticks(second, down),
    value: (column, row) => values[at(column, row)],
    border: {
      name: "spectral radius 1",
      test: (column, row) => radii[at(column, row)] < 1,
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
  const x = placedRadii(sweep);
  const points = d3.range(x.length).filter((row) => Number.isFinite(x[row]));
  const bounds = boundSeries(sweep, sweep.columns, false).filter(({ clipped }) => !clipped);
  const [least, most] = finiteRange(x);
  if (points.length === 0 || least === most) return;
  addFigure(parent, "radius", "Prevalence against the spectral radius").show(
    scatterChart({
      xLabel: "Spectral radius", yLabel: "Fraction infected at the last step",
      guide: namedRule("spectral radius 1", 1, COLOURS.exact),
      sets: [
        { name: "Sampled", colour: COLOURS.sampled, mark: "dot", points, x,
          y: sweep.columns.prevalence },
        ...bounds.map((bound) => ({ ...bound, mark: bound.symbol, points, x, y: bound.values })),
      ],
      describe: (row) => describePoint(sweep, row),
    }),
    "The whole grid, without control. Left of the line the epidemic dies out exponentially fast." +
    (points.length < x.length ? " Points with no radius, or a vague one, are left out." : ""));
}

/** @param {Element} parent @param {SweepData} sweep @param {Slice} slice
 * @param {Quantity} quantity */
function addSliceFigures(parent, sweep, slice, quantity) {
  addSweptFloors(parent, sweep, slice);
  addSweptScenarios(parent, sweep, slice);
  addSolvingTimes(parent, sweep, slice);
  if (sweep.policies.length > 0) addCostCurves(parent, sweep, slice);
  addTradeOffFigures(parent, sweep, slice);
  // These keys leave the uncontrolled process as it is.
  if (!slice.first.name.startsWith("control.")) {
    addOutcomeCurves(parent, sweep, slice);
    const closed = gapClosed(sweep);
    const known = curvesOf(slice).some(({ position }) =>
      along(slice, closed.values, position).some(Number.isFinite));
    if (known && columnOf(sweep.columns, "attack").length === 0) {
      addFigure(parent, "gap-closed", "What the pair bound gains")
        .show(quantityCurves(sweep, slice, closed), closed.note + curvesNote(slice));
    }
  }
  if (sweep.policies.length === 0) addRadiusFigure(parent, sweep);
  // The figures above already have the leading quantity, with its intervals.
  if (quantity.values !== sweep.columns[sweep.lead] || slice.first.name.startsWith("control.")) {
    addFigure(parent, "quantity", quantity.name)
      .show(quantityCurves(sweep, slice, quantity), quantity.note + curvesNote(slice));
  }
  if (slice.second) {
    addFigure(parent, "map", `Heat map: ${quantity.name}`)
      .show(sweepMap(sweep, slice, slice.second, quantity), quantity.note);
  }
  if (sweep.policies.length > 0) addRadiusFigure(parent, sweep);
}

/** @param {Element} parent @param {SweepData} sweep */
function addSweepFigures(parent, sweep) {
  const { keys } = sweep;
  if (keys.length === 0) return;
  const kept = sweep.columns.point.length;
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
