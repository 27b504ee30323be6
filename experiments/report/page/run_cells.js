"use strict";

// A run node by node. A cell is an index into the columns of `Cells`.

/** By the column `status`.
 * @type {LegendItem[]} */
const STATUSES = [
  { name: "confirmed", colour: COLOURS.sampled, mark: "dot" },
  { name: "undecided", colour: "#b4bcc4", mark: "dot" },
  { name: "violated", colour: COLOURS.transnn, mark: "cross" },
];

/** The position of a cell's node in `labels`, and its step.
 * @param {Cells} cells @param {number} cell */
function placeOf({ labels, steps, extraNodes, extraSteps }, cell) {
  const extra = cell - labels.length * steps.length;
  return extra >= 0 ? { node: extraNodes[extra], step: extraSteps[extra] }
    : { node: cell % labels.length, step: steps[Math.floor(cell / labels.length)] };
}

/** @param {Cells} cells @param {number} cell @param {(node: number) => void} showNode
 * @returns {Omit<Hit, "x" | "y">} */
function describeCell(cells, cell, showNode) {
  const { node, step } = placeOf(cells, cell);
  const { probability, gap, status } = cells.columns;
  /** @type {[string, string][]} */
  const rows = comparedSeries(probability, cells.columns).filter(({ values }) => values.length > 0)
    .map((series) => [series.name, seriesText(series, cell)]);
  rows.push(["Gap", formatNumber(gap[cell])], ["The bound is", STATUSES[status[cell]].name]);
  return { title: `Node ${cells.labels[node]}, step ${step}`, rows, click: () => showNode(node) };
}

/** What the page left out of nodes.csv, or "".
 * @param {RunData} run @returns {string} */
function sampleNote({ cells, nodes, steps }) {
  const kept = cells.labels.length;
  const extreme = cells.extremeNodes.length;
  const parts = [];
  if (kept < nodes) {
    parts.push(`${formatCount(kept)} of ${formatCount(nodes)} nodes: ${formatCount(extreme)} ` +
      "chosen for the largest gaps or the strongest evidence against the bound, and " +
      `${formatCount(kept - extreme)} evenly spaced in the order of their labels`);
  }
  if (cells.steps.length <= steps) {
    parts.push(`${formatCount(cells.steps.length)} of ${formatCount(steps + 1)} steps`);
  }
  if (parts.length === 0) return "";
  return `These charts show ${parts.join("; and ")}. The verdict and the checks cover every ` +
    "node and step.";
}

/** @param {Element} parent @param {RunData} run @param {(node: number) => void} showNode */
function addScatterFigure(parent, { cells }, showNode) {
  const { transnn, exact, status } = cells.columns;
  // Of a cell between the written steps, only the probability that decided it is known.
  const probability = cells.columns.probability
    .map((sampled, cell) => (Number.isNaN(sampled) ? exact[cell] : sampled));
  const sets = STATUSES.map((item, code) => ({
    ...item, x: transnn, y: probability,
    points: d3.range(status.length).filter((cell) => status[cell] === code),
  }));
  const figure = addFigure(parent, "scatter", "Sampled probability against the bound");
  addScaleMenu(figure.controls, (log) => figure.show(
    scatterChart({
      xLabel: "TransNN bound", yLabel: "Sampled probability", log, sets,
      guide: "diagonal", guideName: "equality",
      describe: (cell) => describeCell(cells, cell, showNode),
    }),
    "A point is one node at one step; the further below the diagonal, the looser the bound. " +
    `Sampling error can lift a point above it, so ${exact.length > 0 ? "the exact law"
      : "its whole interval"} decides.${log ? " Zeros are not shown." : ""}`));
}

/** @param {Element} parent @param {RunData} run @param {(node: number) => void} showNode */
function addGapFigure(parent, { cells }, showNode) {
  const { labels, steps, columns } = cells;
  const { gap, status } = columns;
  const byGap = labels.length > 40;
  const sums = labels.map((_, node) =>
    steps.reduce((sum, __, step) => sum + gap[step * labels.length + node], 0));
  const order = d3.range(labels.length).sort((a, b) => (byGap ? sums[b] - sums[a] : a - b));
  /** @param {number} column @param {number} row */
  const cellAt = (column, row) => column * labels.length + order[row];
  const source = columns.exact.length > 0 ? "exact" : "sampled";
  const noise = gap.some((value, cell) => value < 0 && status[cell] === 1) ?
    " Orange without a cross is within sampling error." : "";
  const quantities = [
    { name: "Gap", values: gap,
      note: `The TransNN bound minus the ${source} probability.${noise}` },
    { name: "Sampled probability", values: columns.probability, note: "Of being infected." },
    { name: "TransNN bound", values: columns.transnn, note: "On the probability of infection." },
    { name: "Verdict", values: status, note: `On the bound, by the ${source} probability.` },
  ];
  const figure = addFigure(parent, "gap", "The gap by node and step");
  addMenu(figure.controls, "Colour", quantities.map(({ name }) => name), (chosen) => {
    const { name, values, note } = quantities[chosen];
    const verdicts = values === status;
    figure.show(heatMap({
      xLabel: "Step", yLabel: byGap ? "Node, loosest first" : "Node", name,
      columns: steps.map(String), rows: order.map((node) => labels[node]),
      value: (column, row) => values[cellAt(column, row)],
      classes: verdicts ? STATUSES.map((item) => ({ ...item, mark: "dot" })) : undefined,
      crossed: {
        name: "violated", test: (column, row) => !verdicts && status[cellAt(column, row)] === 2,
      },
      describe: (column, row) => describeCell(cells, cellAt(column, row), showNode),
    }), `${note} Click a cell for its node's curves.`);
  });
}

/** Returns the function that shows another node.
 * @param {Element} parent @param {RunData} run @returns {(node: number) => void} */
function addNodeFigure(parent, run) {
  const { labels, columns } = run.cells;
  const figure = addFigure(parent, "node", "One node");
  figure.element.classList.toggle("wide", run.links === null);
  const search = addElement(addElement(figure.controls, "label", "Node"), "input");
  const message = addElement(figure.controls, "output");
  const suggestions = addElement(figure.controls, "datalist");
  suggestions.id = "node-labels";
  for (const label of labels) addElement(suggestions, "option").value = label;
  Object.assign(search, { type: "search", name: "Node", autocomplete: "off" });
  search.setAttribute("list", suggestions.id);
  /** @param {number} node */
  const showNode = (node) => {
    const own = d3.range(columns.gap.length)
      .filter((cell) => placeOf(run.cells, cell).node === node)
      .sort((a, b) => placeOf(run.cells, a).step - placeOf(run.cells, b).step);
    const picked = Object.fromEntries(Object.entries(columns)
      .map(([name, values]) => [name, own.map((cell) => values[cell])]));
    search.value = labels[node];
    message.textContent = "";
    figure.show(lineChart({
      x: stepAxis(own.map((cell) => placeOf(run.cells, cell).step)),
      yLabel: `Probability that ${fitText(labels[node], 70)} is infected`,
      series: comparedSeries(picked.probability, picked),
    }), `Node ${labels[node]}, with the ${intervalName(run.confidence)} of its samples.`);
  };
  search.addEventListener("input", () => {
    const node = labels.indexOf(labels.includes(search.value) ? search.value : search.value.trim());
    const typed = search.value;
    if (node >= 0) showNode(node);
    search.value = typed;
    if (node >= 0 || typed === "") return;
    message.textContent = labels.length === run.nodes ? "No node has this label."
      : `Not among the ${formatCount(labels.length)} nodes kept here; nodes.csv has all.`;
  });
  showNode(Math.max(labels.indexOf(run.firstShown), 0));
  return showNode;
}

/** @param {Element} parent @param {RunData} run */
function addCellFigures(parent, run) {
  const note = sampleNote(run);
  if (note) addElement(parent, "p", note, "note").id = "sample-note";
  /** @param {number} node */
  const reveal = (node) => {
    showNode(node);
    required(document.getElementById("node")).scrollIntoView({ block: "nearest" });
  };
  addScatterFigure(parent, run, reveal);
  addGapFigure(parent, run, reveal);
  const showNode = addNodeFigure(parent, run);
  if (run.links) addNetworkFigure(parent, run, run.links, reveal);
}
