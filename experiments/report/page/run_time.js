"use strict";

// A run over time, averaged over its nodes, and what became of its outbreaks.

/** @param {Pick<RunData, "time">} run @returns {string} */
function timeLabel({ time: { unit } }) {
  return unit === "step" ? "Step" : `Time (${unit})`;
}

/** @param {Pick<RunData, "time">} run @param {number[]} steps @returns {AxisSpec} */
function stepAxis(run, steps) {
  const { unit, perStep } = run.time;
  const values = steps.map((step) => step * perStep);
  return { label: timeLabel(run), values, whole: unit === "step" };
}

/** The same as texts, for a heat map or a slider.
 * @param {RunData} run @param {number[]} steps @returns {string[]} */
function timeTexts({ time: { unit, perStep } }, steps) {
  return steps.map((step) =>
    String(unit === "step" ? step : Number((step * perStep).toPrecision(4))));
}

/** A figure of curves over the steps, with a menu for its scale.
 * @param {Figure} figure @param {RunData} run @param {string} yLabel @param {Series[]} series
 * @param {string} caption */
function showCurves(figure, run, yLabel, series, caption) {
  const { step } = run.tables["steps.csv"];
  const thinned = step.length > run.steps / run.resolution ? "" :
    ` Drawn at ${formatCount(step.length)} of ${formatCount(run.steps + 1)} steps.`;
  addScaleMenu(figure.controls, (yLog) => figure.show(
    lineChart({ x: stepAxis(run, step), yLabel, yLog, series }),
    caption + boundsNote(series) + thinned));
}

/** @param {Element} parent @param {RunData} run */
function addTimeFigures(parent, run) {
  const curves = run.tables["steps.csv"];
  const { q05, q95, extinct } = curves;
  /** @type {Series} */
  const band = {
    name: "5 to 95% of trajectories", colour: COLOURS.sampled, mark: "band",
    values: q05, lower: q05, upper: q95,
  };
  showCurves(addFigure(parent, "prevalence", "Prevalence"), run, "Fraction of nodes infected",
    [band, ...comparedSeries(run, curves, "prevalence")],
    `The darker band around the sampled mean is its ${approximateName(run.confidence)}, often ` +
    "thinner than the line." +
    (run.outbreak && boundSeries(run, curves, false).length > 0
      ? " These bounds are made for SIS, and do not see immunity." : ""));
  const last = extinct[extinct.length - 1];
  const [title, state, proviso] = run.revives
    ? ["Nobody infectious", "infectious", " Such an epidemic may still start again."]
    : ["Extinction", "infected", ""];
  showCurves(addFigure(parent, "extinction", title), run, "Fraction of trajectories",
    [{ name: `Nobody ${state}`, colour: COLOURS.sampled, mark: "line", values: extinct }],
    `At the last step, nobody is ${state} in ${formatNumber(100 * last, 4)}% of the trajectories.` +
    proviso);
}

/** @param {Figure} figure @param {Histogram} histogram @param {string} label
 * @param {string} caption @param {NamedRule[]} [rules] */
function showBars(figure, histogram, label, caption, rules = []) {
  addScaleMenu(figure.controls, (log) =>
    figure.show(barChart(histogram, label, log, rules), caption));
}

/** @param {Element} parent @param {RunData} run @param {PeakData} peaks */
function addPeakFigures(parent, run, { height, step }) {
  const { cutShort, resolution, time } = run;
  showBars(addFigure(parent, "peak-height", "Height of the peak"), height,
    "Most nodes infected at once", `Each trajectory has a peak of its own.${cutShort}`);
  showBars(addFigure(parent, "peak-step", "Time of the peak"),
    { ...step, scale: resolution * time.perStep }, timeLabel(run),
    "The first step at which a trajectory has its most nodes infected" +
    `${resolution > 1 ? ", rounded up to a row of steps.csv" : ""}.${cutShort}`);
}

/** @param {Element} parent @param {RunData} run @param {OutbreakData} outbreak */
function addOutbreakFigures(parent, run, { latency, takeOffSize, finalSize }) {
  const curves = run.tables["steps.csv"];
  showCurves(addFigure(parent, "attack", "Ever infected"), run, "Fraction of nodes ever infected",
    comparedSeries(run, curves, "attack"),
    `The sampled mean, with its ${approximateName(run.confidence)}. Its last value is the attack ` +
    `rate.${run.cutShort}${latency ? " A node counts from the step at which it is exposed." : ""}`);
  const reached = takeOffSize < finalSize.width * finalSize.shares.length;
  showBars(addFigure(parent, "final-size", "Final size"), finalSize, "Nodes ever infected",
    `By ${run.lastStep}.${run.cutShort} No outbreak of fewer than ` +
    `${formatCount(takeOffSize)} nodes counts as having taken off.`,
    reached ? [namedRule("Take-off", takeOffSize - 0.5, COLOURS.exact)] : []);
  addStatesFigure(parent, run, latency);
  showCurves(addFigure(parent, "incidence", "Incidence"), run, "Fraction of nodes",
    [{ name: "New cases", colour: COLOURS.sampled, mark: "line", values: curves.incidence }],
    run.resolution > 1 ? `The infections in each ${formatCount(run.resolution)} steps.`
      : "The nodes that were susceptible a step earlier, and no longer are.");
}
