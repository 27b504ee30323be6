"use strict";

// A grid of coloured cells.

/** Above this many cells, a heat map is an image with one pixel a cell. */
const MOST_VECTOR_CELLS = 3000;
const COLOUR_BAR_HEIGHT = 36;

/** White at zero, blue above and orange below, equally dark at equal sizes.
 * @param {number} least @param {number} most @returns {(value: number) => string} */
function colourScale(least, most) {
  const size = Math.max(-least, most) || 1;
  return (value) => {
    if (Number.isNaN(value)) return COLOURS.rule;
    if (!Number.isFinite(value)) return COLOURS.infinite;
    return value < 0 ? d3.interpolateOranges(-0.8 * value / size)
      : d3.interpolateBlues(value / size);
  };
}

/** Returns where it ends on the right.
 * @param {d3.Selection} svg @param {string} name @param {number} least @param {number} most
 * @param {number} width @returns {number} */
function drawColourBar(svg, name, least, most, width) {
  const left = Math.min(textWidth(name) + 16, width - 150);
  const end = Math.min(left + 220, width - 24);
  const scale = d3.scaleLinear().domain([least, most]).range([left, end]);
  const colour = colourScale(least, most);
  const bar = svg.append("g").attr("class", "colour-bar").attr("shape-rendering", "crispEdges");
  bar.append("text").attr("x", 2).attr("y", 13).text(fitText(name, left - 8));
  for (let x = left; x < end; x += 2) {
    bar.append("rect").attr("x", x).attr("y", 4).attr("width", Math.min(3, end - x))
      .attr("height", 10).attr("fill", colour(scale.invert(x + 1)));
  }
  const ticks = scale.ticks(end - left > 180 ? 3 : 2);
  drawAxis(bar, "colour-axis", "0,14",
    d3.axisBottom(scale).tickValues(ticks).tickFormat((tick) => formatNumber(tick)));
  return end;
}

/** @param {d3.Selection} plot @param {Frame} frame @param {number} columns
 * @param {string[]} colours row after row */
function drawCells(plot, frame, columns, colours) {
  const rows = colours.length / columns;
  const width = (frame.right - frame.left) / columns;
  const height = (frame.bottom - frame.top) / rows;
  if (colours.length <= MOST_VECTOR_CELLS) {
    const cells = plot.append("g").attr("shape-rendering", "crispEdges")
      .attr("stroke", Math.min(width, height) > 9 ? "white" : null);
    colours.forEach((colour, cell) => cells.append("rect").attr("fill", colour)
      .attr("x", frame.x(cell % columns - 0.5)).attr("y", frame.y(Math.floor(cell / columns) - 0.5))
      .attr("width", width).attr("height", height));
    return;
  }
  const pixels = new ImageData(columns, rows);
  colours.forEach((colour, cell) => {
    const { r, g, b } = d3.rgb(colour);
    pixels.data.set([r, g, b, 255], 4 * cell);
  });
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  required(canvas.getContext("2d")).putImageData(pixels, 0, 0);
  plot.append("image").attr("x", frame.left).attr("y", frame.top).attr("width", width * columns)
    .attr("height", height * rows).attr("preserveAspectRatio", "none")
    .attr("style", "image-rendering: pixelated").attr("xlink:href", canvas.toDataURL());
}

/** The edges between cells that pass the test and cells that do not.
 * @param {Frame} frame @param {number[][]} cells
 * @param {(column: number, row: number) => boolean} test @returns {string} */
function borderPath({ x, y }, cells, test) {
  return cells.map(([column, row]) => {
    const corner = `M${x(column - 0.5)},${y(row - 0.5)}`;
    const here = test(column, row);
    return (column > 0 && test(column - 1, row) !== here ? `${corner}V${y(row + 0.5)}` : "") +
      (row > 0 && test(column, row - 1) !== here ? `${corner}H${x(column + 0.5)}` : "");
  }).join("");
}

/** @param {HeatMap} map @returns {Draw} */
function heatMap(map) {
  const { columns, rows, classes, crossed, border } = map;
  const cells = rows.flatMap((_, row) => columns.map((__, column) => [column, row]));
  const values = cells.map(([column, row]) => map.value(column, row));
  const [least, largest] = finiteRange(values.concat(0));
  const most = largest > least ? largest : 1;
  const colours = values.map(classes ? (value) => classes[value].colour : colourScale(least, most));
  const crosses = crossed ? cells.filter(([column, row]) => crossed.test(column, row)) : [];
  const passing = border ? cells.filter(([column, row]) => border.test(column, row)).length : 0;
  /** @type {LegendItem} */
  const cross = { name: crossed ? crossed.name : "", colour: COLOURS.exact, mark: "cross" };
  /** @type {LegendItem} */
  const edge = { name: border ? border.name : "", colour: COLOURS.transnn, mark: "line" };
  const legend = [...(classes || [])];
  if (crosses.length > 0) legend.push(cross);
  if (passing > 0 && passing < cells.length) legend.push(edge);
  if (values.some((value) => Math.abs(value) === Infinity)) {
    legend.push({ name: "infinite", colour: COLOURS.infinite, mark: "dot" });
  }
  return (svg, width) => {
    const start = classes ? 2 : drawColourBar(svg, map.name, least, most, width) + 24;
    const top = Math.max(drawLegend(svg, legend, width, start), COLOUR_BAR_HEIGHT) + 6;
    const height = Math.min(Math.max(34 * rows.length, 110), plotHeightFor(width));
    const frame = drawFrame(svg, width, top, height,
      { label: map.xLabel, values: [], texts: columns },
      { label: map.yLabel, values: [], texts: rows });
    const plot = svg.append("g").attr("class", "plot");
    drawCells(plot, frame, columns.length, colours);
    const size = Math.max(Math.min(3.5, height / rows.length / 3), 1);
    drawMark(plot, cross, crosses.map(([column, row]) =>
      symbolPath("cross", frame.x(column), frame.y(row), size)).join(""))
      .attr("stroke-width", size / 2);
    if (border) {
      drawMark(plot, edge, borderPath(frame, cells, border.test)).attr("stroke-width", 2.5)
        .attr("stroke-linecap", "square");
    }
    return {
      height: frame.height,
      hit(x, y) {
        const column = Math.round(frame.x.invert(x));
        const row = Math.round(frame.y.invert(y));
        if (columns[column] === undefined || rows[row] === undefined) return null;
        return { x: frame.x(column), y: frame.y(row), ...map.describe(column, row) };
      },
    };
  };
}
