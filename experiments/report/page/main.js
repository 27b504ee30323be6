"use strict";

// The program joins all these files into one script. Nothing is drawn until all have run.

/** Undoes `packed` of data.hpp, for `JSON.parse`.
 * @param {string} _ @param {{packed?: string} | null} value @returns {unknown} */
function unpack(_, value) {
  if (value === null || value.packed === undefined) return value;
  return value.packed === "" ? [] : value.packed.split(",").map(parseFloat);
}

/** @param {string} section @returns {Element} */
function chartsOf(section) {
  return required(document.getElementById(`${section}-charts`));
}

/** @param {RunData} run */
function addRunFigures(run) {
  const { control, outbreak, peaks, cells } = run;
  if (run.sightings) addSightingFigures(chartsOf("seen"), run.sightings, run.confidence);
  if (run.scenarios) addScenarioFigures(chartsOf("scenarios"), run, run.scenarios);
  if (control) {
    addTableButtons(control);
    addCostFigures(chartsOf("control"), run, control);
    addTailFigures(chartsOf("control"), run, control);
    addPolicyCurves(chartsOf("control"), run, control);
    for (const { name } of control.policies) addPolicyGrids(chartsOf("control"), run, name);
  }
  if (run.records) addRecordFigures(chartsOf("outbreak"), run, run.records);
  if (outbreak) addOutbreakFigures(chartsOf("outbreak"), run, outbreak);
  addTimeFigures(chartsOf("time"), run);
  if (peaks) addPeakFigures(chartsOf(outbreak ? "outbreak" : "time"), run, peaks);
  if (!cells) return;
  const places = placeCells(run, cells);
  if (outbreak) addCellFigures(chartsOf("ever"), run, cells, places, true);
  addCellFigures(chartsOf("cells"), run, cells, places, false);
}

document.addEventListener("DOMContentLoaded", () => {
  /** @type {RunData | SweepData | SpreadersData | FitData} */
  const data = JSON.parse(required(required(document.getElementById("data")).textContent), unpack);
  if (data.kind === "sweep") {
    addSweepFigures(chartsOf("sweep"), data);
  } else if (data.kind === "fit") {
    addFitFigures(data);
  } else if (data.kind === "spreaders") {
    addSpreaderFigures(chartsOf("spreaders"), data);
  } else {
    addRunFigures(data);
  }
  document.addEventListener("scroll", hideTooltip);
});
