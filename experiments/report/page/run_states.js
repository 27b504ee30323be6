"use strict";

// The compartments of a named process, or the states of a table, over time.

/** @param {Element} parent @param {RunData} run @param {boolean} latency */
function addStatesFigure(parent, run, latency) {
  const curves = run.tables["steps.csv"];
  /** @type {Mark[]} */
  const marks = ["line", "dashed", "dotted"];
  const colours = COLOURS.series;
  /** @type {Series[]} */
  const series = run.states.length > 0 ? run.states.map((name, place) => ({
    name, colour: colours[place % colours.length], mark: marks[place % marks.length],
    values: columnOf(curves, `in_${name}`),
  })) : [
    { name: "Susceptible", colour: COLOURS.exact, mark: "dotted", values: curves.susceptible },
    { name: "Exposed", colour: COLOURS.transnn, mark: "dash-dotted",
      values: latency ? curves.exposed : [] },
    { name: "Infected", colour: COLOURS.sampled, mark: "line", values: curves.prevalence },
    { name: "Immune", colour: COLOURS.linear, mark: "dashed", values: curves.immune },
  ];
  showCurves(addFigure(parent, "compartments", run.states.length > 0 ? "States" : "Compartments"),
    run, "Fraction of nodes", series,
    "Means over all trajectories, those that die out early included.");
}
