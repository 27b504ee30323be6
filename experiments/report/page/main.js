"use strict";

// The program joins all these files into one script. Nothing is drawn until all have run.

/** Undoes `columns_json` of columns.hpp, for `JSON.parse`.
 * @param {string} key @param {unknown} value @returns {unknown} */
function reviveColumns(key, value) {
  if (!["columns", "curves", "links"].includes(key) || value === null) return value;
  const texts = Object.entries(/** @type {Record<string, string>} */ (value));
  return Object.fromEntries(texts.map(([name, text]) =>
    [name, text === "" ? [] : text.split(",").map(parseFloat)]));
}

document.addEventListener("DOMContentLoaded", () => {
  /** @type {RunData | SweepData} */
  const data = JSON.parse(required(required(document.getElementById("data")).textContent),
    reviveColumns);
  /** @param {string} section */
  const charts = (section) => required(document.getElementById(`${section}-charts`));
  if (data.kind === "sweep") {
    addSweepFigures(charts("sweep"), data);
  } else {
    if (data.control) {
      addCostFigures(charts("control"), data, data.control);
      addPolicyGrids(charts("control"), data, data.control);
    }
    addTimeFigures(charts("time"), data);
    addCellFigures(charts("cells"), data);
  }
  document.addEventListener("scroll", hideTooltip);
});
