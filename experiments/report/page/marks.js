"use strict";

// Symbols, lines and legends.

/** @type {Mark[]} */
const SYMBOLS = ["dot", "ring", "diamond", "triangle", "cross"];
const DASHES = new Map([["dashed", "6 3"], ["dotted", "2 3"], ["dash-dotted", "8 2 2 2"]]);

/** @param {Mark} mark @returns {boolean} */
function isSymbol(mark) {
  return SYMBOLS.includes(mark);
}

/** @param {Mark} mark @param {number} x @param {number} y @param {number} r @returns {string} */
function symbolPath(mark, x, y, r) {
  const start = `M${x.toFixed(1)},${y.toFixed(1)}`;
  const d = 2 * r;
  if (mark === "cross") return `${start}m${-r},${-r}l${d},${d}m0,${-d}l${-d},${d}`;
  if (mark === "diamond") return `${start}m${-r},0l${r},${-r}l${r},${r}l${-r},${r}z`;
  if (mark === "triangle") return `${start}m0,${-r}l${r},${1.6 * r}h${-d}z`;
  return `${start}m${-r},0a${r},${r} 0 1 0 ${d},0a${r},${r} 0 1 0 ${-d},0`;
}

/** A path in the item's style.
 * @param {d3.Selection} svg @param {LegendItem} item @param {string | null} path */
function drawMark(svg, { name, colour, mark }, path) {
  const shape = svg.append("path").attr("data-name", name).attr("data-mark", mark).attr("d", path);
  if (mark === "band") return shape.attr("fill", colour).attr("fill-opacity", 0.16);
  if (mark === "dot") return shape.attr("fill", colour);
  return shape.attr("fill", "none").attr("stroke", colour).attr("stroke-linejoin", "round")
    .attr("stroke-width", mark === "ring" ? 1.2 : 1.8)
    .attr("stroke-dasharray", DASHES.get(mark) || null);
}

/** Lays the items out in lines at the top, and returns where they end below. What is left of
 * `start` is a colour bar.
 * @param {d3.Selection} svg @param {LegendItem[]} items @param {number} width
 * @param {number} [start] @returns {number} */
function drawLegend(svg, items, width, start = 2) {
  if (items.length === 0) return 0;
  const legend = svg.append("g").attr("class", "legend");
  let x = start;
  let y = 10;
  for (const item of items) {
    const name = fitText(item.name, width - 30);
    if (x > 2 && (item.newLine || x + 24 + textWidth(name) > width)) {
      [x, y] = [2, Math.max(y + 17, start > 2 ? COLOUR_BAR_HEIGHT + 10 : 0)];
    }
    const line = item.mark === "band" ? `M${x},${y - 5}h19v10h-19z` : `M${x},${y}h19`;
    drawMark(legend, item, isSymbol(item.mark) ? symbolPath(item.mark, x + 12, y, 4) : line);
    legend.append("text").attr("x", x + 24).attr("y", y + 4).text(name);
    x += 38 + textWidth(name);
  }
  return y + 10;
}

/** @param {string} name @param {number} at @param {string} colour @returns {NamedRule} */
function namedRule(name, at, colour) {
  return { name, at, colour, mark: "dotted" };
}

/** @param {d3.Selection} svg @param {Frame} frame @param {Rule} rule */
function drawRule(svg, frame, { at, colour, mark = "dotted" }) {
  drawMark(svg, { name: "rule", colour, mark },
    `M${frame.x(at)},${frame.top}V${frame.bottom}`).attr("stroke-width", 1.3);
}
