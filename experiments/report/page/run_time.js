"use strict";

// A run over time, averaged over its nodes.

/** @param {number[]} steps @returns {AxisSpec} */
function stepAxis(steps) {
  return { label: "Step", values: steps, whole: true };
}

/** The samples beside what was calculated for them.
 * @param {number[]} sampled @param {Columns} columns @returns {Series[]} */
function comparedSeries(sampled, { lower, upper, transnn, linear, exact }) {
  return [
    { name: "Sampled", colour: COLOURS.sampled, mark: "line", values: sampled, lower, upper },
    { name: "Exact", colour: COLOURS.exact, mark: "ring", values: exact },
    { name: "TransNN bound", colour: COLOURS.transnn, mark: "dashed", values: transnn },
    { name: "Linear bound", colour: COLOURS.linear, mark: "dotted", values: linear, clipped: true },
  ];
}

/** @param {Element} parent @param {RunData} run */
function addTimeFigures(parent, run) {
  const { step, prevalence, q05, q95, extinct } = run.curves;
  const thinned = step.length > run.steps ? "" :
    ` Drawn at ${formatCount(step.length)} of ${formatCount(run.steps + 1)} steps.`;
  /** @type {Series} */
  const band = {
    name: "5 to 95% of trajectories", colour: COLOURS.sampled, mark: "band",
    values: q05, lower: q05, upper: q95,
  };
  const figure = addFigure(parent, "prevalence", "Prevalence");
  addScaleMenu(figure.controls, (yLog) => figure.show(
    lineChart({
      x: stepAxis(step), yLabel: "Fraction of nodes infected", yLog,
      series: [band, ...comparedSeries(prevalence, run.curves)],
    }),
    `The darker band around the sampled mean is its ${intervalName(run.confidence)}, often ` +
    `thinner than the line. The linear bound may leave the chart.${thinned}`));

  const last = extinct[extinct.length - 1];
  addFigure(parent, "extinction", "Extinction").show(
    lineChart({
      x: stepAxis(step), yLabel: "Fraction of trajectories",
      series: [{ name: "Nobody infected", colour: COLOURS.sampled, mark: "line", values: extinct }],
    }),
    last === 0 ? "No trajectory has died out by the last step." :
      `By the last step, ${formatNumber(100 * last, 4)}% of the trajectories have died out. ` +
      `The bounds follow only each node's probability, and so miss this.${thinned}`);
}
