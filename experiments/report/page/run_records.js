"use strict";

// Single epidemics, their sizes, who is at risk, and who infects whom.

/** @param {Element} parent @param {RunData} run @param {FanData} fan */
function addFanFigure(parent, run, { steps, mean, curves }) {
  const figure = addFigure(parent, "fan", "Single epidemics");
  /** @type {Series} */
  const average = { name: "Mean of all", colour: COLOURS.exact, mark: "line", values: mean };
  /** @type {LegendItem} */
  const one = { name: "One trajectory", colour: COLOURS.sampled, mark: "line" };
  addScaleMenu(figure.controls, (yLog) => figure.show(
    lineChart({
      x: stepAxis(run, steps), yLabel: "Nodes infected", yLog, series: [average],
      threads: { ...one, curves }, legend: [one, average],
    }),
    `The first ${formatCount(curves.length)} of curves.csv. Each takes off at a time of its own, ` +
    "if at all, so the mean is lower and broader than those that do."));
}

/** @param {Element} parent @param {RunData} run @param {SizeChances} chances
 * @param {number} takeOffSize */
function addSizeChances(parent, run, chances, takeOffSize) {
  const { sizes } = chances;
  const reached = takeOffSize > 0 && takeOffSize <= sizes[sizes.length - 1];
  const rules = reached ? [namedRule("Take-off", takeOffSize, COLOURS.exact)] : [];
  /** @type {Series} */
  const series = { ...chances, name: "Chance", colour: COLOURS.sampled, mark: "line" };
  const figure = addFigure(parent, "size-chance", "The chance of reaching each size");
  addScaleMenu(figure.controls, (yLog) => figure.show(
    lineChart({
      x: { label: "Nodes ever infected, at least", values: sizes, whole: true },
      yLabel: "Fraction of trajectories", yLog, series: [series], rules, legend: [series, ...rules],
    }),
    `By ${run.lastStep}, with its ${intervalName(run.confidence)}. Where the curve ` +
    `is level, it does not matter which size counts as taking off.${run.cutShort}`));
}

/** @param {Ranking} ranking @param {string} label @param {string} yLabel @returns {Draw} */
function rankingChart(ranking, label, yLabel) {
  return lineChart({
    x: { label, values: d3.range(ranking.names.length), texts: ranking.names }, yLabel, legend: [],
    series: [{ ...ranking, name: "Sampled", colour: COLOURS.sampled, mark: "dot" }],
  });
}

/** @param {Element} parent @param {RunData} run @param {GroupsData} groups */
function addGroupFigures(parent, run, groups) {
  const { attribute, names, count, steps, curves } = groups;
  /** @param {number} shown */
  const some = (shown) => (shown < count
    ? ` Drawn are the ${shown} most affected of ${formatCount(count)} groups.` : "");
  addFigure(parent, "group-attack", `Attack rate by ${attribute}`).show(
    rankingChart(groups, attribute, "Fraction of the group ever infected"),
    `Each with its ${approximateName(run.confidence)}.${some(names.length)}${run.cutShort}`);
  const colours = COLOURS.series;
  /** @type {Series[]} */
  const series = curves.map((values, place) => ({
    name: names[place], values, colour: colours[place % colours.length],
    mark: place < colours.length ? "line" : "dashed",
  }));
  addFigure(parent, "group-curves", `Prevalence by ${attribute}`).show(
    lineChart({ x: stepAxis(run, steps), yLabel: "Fraction of the group infected", series }),
    `Means over the trajectories. groups.csv has their intervals.${some(curves.length)}`);
}

/** @param {Element} parent @param {RoutesData} routes */
function addRoutesFigure(parent, { kind, names, count, infections }) {
  /** @param {number} column @param {number} row */
  const value = (column, row) => infections[row * names.length + column];
  addFigure(parent, "routes", "Who infects whom").show(
    heatMap({
      xLabel: `Infected ${kind}`, yLabel: `Infecting ${kind}`, columns: names, rows: names,
      name: "Infections", value,
      describe: (column, row) => ({
        title: `From ${names[row]} to ${names[column]}`,
        rows: [["Infections", formatNumber(value(column, row))]],
      }),
    }),
    "The mean number in a trajectory." + (names.length < count
      ? ` Drawn are the ${names.length} of ${formatCount(count)} that take part in most.` : ""));
}

/** @param {Element} parent @param {RunData} run @param {Columns} byStep
 * @param {Columns} byGeneration */
function addReproductionFigures(parent, run, { step, reproduction }, { generation, offspring }) {
  /** @param {AxisSpec} x @param {number[]} values @returns {Draw} */
  const chart = (x, values) => lineChart({
    x, yLabel: "Infections caused by a case",
    series: [
      { name: "Reproduction number", colour: COLOURS.sampled, mark: "line", values },
      { name: "One", colour: COLOURS.muted, mark: "dotted", values: x.values.map(() => 1) },
    ],
  });
  const late = run.cutShort === "" ? "" : " The last cases have not finished infecting by the " +
    "last step, so the curve ends too low.";
  addFigure(parent, "reproduction", "The reproduction number over time").show(
    chart(stepAxis(run, step), reproduction),
    `Of the cases that begin then. It is rough, or left out, where they are few.${late}`);
  addFigure(parent, "generations", "The reproduction number by generation").show(
    chart({ label: "Generation", values: generation, whole: true }, offspring),
    "Generation 0 holds the first cases, and the infections from outside. Generations with very " +
    `few cases are left out.${late}`);
}

/** @param {Element} parent @param {RunData} run @param {RecordsData} records */
function addRecordFigures(parent, run, records) {
  const { given, fan, sizes, risks, groups, routes, reproduction, generations } = records;
  if (given > 0) {
    addElement(parent, "p", "Every chart counts only the trajectories with a final size of at " +
      `least ${formatCount(given)}.`, "note");
  }
  if (fan) addFanFigure(parent, run, fan);
  if (sizes) addSizeChances(parent, run, sizes, records.takeOffSize);
  if (groups) addGroupFigures(parent, run, groups);
  if (risks) {
    addFigure(parent, "at-risk", "The nodes most at risk").show(
      rankingChart(risks, "Node", run.outbreak ? "Chance of catching it"
        : "Chance of being infected at the last step"),
      `Each with its ${intervalName(run.confidence)}. Where those overlap, the order may be ` +
      `chance.${run.outbreak ? " Being a first case does not count." : ""}`);
  }
  if (routes) addRoutesFigure(parent, routes);
  if (reproduction && generations) addReproductionFigures(parent, run, reproduction, generations);
}
