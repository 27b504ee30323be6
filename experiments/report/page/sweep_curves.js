"use strict";

// A sweep's curves over one key.

const MOST_CURVES = 6;

/** The positions of a key's values, ascending if they are numbers.
 * @param {SweepKey} key @returns {number[]} */
function keyOrder({ texts, numbers }) {
  return d3.range(texts.length).sort((a, b) => (numbers ? numbers[a] - numbers[b] : a - b));
}

/** @param {SweepKey} key @returns {AxisSpec} */
function keyAxis(key) {
  const { name, numbers, texts, unit } = key;
  if (!numbers || numbers.length === 1) return { label: name, values: keyOrder(key), texts };
  const values = keyOrder(key).map((position) => numbers[position]);
  const log = values[0] > 0 && (key.log || values[values.length - 1] >= 1000 * values[0]);
  const label = unit ? `${name} (${unit})` : name;
  return { label, values, log, whole: values.every(Number.isInteger) };
}

/** A column along the first key.
 * @param {Slice} slice @param {number[]} column @param {number} second @returns {number[]} */
function along(slice, column, second) {
  return keyOrder(slice.first).map((first) => Number(column[slice.row(first, second)]));
}

/** @param {Slice} slice @param {Estimates} estimates @param {number} second @returns {Estimates} */
function estimatesAlong(slice, estimates, second) {
  const [values, lower, upper] = [estimates.values, estimates.lower, estimates.upper]
    .map((column) => along(slice, column, second));
  return { values, lower, upper };
}

/** The values of the second key that get a curve: all of a few, or evenly spaced ones.
 * @param {Slice} slice @returns {{position: number, name: string, colour: string}[]} */
function curvesOf({ second }) {
  if (!second) return [{ position: 0, name: "", colour: COLOURS.sampled }];
  const order = keyOrder(second);
  const count = Math.min(order.length, MOST_CURVES);
  return d3.range(count).map((curve) => {
    const position = order[Math.round(curve * (order.length - 1) / Math.max(count - 1, 1))];
    return { position, name: second.texts[position], colour: COLOURS.series[curve] };
  });
}

/** @param {Slice} slice @returns {LegendItem[]} */
function curveLegend(slice) {
  const { second } = slice;
  return !second ? [] : curvesOf(slice).map(({ name, colour }, curve) =>
    ({ name: curve === 0 ? `${second.name} = ${name}` : name, colour, mark: "line" }));
}

/** @param {Slice} slice @returns {string} */
function curvesNote({ second }) {
  return second && second.texts.length > MOST_CURVES ?
    ` Drawn for ${MOST_CURVES} of the ${second.texts.length} values of ${second.name}.` : "";
}

/** Each point's spectral radius, but NaN where its bracket reaches well to both sides of 1.
 * @param {SweepData} sweep @returns {number[]} */
function placedRadii({ columns }) {
  const [lower, upper] = [columnOf(columns, "radius_lower"), columnOf(columns, "radius_upper")];
  return columnOf(columns, "spectral_radius").map((radius, row) =>
    (lower[row] <= 1 && upper[row] >= 1 && upper[row] - lower[row] > 1e-3 ? NaN : radius));
}

/** Where each curve's radii pass 1, interpolated between its points.
 * @param {SweepData} sweep @param {Slice} slice @returns {NamedRule[]} */
function thresholdRules(sweep, slice) {
  const { values, texts } = keyAxis(slice.first);
  /** @type {[string, Mark, number[]][]} */
  const radii = [
    ["spectral radius 1", "dotted", placedRadii(sweep)],
    ["pair radius 1", "dashed", columnOf(sweep.columns, "pair_radius")],
  ];
  return texts ? [] : radii.flatMap(([name, mark, column]) =>
    curvesOf(slice).flatMap(({ position, colour }) => {
      const radius = along(slice, column, position);
      return d3.range(radius.length - 1).filter((i) => (radius[i] < 1) !== (radius[i + 1] < 1))
        .map((i) => {
          const fraction = (1 - radius[i]) / (radius[i + 1] - radius[i]);
          return { name, mark, colour, at: values[i] + fraction * (values[i + 1] - values[i]) };
        }).filter(({ at }) => Number.isFinite(at));
    }));
}

/** One item for each kind of rule.
 * @param {NamedRule[]} rules @param {Slice} slice @returns {LegendItem[]} */
function rulesLegend(rules, { second }) {
  const colour = second ? COLOURS.exact : COLOURS.sampled;
  return [...new Map(rules.map((rule) => [rule.name, { ...rule, colour }])).values()];
}

/** A sampled column beside these bounds. With a second key, colours tell its values apart.
 * @param {SweepData} sweep @param {Slice} slice @param {string} column @param {string} yLabel
 * @param {BoundSeries[]} bounds @returns {Draw} */
function comparedCurves(sweep, slice, column, yLabel, bounds) {
  const sampled = estimatesOf(sweep.columns, column);
  const series = curvesOf(slice).flatMap(({ position, name, colour }) => {
    const prefix = name ? `${name}: ` : "";
    /** @type {Series} */
    const first = {
      name: `${prefix}Sampled`, colour, mark: "line", ...estimatesAlong(slice, sampled, position),
    };
    return [first, ...bounds.map((bound) => ({
      ...bound, name: prefix + bound.name, colour: name ? colour : bound.colour,
      values: along(slice, bound.values, position),
    }))];
  });
  const x = keyAxis(slice.first);
  const rules = thresholdRules(sweep, slice);
  const ink = slice.second ? COLOURS.exact : COLOURS.sampled;
  const legend = curveLegend(slice);
  legend.push({ name: "Sampled", colour: ink, mark: x.texts ? "dot" : "line", newLine: true },
    ...bounds.map(({ name, colour, mark, symbol }) =>
      ({ name, colour: slice.second ? ink : colour, mark: x.texts ? symbol : mark })));
  legend.push(...rulesLegend(rules, slice));
  return lineChart({ x, yLabel, series, legend, rules });
}

/** A sentence on the epidemics that still run at the last step, or "".
 * @param {SweepData} sweep @returns {string} */
function sweepCutShort({ columns }) {
  const running = columnOf(columns, "still_running");
  const most = finiteRange(columns.extinct.map((share, row) => running[row] || 1 - share))[1];
  return most > 0 ? ` At the last step, up to ${formatNumber(100 * most, 3)}% of a point's ` +
    "epidemics are still running." : "";
}

/** The figures of what was sampled without control, as far as the sweep has it.
 * @param {Element} parent @param {SweepData} sweep @param {Slice} slice */
function addOutcomeCurves(parent, sweep, slice) {
  /** @param {boolean} ever */
  const tight = (ever) => boundSeries(sweep, sweep.columns, ever).filter(({ clipped }) => !clipped);
  /** @type {[string, string, string, string, BoundSeries[]][]} */
  const figures = [
    ["attack", "attack", "Attack rate", "Fraction of nodes ever infected", tight(true)],
    ["take-off", "take_off", "Chance of take-off", "Fraction of trajectories", []],
    ["given", "given", "Chance of the condition", "Fraction of trajectories", []],
    ["likelihood", "log_likelihood", "Log-likelihood of what was seen", "Log-likelihood", []],
    ["take-off-attack", "take_off_attack", "Attack rate if it takes off",
      "Fraction of nodes ever infected", []],
    ["reproduction", "reproduction_number", "Reproduction number",
      "Infections by a first case", []],
  ];
  // With immunity, the last step's prevalence tells only whether the run was long enough.
  if (sweep.lead !== "attack" || sweep.columns.prevalence.some((share) => share > 0)) {
    figures.splice(sweep.lead === "attack" ? figures.length : 1, 0, ["curves", "prevalence",
      "Prevalence at the last step", "Fraction of nodes infected", tight(false)]);
  }
  const isGiven = columnOf(sweep.columns, "given").length > 0;
  for (const [id, column, title, label, bounds] of figures) {
    if (columnOf(sweep.columns, column).length === 0) continue;
    if (isGiven && column.startsWith("take_off")) continue;
    if (column === "given" && "log_likelihood" in sweep.columns) continue;
    const isChance = column === "take_off" || column === "given";
    const interval = (isChance ? intervalName : approximateName)(sweep.confidence);
    addFigure(parent, id, title).show(comparedCurves(sweep, slice, column, label, bounds),
      (sweep.policies.length > 0 ? "Without control. " : "") +
      `Each point has its own ${interval}, often thinner than the line.` +
      `${column === "attack" ? sweepCutShort(sweep) : ""}${boundsNote(bounds)}` +
      curvesNote(slice));
  }
}

/** @param {SweepData} sweep @param {Slice} slice @param {Quantity} quantity @returns {Draw} */
function quantityCurves(sweep, slice, quantity) {
  const rules = thresholdRules(sweep, slice);
  const legend = [...curveLegend(slice), ...rulesLegend(rules, slice)];
  return lineChart({
    x: keyAxis(slice.first), yLabel: quantity.name, legend, rules,
    series: curvesOf(slice).map(({ position, name, colour }) => ({
      name: name || quantity.name, colour, mark: "line",
      values: along(slice, quantity.values, position),
    })),
  });
}
