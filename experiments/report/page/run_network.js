"use strict";

// The network itself, at one step.

/** Positions from a force layout of the links of all steps, so that nodes keep their places.
 * @param {number} count @param {Columns} links @returns {d3.Body[]} */
function layOut(count, { source, target }) {
  const pairs = new Set(source.map((from, link) =>
    Math.min(from, target[link]) * count + Math.max(from, target[link])));
  const springs = Array.from(pairs, (pair) =>
    ({ source: Math.floor(pair / count), target: pair % count }));
  const bodies = d3.range(count).map(() => ({ x: NaN, y: NaN }));
  d3.forceSimulation(bodies).stop()
    .force("links", d3.forceLink(springs))
    .force("repulsion", d3.forceManyBody().strength(-150))
    .force("x", d3.forceX().strength(0.12)).force("y", d3.forceY().strength(0.2))
    .tick(200);
  return bodies;
}

/** A line between two discs, with an arrowhead if `directed`.
 * @param {number[]} from @param {number[]} to @param {number} radius @param {boolean} directed */
function linkPath([x0, y0], [x1, y1], radius, directed) {
  const angle = Math.atan2(y1 - y0, x1 - x0);
  /** @param {number} back @param {number} side */
  const nearEnd = (back, side) =>
    `${(x1 - back * Math.cos(angle) - side * Math.sin(angle)).toFixed(1)},` +
    `${(y1 - back * Math.sin(angle) + side * Math.cos(angle)).toFixed(1)}`;
  const tip = nearEnd(radius + 1, 0);
  const head = `M${nearEnd(radius + 8, 3.5)}L${tip}L${nearEnd(radius + 8, -3.5)}`;
  return `M${x0.toFixed(1)},${y0.toFixed(1)}L${tip}${directed ? head : ""}`;
}

/** @param {d3.Selection} plot @param {RunData} run @param {Columns} links @param {number} step
 * @param {number[][]} places @param {number} radius */
function drawLinks(plot, run, links, step, places, radius) {
  const { source, target, probability } = links;
  const shown = d3.range(source.length).filter((link) => links.step[link] === step % run.period &&
    (run.directed || source[link] < target[link]));
  const strongest = finiteRange(probability)[1] || 1;
  // One path for each of a few widths, however many links there are.
  const widths = 5;
  for (const level of d3.range(widths)) {
    const path = shown
      .filter((link) => Math.round((widths - 1) * probability[link] / strongest) === level)
      .map((link) => linkPath(places[source[link]], places[target[link]], radius, run.directed));
    drawMark(plot, { name: "links", colour: COLOURS.muted, mark: "line" }, path.join(""))
      .attr("stroke-width", (0.5 + 0.5 * level) * (shown.length > 150 ? 0.4 : 1))
      .attr("stroke-opacity", shown.length > 1000 ? 0.3 : 0.8);
  }
}

/** @param {Element} parent @param {RunData} run @param {Columns} links @param {CellView} view
 * @param {BoundSeries} bound */
function addNetworkFigure(parent, run, links, view, bound) {
  const { labels, steps } = view.cells;
  const halves = [view.series[0].values, bound.values];
  const bodies = layOut(labels.length, links);
  const radius = labels.length <= 20 ? 12 : labels.length <= 60 ? 8 : 5;
  const most = finiteRange(halves.flat())[1] || 1;
  const colour = colourScale(0, most);
  /** @param {number} position @returns {Draw} */
  const atStep = (position) => (svg, width) => {
    drawColourBar(svg, "Probability", 0, most, width);
    const top = COLOUR_BAR_HEIGHT + radius + 6;
    const bottom = top + plotHeightFor(width) - radius;
    /** @param {number[]} values @param {number[]} range */
    const fit = (values, range) =>
      values.map(d3.scaleLinear().domain(finiteRange(values)).range(range));
    const xs = fit(bodies.map(({ x }) => x), [36, width - 36]);
    const ys = fit(bodies.map(({ y }) => y), [top, bottom]);
    const plot = svg.append("g").attr("class", "plot");
    drawLinks(plot, run, links, steps[position], xs.map((x, node) => [x, ys[node]]), radius);
    labels.forEach((label, node) => {
      const disc = plot.append("g").attr("class", "node")
        .attr("transform", `translate(${xs[node]},${ys[node]})`);
      halves.forEach((values, side) => disc.append("path")
        .attr("d", `M0,${-radius}a${radius},${radius} 0 0 ${side} 0,${2 * radius}z`)
        .attr("fill", colour(values[position * labels.length + node]))
        .attr("stroke", "#39424a").attr("stroke-width", 0.6));
      if (labels.length > 40) return;
      // The first copy is a white rim that keeps the second legible over links.
      for (const rim of ["white", null]) {
        disc.append("text").attr("y", radius + 13).attr("text-anchor", "middle")
          .attr("stroke", rim).attr("stroke-width", 3).text(fitText(label, 70));
      }
    });
    return {
      height: bottom + radius + 20,
      hit(x, y) {
        /** @param {number} node */
        const distance = (node) => Math.hypot(xs[node] - x, ys[node] - y);
        const node = leastIndex(labels.length, distance);
        if (distance(node) > radius + 10) return null;
        const cell = position * labels.length + node;
        return { x: xs[node], y: ys[node], ...describeCell(view, cell) };
      },
    };
  };
  const figure = addFigure(parent, `${view.prefix}network`, "The network");
  addSlider(figure.controls, "Step", steps.map(String), (position) => figure.show(atStep(position),
    `Step ${steps[position]}. A node's left half is its sampled probability of ${view.event}, ` +
    `and its right half the ${bound.bound.title} bound. Thicker links transmit more often.` +
    (run.period > 1 ? " The links are those of this step." : "")), Math.floor(steps.length / 2));
}
