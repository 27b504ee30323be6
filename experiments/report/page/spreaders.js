"use strict";

// Every node as the first case.

/** @param {Element} parent @param {SpreadersData} data */
function addSpreaderFigures(parent, { columns, labels, nodes, unit, confidence }) {
  const { size, lower, upper, degree, strength } = columns;
  const yLabel = `Mean ${unit}`;
  /** @param {number} row */
  const describe = (row) => ({
    title: labels[row],
    rows: /** @type {[string, string][]} */ ([
      [yLabel, formatEstimate(size[row], lower[row], upper[row])],
      ["Possible ranks",
        `${formatCount(columns.best_rank[row])} to ${formatCount(columns.worst_rank[row])}`],
      ["Degree", formatCount(degree[row])]]),
  });
  /** @type {LegendItem} */
  const style = { name: "Node", colour: COLOURS.sampled, mark: "dot" };
  const some = labels.length === nodes ? ""
    : ` It shows ${formatCount(labels.length)} nodes: the first by rank, and a part of the others.`;
  const against = addFigure(parent, "spreader-degrees", "Outbreak against degree");
  const axes = [{ xLabel: "Degree", x: degree }, { xLabel: "Strength", x: strength }];
  let axis = 0;
  let log = false;
  const show = () => against.show(scatterChart({
    xLabel: axes[axis].xLabel, yLabel, log, describe,
    sets: [{
      ...style, x: axes[axis].x, y: size,
      points: d3.range(labels.length).filter((row) => !log || axes[axis].x[row] > 0),
    }],
  }), "A node's degree counts those that it has a link to, and its strength adds up those links' " +
    `probabilities in a mean step.${some}`);
  addMenu(against.controls, "Against", axes.map(({ xLabel }) => xLabel), (chosen) => {
    axis = chosen;
    show();
  });
  addScaleMenu(against.controls, (chosen) => {
    log = chosen;
    show();
  });
  addFigure(parent, "spreader-ranks", "The first ranks").show(scatterChart({
    xLabel: "Rank", yLabel, tight: true, describe,
    sets: [{
      ...style, points: d3.range(Math.min(labels.length, 50)), x: columns.rank, y: size,
      lower: lower.slice(0, 50), upper: upper.slice(0, 50),
    }],
  }), `Bars are ${intervalName(confidence)}s that hold at once. Where two overlap, the samples ` +
    "cannot tell those ranks apart.");
}
