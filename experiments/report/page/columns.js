"use strict";

// From the columns of the result's files to the series of a chart.

/** By a bound's place in the table of bounds. `symbol` is for a chart without lines.
 * @type {{colour: string, mark: Mark, symbol: Mark}[]} */
const BOUND_STYLES = [
  { colour: COLOURS.transnn, mark: "dashed", symbol: "diamond" },
  { colour: COLOURS.linear, mark: "dotted", symbol: "ring" },
  { colour: "#aa4499", mark: "dash-dotted", symbol: "triangle" },
  { colour: "#b87d00", mark: "dashed", symbol: "diamond" },
  { colour: "#882255", mark: "dashed", symbol: "cross" },
];

/** @param {Columns} columns @param {string} name @returns {number[]} */
function columnOf(columns, name) {
  return columns[name] || [];
}

/** What goes with a sampled column is "attack_lower" and so on, but for a file's first it is plain
 * "lower".
 * @param {Columns} columns @param {string} name @param {"lower" | "upper" | "exact"} part */
function partName(columns, name, part) {
  return `${name}_lower` in columns || !(name in columns) ? `${name}_${part}` : part;
}

/** @param {Columns} columns @param {string} name @returns {Estimates} */
function estimatesOf(columns, name) {
  return {
    values: columnOf(columns, name),
    lower: columnOf(columns, partName(columns, name, "lower")),
    upper: columnOf(columns, partName(columns, name, "upper")),
  };
}

/** The bounds on being infected, or on ever being infected, that have a column here.
 * @param {PageData} page @param {Columns} columns @param {boolean} ever @returns {BoundSeries[]} */
function boundSeries(page, columns, ever) {
  /** @type {BoundSeries[]} */
  const series = page.bounds.map((bound, place) => ({
    ...BOUND_STYLES[place % BOUND_STYLES.length], bound, values: columnOf(columns, bound.name),
    name: `${bound.title[0].toUpperCase()}${bound.title.slice(1)} bound`,
  })).filter(({ bound, values }) =>
    bound.shown && bound.ever === ever && values.some(Number.isFinite));
  const loosest = leastIndex(series.length, (index) => -d3.sum(series[index].values));
  if (loosest > 0) series[loosest].clipped = true;
  return series;
}

/** A sampled column beside what was calculated for it.
 * @param {PageData} page @param {Columns} columns @param {string} name @returns {Series[]} */
function comparedSeries(page, columns, name) {
  const exact = columnOf(columns, partName(columns, name, "exact"));
  return [
    { name: "Sampled", colour: COLOURS.sampled, mark: "line", ...estimatesOf(columns, name) },
    { name: "Exact", colour: COLOURS.exact, mark: "ring", values: exact },
    ...boundSeries(page, columns, name === "ever" || name === "attack"),
  ];
}

/** What a caption must say of the bounds among these series, or "".
 * @param {Series[]} series @returns {string} */
function boundsNote(series) {
  const unproven = series.flatMap(({ bound }) => (bound && !bound.guaranteed ? bound.title : []));
  const top = finiteRange(coveredValues(series))[1];
  const loosest = series.flatMap(({ bound, clipped, values }) =>
    (bound && clipped && finiteRange(values)[1] > 1.001 * top ? bound.title : []));
  return loosest.map((title) => ` The scale is not fitted to the ${title} bound.`).join("") +
    (unproven.length > 0 ? ` Not guaranteed here: the ${unproven.join(", the ")} bound.` : "");
}
