"use strict";

// Curves with intervals over one axis.

/** @param {d3.Selection} plot @param {Frame} frame @param {LineChart} chart @param {Series} series
 * @param {number} shift sideways, so that the symbols of one named position stand apart */
function drawSeries(plot, frame, chart, series, shift) {
  const { values, lower, upper, mark } = series;
  const all = d3.range(values.length).filter((index) => !Number.isNaN(values[index]));
  /** @param {number} index */
  const x = (index) => frame.x(chart.x.values[index]) + shift;
  // On a logarithmic axis, an interval that reaches zero runs to the bottom.
  /** @param {number} value */
  const y = (value) => (chart.yLog && value <= 0 ? frame.bottom + 9 : frame.y(value));
  /** @param {number} index */
  const known = (index) => Number.isFinite(values[index]) && (!chart.yLog || values[index] > 0);
  const joined = !chart.x.texts && all.length > 1;
  if (lower && upper) {
    /** @param {number} index */
    const ranged = (index) => Number.isFinite(lower[index] + upper[index]);
    if (joined) {
      const area = d3.area().defined(ranged).x(x).y0((i) => y(lower[i])).y1((i) => y(upper[i]));
      drawMark(plot, { ...series, mark: "band" }, area(all))
        .attr("fill-opacity", mark === "band" ? 0.16 : 0.3);
    } else {
      const bars = all.filter(ranged).map((i) => `M${x(i)},${y(lower[i])}V${y(upper[i])}`);
      drawMark(plot, { ...series, mark: "line" }, bars.join(""));
    }
  }
  if (mark === "band") return;
  if (joined && !isSymbol(mark)) {
    drawMark(plot, series, d3.line().defined(known).x(x).y((i) => y(values[i]))(all));
    return;
  }
  const symbol = isSymbol(mark) ? mark : series.symbol || "dot";
  // Symbols closer than this would hide the curve that they lie on.
  let last = -Infinity;
  const spaced = all.filter(known).filter((index) => {
    if (joined && !series.crowded && x(index) - last < 9) return false;
    last = x(index);
    return true;
  });
  drawMark(plot, { ...series, mark: symbol },
    spaced.map((i) => symbolPath(symbol, x(i), y(values[i]), joined ? 2.8 : 4)).join(""));
}

/** @param {Series} series @param {number} index @returns {string} */
function seriesText({ values, lower, upper, mark }, index) {
  if (!lower || !upper) return formatNumber(values[index]);
  return mark === "band" ? `${formatNumber(lower[index])} to ${formatNumber(upper[index])}`
    : formatEstimate(values[index], lower[index], upper[index]);
}

/** The values that the vertical axis must reach.
 * @param {Series[]} series @returns {number[]} */
function coveredValues(series) {
  return series.filter(({ clipped }) => !clipped)
    .flatMap(({ values, upper }) => values.concat(upper || []));
}

/** Series without values are left out.
 * @param {LineChart} chart @returns {Draw} */
function lineChart(chart) {
  const series = chart.series.filter(({ values }) => values.some(Number.isFinite));
  const { threads } = chart;
  const covered = coveredValues(series).concat(threads ? threads.curves.flat() : []);
  return (svg, width) => {
    const legend = chart.legend || series.map((one) =>
      (chart.x.texts && !isSymbol(one.mark) ? { ...one, mark: one.symbol || "dot" } : one));
    const top = drawLegend(svg, legend, width) + 10;
    const frame = drawFrame(svg, width, top, plotHeightFor(width), { ...chart.x, tight: true },
      { label: chart.yLabel, values: covered.concat(0), log: chart.yLog });
    // An inner SVG element clips what it holds, and needs no page-wide id to do so.
    const box = [0, top - 5, width, frame.bottom - top + 10];
    const plot = svg.append("svg").attr("class", "plot").attr("y", box[1]).attr("width", box[2])
      .attr("height", box[3]).attr("viewBox", box.join(" "));
    for (const rule of chart.rules || []) drawRule(plot, frame, rule);
    if (threads) {
      const group = plot.append("g").attr("stroke-opacity", 0.3);
      for (const values of threads.curves) {
        drawSeries(group, frame, chart, { ...threads, values }, 0);
      }
      group.selectAll("path").attr("stroke-width", 0.9);
    }
    const colours = [...new Set(series.map(({ colour }) => colour))];
    const room = chart.x.texts ? (frame.x(1) - frame.x(0)) / 1.5 : 0;
    const apart = Math.min(10, room / colours.length);
    for (const one of series) {
      const place = colours.indexOf(one.colour) - (colours.length - 1) / 2;
      drawSeries(plot, frame, chart, one, apart * place);
    }
    const { values, texts, label } = chart.x;
    return {
      height: frame.height,
      hit(x, y) {
        if (!isInside(frame, x, y)) return null;
        const index = leastIndex(values.length, (i) => Math.abs(frame.x(values[i]) - x));
        const heights = series.filter(({ mark }) => mark !== "band")
          .map((one) => frame.y(one.values[index]));
        const nearest = leastIndex(heights.length, (i) => Math.abs(heights[i] - y));
        return {
          x: frame.x(values[index]),
          y: nearest < 0 ? frame.bottom : heights[nearest],
          title: `${label} ${texts ? texts[index] : formatNumber(values[index])}`,
          rows: series.map((one) => [one.name, seriesText(one, index)]),
        };
      },
    };
  };
}
