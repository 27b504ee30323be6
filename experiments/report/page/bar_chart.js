"use strict";

// The share of the trajectories at each value of a whole number.

/** @param {Histogram} histogram @param {string} label @param {boolean} log
 * @param {NamedRule[]} rules @returns {Draw} */
function barChart({ width: span, shares, scale = 1 }, label, log, rules) {
  /** The edge before this bar.
   * @param {number} bar */
  const edge = (bar) => (bar * span - 0.5) * scale;
  /** @param {number} value */
  const text = (value) => (scale === 1 ? formatCount(value) : formatNumber(value * scale));
  return (svg, width) => {
    const top = drawLegend(svg, rules, width) + 10;
    const frame = drawFrame(svg, width, top, plotHeightFor(width),
      { label, values: [edge(0), edge(shares.length)], whole: scale === 1, tight: true },
      { label: span > 1 ? `Fraction of trajectories, in bars of ${text(span)}`
        : "Fraction of trajectories", values: shares.concat(0), log });
    const { x, y, bottom } = frame;
    const plot = svg.append("g").attr("class", "plot");
    drawMark(plot, { name: "bars", colour: COLOURS.sampled, mark: "dot" },
      shares.map((share, bar) => (share === 0 ? "" :
        `M${x(edge(bar)) + 0.4},${y(share)}H${x(edge(bar + 1)) - 0.4}V${bottom}` +
        `H${x(edge(bar)) + 0.4}z`)).join(""));
    for (const rule of rules) drawRule(plot, frame, rule);
    return {
      height: frame.height,
      hit(pointerX, pointerY) {
        const bar = Math.floor((x.invert(pointerX) / scale + 0.5) / span);
        if (!isInside(frame, pointerX, pointerY) || shares[bar] === undefined) return null;
        const last = span > 1 ? ` to ${text((bar + 1) * span - 1)}` : "";
        return {
          x: x(edge(bar + 0.5)), y: shares[bar] > 0 ? y(shares[bar]) : bottom,
          title: `${label}: ${text(bar * span)}${last}`,
          rows: [["Fraction of trajectories", formatNumber(shares[bar])]],
        };
      },
    };
  };
}
