"use strict";

// Colours, numbers and text.

/** From the palette of Okabe and Ito, which readers with any common colour blindness tell apart. */
const COLOURS = {
  sampled: "#0072b2",
  transnn: "#d55e00",
  linear: "#009e73",
  exact: "#111111",
  muted: "#8a939c",
  rule: "#e4e7ea",
  infinite: "#5c3310",
  series: ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#111111"],
};

const FONT = "Helvetica, Arial, sans-serif";
const FONT_SIZE = 12;

/** @param {number} value @param {number} [digits] significant ones
 * @returns {string} */
function formatNumber(value, digits = 6) {
  if (Number.isNaN(value)) return "–";
  if (!Number.isFinite(value)) return value > 0 ? "∞" : "−∞";
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-4 && size < 1e9);
  return d3.format(plain ? `,.${digits}~r` : `.${digits - 1}~e`)(value).replace(/-/g, "−");
}

/** @param {number} count @returns {string} */
function formatCount(count) {
  return d3.format(",")(count);
}

/** @param {number} value @param {number} lower @param {number} upper @returns {string} */
function formatEstimate(value, lower, upper) {
  return `${formatNumber(value)} (${formatNumber(lower)} to ${formatNumber(upper)})`;
}

/** @param {number} confidence @returns {string} */
function intervalName(confidence) {
  return `${formatNumber(100 * confidence, 10)}% interval`;
}

/** @param {number} confidence @returns {string} */
function approximateName(confidence) {
  return `approximate ${intervalName(confidence)}`;
}

/** The least and the largest finite value, or [0, 1].
 * @param {number[]} values */
function finiteRange(values) {
  let least = Infinity;
  let most = -Infinity;
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return least <= most ? [least, most] : [0, 1];
}

/** The first index with the least score, or -1 if no score is finite.
 * @param {number} count @param {(index: number) => number} score @returns {number} */
function leastIndex(count, score) {
  let best = -1;
  let least = Infinity;
  for (let index = 0; index < count; ++index) {
    const value = score(index);
    if (value < least) [best, least] = [index, value];
  }
  return best;
}

/** @template T
 * @param {T | null | undefined} value @returns {T} */
function required(value) {
  if (value === null || value === undefined) throw new Error("a part of the page is missing");
  return value;
}

const RULER = required(document.createElement("canvas").getContext("2d"));
RULER.font = `${FONT_SIZE}px ${FONT}`;

/** @param {string} text @returns {number} */
function textWidth(text) {
  return RULER.measureText(text).width;
}

/** The text, cut with an ellipsis if it is wider.
 * @param {string} text @param {number} width */
function fitText(text, width) {
  if (textWidth(text) <= width) return text;
  const letters = Array.from(text);
  while (letters.length > 1 && textWidth(`${letters.join("")}…`) > width) letters.pop();
  return `${letters.join("")}…`;
}
