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
  const { name, numbers, texts } = key;
  if (!numbers || numbers.length === 1) return { label: name, values: keyOrder(key), texts };
  const values = keyOrder(key).map((position) => numbers[position]);
  const log = values[0] > 0 && (key.log || values[values.length - 1] >= 1000 * values[0]);
  return { label: name, values, log, whole: values.every(Number.isInteger) };
}

/** A column along the first key.
 * @param {Slice} slice @param {number[]} column @param {number} second @returns {number[]} */
function along(slice, column, second) {
  return keyOrder(slice.first).map((first) => column[slice.row(first, second)]);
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

/** Where each curve's spectral radius passes 1, interpolated between its points.
 * @param {SweepData} sweep @param {Slice} slice @returns {Rule[]} */
function thresholdRules(sweep, slice) {
  const { values, texts } = keyAxis(slice.first);
  return texts ? [] : curvesOf(slice).flatMap(({ position, colour }) => {
    const radius = along(slice, sweep.columns.spectral_radius, position);
    return d3.range(radius.length - 1).filter((i) => (radius[i] < 1) !== (radius[i + 1] < 1))
      .map((i) => {
        const fraction = (1 - radius[i]) / (radius[i + 1] - radius[i]);
        return { at: values[i] + fraction * (values[i + 1] - values[i]), colour };
      }).filter(({ at }) => Number.isFinite(at));
  });
}

/** @param {Element} parent @param {SweepData} sweep @param {Slice} slice */
function addPrevalenceCurves(parent, sweep, slice) {
  const { prevalence, lower, upper, transnn } = sweep.columns;
  const series = curvesOf(slice).flatMap(({ position, name, colour }) => {
    const prefix = name ? `${name}: ` : "";
    /** @type {Series[]} */
    const pair = [
      { name: `${prefix}sampled`, colour, mark: "line", values: along(slice, prevalence, position),
        lower: along(slice, lower, position), upper: along(slice, upper, position) },
      { name: `${prefix}TransNN bound`, colour: name ? colour : COLOURS.transnn, mark: "dashed",
        values: along(slice, transnn, position) },
    ];
    return pair;
  });
  const x = keyAxis(slice.first);
  const rules = thresholdRules(sweep, slice);
  const [sampled, bound] = slice.second ? [COLOURS.exact, COLOURS.exact]
    : [COLOURS.sampled, COLOURS.transnn];
  const legend = curveLegend(slice);
  legend.push({ name: "sampled", colour: sampled, mark: x.texts ? "dot" : "line", newLine: true },
    { name: "TransNN bound", colour: bound, mark: x.texts ? "diamond" : "dashed" });
  if (rules.length > 0) legend.push({ name: "spectral radius 1", colour: sampled, mark: "dotted" });
  addFigure(parent, "curves", "Prevalence at the last step").show(
    lineChart({ x, yLabel: "Fraction of nodes infected", series, legend, rules }),
    `Without control. Each point has its own ${intervalName(sweep.confidence)}, often thinner ` +
    `than the line.${curvesNote(slice)}`);
}

/** @param {SweepData} sweep @param {Slice} slice @param {Quantity} quantity @returns {Draw} */
function quantityCurves(sweep, slice, quantity) {
  const rules = thresholdRules(sweep, slice);
  const legend = curveLegend(slice);
  if (rules.length > 0) {
    const colour = slice.second ? COLOURS.exact : COLOURS.sampled;
    legend.push({ name: "spectral radius 1", colour, mark: "dotted" });
  }
  return lineChart({
    x: keyAxis(slice.first), yLabel: quantity.name, legend, rules,
    series: curvesOf(slice).map(({ position, name, colour }) => ({
      name: name || quantity.name, colour, mark: "line",
      values: along(slice, quantity.values, position),
    })),
  });
}

/** @param {Element} parent @param {SweepData} sweep @param {Slice} slice */
function addCostCurves(parent, sweep, slice) {
  const figure = addFigure(parent, "sweep-costs", "Cost of each policy");
  const { name: key, texts } = slice.second || { name: "", texts: [""] };
  const x = keyAxis(slice.first);
  addMenu(figure.controls, key, texts, (position) => {
    /** @type {Series[]} */
    const series = sweep.policies.map((name, index) => ({
      ...policyStyle(name, index),
      values: along(slice, sweep.columns[`cost_${name}`], position),
      lower: along(slice, sweep.columns[`cost_${name}_lower`], position),
      upper: along(slice, sweep.columns[`cost_${name}_upper`], position),
    }));
    const where = key && `, at ${key} = ${texts[position]}`;
    figure.show(lineChart({ x, yLabel: "Cost", yLog: x.log, series }),
      `Sampled, with ${intervalName(sweep.confidence)}s${where}. ` +
      "Policies that cost alike hide each other.");
  }, Math.floor((texts.length - 1) / 2));
}
