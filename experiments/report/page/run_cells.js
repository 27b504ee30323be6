"use strict";

// A run node by node. A cell is an index into the columns of `Cells`.

/** By a bound's column of statuses.
 * @type {LegendItem[]} */
const STATUSES = [
  { name: "confirmed", colour: COLOURS.sampled, mark: "dot" },
  { name: "undecided", colour: "#b4bcc4", mark: "dot" },
  { name: "violated", colour: COLOURS.transnn, mark: "cross" },
];

/** Each cell's node, as a position in `labels`, and its step. The named cells that lie between the
 * steps of nodes.csv are added to the columns here, after the grid.
 * @param {RunData} run @param {Cells} cells @returns {Place[]} */
function placeCells(run, { labels, steps, columns, named }) {
  const places = steps.flatMap((step) => labels.map((_, node) => ({ node, step })));
  for (const { bound, step, probability, claimed, violated, ...cell } of named) {
    const node = labels.indexOf(cell.node);
    if (places.some((place) => place.node === node && place.step === step)) continue;
    const name = run.bounds.some((one) => one.name === bound && one.ever) ? "ever" : "probability";
    const exact = partName(columns, name, "exact");
    const isExact = columnOf(columns, exact).length > 0;
    const known = new Map([
      [isExact ? exact : name, probability], [bound, claimed],
      [partName(columns, name, "lower"), cell.lower],
      [partName(columns, name, "upper"), cell.upper],
      [`${bound}_gap`, claimed - probability],
      [`${bound}_status`, violated ? 2 : Number(!isExact && cell.upper > claimed)],
    ]);
    for (const [key, values] of Object.entries(columns)) {
      if (values.length > 0) values.push(Number(known.get(key)));
    }
    places.push({ node, step });
  }
  return places;
}

/** @param {CellView} view @param {number} cell @returns {Omit<Hit, "x" | "y">} */
function describeCell({ cells, places, series, bound, gap, status, showNode }, cell) {
  const { node, step } = places[cell];
  /** @type {[string, string][]} */
  const rows = series.filter(({ values }) => values.length > 0)
    .map((one) => [one.name, seriesText(one, cell)]);
  if (bound) {
    rows.push(["Gap", formatNumber(gap[cell])], ["The bound is", STATUSES[status[cell]].name]);
  }
  return { title: `Node ${cells.labels[node]}, step ${step}`, rows, click: () => showNode(node) };
}

/** What the page left out, or "".
 * @param {RunData} run @param {Cells} cells @returns {string} */
function sampleNote({ nodes, writtenNodes, steps, resolution }, cells) {
  const kept = cells.labels.length;
  const parts = [];
  if (kept < writtenNodes) {
    parts.push(`${formatCount(kept)} of ${formatCount(nodes)} nodes: ` +
      `${formatCount(cells.extremeNodes)} chosen for the largest gaps or the strongest evidence ` +
      "against the bound, and the others evenly spaced in the order of their labels");
  } else if (kept < nodes) {
    parts.push(`the ${formatCount(kept)} of ${formatCount(nodes)} nodes that output.nodes lists`);
  }
  if (cells.steps.length <= steps / resolution) {
    parts.push(`${formatCount(cells.steps.length)} of ${formatCount(steps + 1)} steps`);
  }
  if (parts.length === 0) return "";
  return `These charts show ${parts.join("; and ")}. The checks do not depend on that choice.`;
}

/** @param {Element} parent @param {CellView} view @param {BoundSeries} bound */
function addScatterFigure(parent, view, bound) {
  const { series: [sampled, exact], status } = view;
  // Of a cell between the written steps, only the probability that decided it is known.
  const y = sampled.values.map((value, cell) => (Number.isNaN(value) ? exact.values[cell] : value));
  const sets = STATUSES.map((item, code) => ({
    ...item, x: bound.values, y,
    points: d3.range(status.length).filter((cell) => status[cell] === code),
  }));
  const figure =
    addFigure(parent, `${view.prefix}scatter`, "Sampled probability against the bound");
  addScaleMenu(figure.controls, (log) => figure.show(
    scatterChart({
      xLabel: bound.name, yLabel: `Sampled probability of ${view.event}`, log, sets,
      guide: "diagonal", describe: (cell) => describeCell(view, cell),
    }),
    "A point is one node at one step; the further below the diagonal, the looser the bound. " +
    `Sampling error can lift a point above it, so ${exact.values.length > 0 ? "the exact law"
      : "its whole interval"} decides.${log ? " Zeros are not shown." : ""}`));
}

/** What the heat map can show.
 * @param {CellView} view @returns {Quantity[]} */
function cellQuantities({ series: [sampled, exact], bound, gap, status, event }) {
  const probability = { name: "Sampled probability", values: sampled.values, note: `Of ${event}.` };
  if (!bound) return [probability];
  const source = exact.values.length > 0 ? "exact" : "sampled";
  const noise = gap.some((value, cell) => value < 0 && status[cell] === 1) ?
    " Orange without a cross is within sampling error." : "";
  return [
    { name: "Gap", values: gap,
      note: `The ${bound.bound.title} bound minus the ${source} probability.${noise}` },
    probability,
    { name: bound.name, values: bound.values, note: `On the probability of ${event}.` },
    { name: "Verdict", values: status, note: `On the bound, by the ${source} probability.` },
  ];
}

/** @param {Element} parent @param {RunData} run @param {CellView} view */
function addGridFigure(parent, run, view) {
  const { cells: { labels, steps }, status } = view;
  const quantities = cellQuantities(view);
  const sorted = labels.length > 40;
  const sums = labels.map((_, node) =>
    d3.sum(steps.map((__, step) => quantities[0].values[step * labels.length + node])));
  const order = d3.range(labels.length).sort((a, b) => (sorted ? sums[b] - sums[a] : a - b));
  /** @param {number} column @param {number} row */
  const cellAt = (column, row) => column * labels.length + order[row];
  const figure = addFigure(parent, `${view.prefix}gap`,
    `The ${view.bound ? "gap" : "probability"} by node and step`);
  addMenu(figure.controls, "Colour", quantities.map(({ name }) => name), (chosen) => {
    const { name, values, note } = quantities[chosen];
    const verdicts = values === status;
    figure.show(heatMap({
      xLabel: timeLabel(run), name,
      yLabel: sorted ? `Node, ${view.bound ? "loosest" : "likeliest"} first` : "Node",
      columns: timeTexts(run, steps), rows: order.map((node) => labels[node]),
      value: (column, row) => values[cellAt(column, row)],
      classes: verdicts ? STATUSES.map((item) => ({ ...item, mark: "dot" })) : undefined,
      crossed: {
        name: "violated", test: (column, row) => !verdicts && status[cellAt(column, row)] === 2,
      },
      describe: (column, row) => describeCell(view, cellAt(column, row)),
    }), `${note} Click a cell for its node's curves.`);
  });
}

/** Returns the function that shows another node.
 * @param {Figure} figure @param {RunData} run @param {CellView} view
 * @returns {(node: number) => void} */
function showNodeFigure(figure, run, { cells: { labels, columns }, places, sampled, prefix }) {
  const search = addElement(addElement(figure.controls, "label", "Node"), "input");
  const message = addElement(figure.controls, "output");
  const suggestions = addElement(figure.controls, "datalist");
  suggestions.id = `${prefix}node-labels`;
  for (const label of labels) addElement(suggestions, "option").value = label;
  Object.assign(search, { type: "search", name: "Node", autocomplete: "off" });
  search.setAttribute("list", suggestions.id);
  /** @param {number} node */
  const showNode = (node) => {
    const own = d3.range(places.length).filter((cell) => places[cell].node === node)
      .sort((a, b) => places[a].step - places[b].step);
    const series = comparedSeries(run, Object.fromEntries(Object.entries(columns)
      .map(([name, values]) => [name, own.map((cell) => Number(values[cell]))])), sampled);
    search.value = labels[node];
    message.textContent = "";
    figure.show(lineChart({
      x: stepAxis(run, own.map((cell) => places[cell].step)), series,
      yLabel: `Probability that ${fitText(labels[node], 50)} ${prefix ? "was" : "is"} infected`,
    }), `Node ${labels[node]}, with the ${intervalName(run.confidence)} of its samples.` +
      boundsNote(series));
  };
  search.addEventListener("input", () => {
    const node = labels.indexOf(labels.includes(search.value) ? search.value : search.value.trim());
    const typed = search.value;
    if (node >= 0) showNode(node);
    search.value = typed;
    if (node >= 0 || typed === "") return;
    message.textContent = labels.length === run.nodes ? "No node has this label."
      : `Not among the ${formatCount(labels.length)} nodes kept here.`;
  });
  return showNode;
}

/** @param {Element} parent @param {RunData} run @param {Cells} cells @param {Place[]} places
 * @param {boolean} ever */
function addCellFigures(parent, run, cells, places, ever) {
  const { labels, columns, named } = cells;
  const [sampled, prefix, event] =
    ever ? ["ever", "ever-", "ever being infected"] : ["probability", "", "being infected"];
  const note = sampleNote(run, cells);
  if (note) addElement(parent, "p", note, "note").id = `${prefix}sample-note`;
  const bounds = boundSeries(run, columns, ever);
  const bar = addElement(parent, "div", "", "controls");
  const figures = addElement(parent, "div", "", "charts");
  addMenu(bar, "Bound", bounds.map(({ name }) => name), (chosen) => {
    const bound = bounds[chosen] || null;
    /** @type {CellView} */
    const view = {
      cells, places, sampled, prefix, event, bound, series: comparedSeries(run, columns, sampled),
      gap: bound ? columns[`${bound.bound.name}_gap`] : [],
      status: bound ? columns[`${bound.bound.name}_status`] : [],
      showNode(node) {
        showNode(node);
        nodeFigure.element.scrollIntoView({ block: "nearest" });
      },
    };
    figures.replaceChildren();
    if (bound) addScatterFigure(figures, view, bound);
    addGridFigure(figures, run, view);
    const links = labels.length === run.nodes && run.tables["links.csv"];
    const nodeFigure = addFigure(figures, `${prefix}node`, "One node");
    nodeFigure.element.classList.toggle("wide", bound !== null && !links);
    const showNode = showNodeFigure(nodeFigure, run, view);
    showNode(named.length > 0 ? labels.indexOf(named[0].node) : 0);
    if (links && bound) addNetworkFigure(figures, run, links, view, bound);
  });
}
