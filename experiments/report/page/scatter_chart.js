"use strict";

// Sets of points, which may be joined, beside a guide line.

/** @param {ScatterChart} chart @returns {Draw} */
function scatterChart(chart) {
  const sets = chart.sets.filter(({ points }) => points.length > 0);
  const xs = sets.flatMap(({ points, x }) => points.map((point) => x[point]));
  const ys = sets.flatMap(({ points, y }) => points.map((point) => y[point]));
  const ends = sets.flatMap(({ lower = [], upper = [] }) => lower.concat(upper));
  const owners = sets.flatMap((set) => set.points.map((point) => ({ point, set })));
  const diagonal = chart.guide === "diagonal";
  const rule = chart.guide === "diagonal" ? namedRule("equality", 0, COLOURS.exact) : chart.guide;
  const zero = chart.tight ? [] : 0;
  const both = xs.concat(ys, 0);
  const radius = xs.length > 5000 ? 1.2 : xs.length > 500 ? 2 : 3;
  return (svg, width) => {
    const top = drawLegend(svg, rule ? [...sets, rule] : sets, width) + 10;
    const frame = drawFrame(svg, width, top, plotHeightFor(width),
      { label: chart.xLabel, values: diagonal ? both : xs.concat(rule ? rule.at : zero),
        log: chart.log },
      { label: chart.yLabel, values: diagonal ? both : ys.concat(ends, zero),
        log: chart.log || chart.yLog });
    const plot = svg.append("g").attr("class", "plot");
    for (const set of sets) {
      // Points within one pixel share a symbol, which keeps a saved chart small.
      const symbols = new Map();
      for (const point of set.points) {
        const x = frame.x(set.x[point]);
        const y = frame.y(set.y[point]);
        if (isInside(frame, x, y)) symbols.set(Math.round(x) * 4096 + Math.round(y), [x, y]);
      }
      if (set.joined && symbols.size > 1) {
        drawMark(plot, { ...set, mark: "line" }, `M${[...symbols.values()].join("L")}`)
          .attr("stroke-width", 1);
      }
      const { lower, upper } = set;
      if (lower && upper) {
        drawMark(plot, { ...set, mark: "line" }, set.points.map((point) =>
          `M${frame.x(set.x[point])},${frame.y(lower[point])}V${frame.y(upper[point])}`).join(""));
      }
      const size = set.mark === "cross" || lower ? 4 : radius;
      drawMark(plot, set, Array.from(symbols.values(), ([x, y]) => symbolPath(set.mark, x, y, size))
        .join("")).attr("opacity", set.mark === "cross" ? 1 : 0.75);
    }
    if (rule && diagonal) {
      drawMark(plot, rule, `M${frame.left},${frame.bottom}L${frame.right},${frame.top}`)
        .attr("stroke-width", 1.3);
    } else if (rule) {
      drawRule(plot, frame, rule);
    }
    return {
      height: frame.height,
      hit(x, y) {
        /** @param {number} i */
        const distance = (i) => Math.hypot(frame.x(xs[i]) - x, frame.y(ys[i]) - y);
        const nearest = leastIndex(xs.length, distance);
        if (nearest < 0 || distance(nearest) > 24) return null;
        const place = { x: frame.x(xs[nearest]), y: frame.y(ys[nearest]) };
        return { ...place, ...chart.describe(owners[nearest].point, owners[nearest].set) };
      },
    };
  };
}
