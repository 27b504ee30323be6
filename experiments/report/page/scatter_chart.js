"use strict";

// Sets of points beside a guide line.

/** @param {ScatterChart} chart @returns {Draw} */
function scatterChart(chart) {
  const sets = chart.sets.filter(({ points }) => points.length > 0);
  const xs = sets.flatMap(({ points, x }) => points.map((point) => x[point]));
  const ys = sets.flatMap(({ points, y }) => points.map((point) => y[point]));
  const indices = sets.flatMap(({ points }) => points);
  const diagonal = chart.guide === "diagonal";
  const both = xs.concat(ys, 0);
  const radius = xs.length > 5000 ? 1.2 : xs.length > 500 ? 2 : 3;
  /** @type {LegendItem} */
  const guide = { name: chart.guideName, colour: COLOURS.exact, mark: "dotted" };
  return (svg, width) => {
    const top = drawLegend(svg, [...sets, guide], width) + 10;
    const frame = drawFrame(svg, width, top, plotHeightFor(width),
      { label: chart.xLabel, values: diagonal ? both : xs.concat(1), log: chart.log },
      { label: chart.yLabel, values: diagonal ? both : ys.concat(0), log: chart.log });
    const plot = svg.append("g").attr("class", "plot");
    for (const set of sets) {
      // Points within one pixel share a symbol, which keeps a saved chart small.
      const symbols = new Map();
      for (const point of set.points) {
        const x = frame.x(set.x[point]);
        const y = frame.y(set.y[point]);
        if (isInside(frame, x, y)) symbols.set(Math.round(x) * 4096 + Math.round(y), [x, y]);
      }
      const size = set.mark === "cross" ? 4 : radius;
      drawMark(plot, set, Array.from(symbols.values(), ([x, y]) => symbolPath(set.mark, x, y, size))
        .join("")).attr("opacity", set.mark === "cross" ? 1 : 0.75);
    }
    if (diagonal) {
      drawMark(plot, guide, `M${frame.left},${frame.bottom}L${frame.right},${frame.top}`)
        .attr("stroke-width", 1.3);
    } else {
      drawRule(plot, frame, { at: 1, colour: guide.colour });
    }
    return {
      height: frame.height,
      hit(x, y) {
        /** @param {number} i */
        const distance = (i) => Math.hypot(frame.x(xs[i]) - x, frame.y(ys[i]) - y);
        const nearest = leastIndex(xs.length, distance);
        if (nearest < 0 || distance(nearest) > 24) return null;
        const place = { x: frame.x(xs[nearest]), y: frame.y(ys[nearest]) };
        return { ...place, ...chart.describe(indices[nearest]) };
      },
    };
  };
}
