"use strict";

// Each policy's actions beside the states that they lead to, as in the paper's figures.

/** @typedef {{name: string, grid: Grid | null, column: string, note: string, yes?: LegendItem}}
 * GridView */

/** @type {LegendItem} */
const INFECTED = { name: "infected", colour: COLOURS.sampled, mark: "dot" };
/** @type {LegendItem} */
const VACCINATED = { name: "vaccinated", colour: COLOURS.linear, mark: "dot" };

/** For each of a policy's figures: its title, and what it can show.
 * @param {Policy} policy @returns {[string, GridView[]][]} */
function gridViews({ name, nodes, example, vaccinations, schedule }) {
  const solved = name === "transnn" ? schedule : null;
  const first = "The first trajectory, in which all policies face the same draws.";
  return [
    ["states", [
      { name: "TransNN p", grid: solved, column: "p",
        note: "The TransNN bound on the probability of infection, under this schedule." },
      { name: "One trajectory", grid: example, column: "infected", note: first, yes: INFECTED },
      { name: "Sampled probability", grid: nodes, column: "probability",
        note: "The probability of infection under this policy." },
    ]],
    ["actions", [
      { name: "Schedule", grid: schedule, column: "vaccinate", yes: VACCINATED,
        note: "Fixed in advance: the same in every trajectory." },
      { name: "One trajectory", grid: schedule ? null : example, column: "vaccinate",
        note: "This policy reacts to the states, so its actions differ between trajectories.",
        yes: VACCINATED },
      { name: "Probability", grid: schedule ? null : vaccinations, column: "probability",
        note: "The exact probability that a node is vaccinated." },
    ]],
    ["information", [
      { name: "s", grid: solved, column: "s", note: "s = −log(1 − p), infinite where p = 1." },
    ]],
    ["adjoint", [
      { name: "λ", grid: solved, column: "lambda", note: "What a unit of s adds to the cost J₂." },
      { name: "ΔH", grid: solved, column: "delta_h",
        note: "The paper's rule vaccinates where this change of the Hamiltonian is negative." },
    ]],
  ];
}

/** @param {string[]} labels @param {GridView} view @returns {Draw} */
function policyGrid(labels, { name, grid, column: key, yes }) {
  const { steps, columns } = required(grid);
  /** @param {number} column @param {number} row */
  const value = (column, row) => columns[key][column * labels.length + row] || 0;
  return heatMap({
    xLabel: "Step", yLabel: "Node", columns: steps.map(String), rows: labels, name, value,
    classes: yes && [{ name: `not ${yes.name}`, colour: COLOURS.rule, mark: "dot" }, yes],
    describe: (column, row) => ({
      title: `Node ${labels[row]}, step ${steps[column]}`,
      rows: [yes ? [yes.name, value(column, row) ? "yes" : "no"]
        : [name, formatNumber(value(column, row))]],
    }),
  });
}

/** @param {Element} parent @param {RunData} run @param {ControlData} control */
function addPolicyGrids(parent, run, { labels, policies }) {
  const sample = labels.length === run.nodes ? "" :
    ` Shown are ${formatCount(labels.length)} evenly spaced nodes of ${formatCount(run.nodes)}.`;
  for (const policy of policies) {
    for (const [title, all] of gridViews(policy)) {
      const views = all.filter(({ grid }) => grid !== null);
      if (views.length === 0) continue;
      const figure = addFigure(parent, `${policy.name}-${title}`, `${policy.name}: ${title}`);
      figure.element.classList.toggle("first", title === "states");
      addMenu(figure.controls, "Show", views.map(({ name }) => name), (chosen) => {
        const view = views[chosen];
        const steps = required(view.grid).steps.length;
        const thinned = steps < run.steps ? ` Drawn at ${formatCount(steps)} of the steps.` : "";
        figure.show(policyGrid(labels, view), view.note + sample + thinned);
      });
    }
  }
}
