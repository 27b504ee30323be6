"use strict";

// Each policy's actions beside the states that they lead to, as in the paper's figures.

/** A column of one of a policy's files. With `yes`, it is 0 or 1.
 * @typedef {{name: string, file: string, column: string, note: string, yes?: LegendItem}}
 * GridView */

/** @type {LegendItem} */
const INFECTED = { name: "infected", colour: COLOURS.sampled, mark: "dot" };
/** @type {LegendItem} */
const VACCINATED = { name: "vaccinated", colour: COLOURS.linear, mark: "dot" };

/** For each figure that a policy may have: its title, and what it can show.
 * @param {RunData} run @returns {[string, GridView[]][]} */
function gridViews({ bounds, control }) {
  const first = control ? control.example : "";
  return [
    ["states", [
      { name: "One trajectory", file: "example", column: "infected", note: first, yes: INFECTED },
      { name: "Sampled probability", file: "nodes", column: "probability",
        note: "The probability of infection under this policy." },
      ...bounds.map(({ name, title }) => ({ name: `The ${title} bound`, file: "nodes", column: name,
        note: `The ${title} bound under this schedule.` })),
    ]],
    ["actions", [
      { name: "Schedule", file: "schedule", column: "vaccinate", yes: VACCINATED,
        note: "Fixed in advance: the same in every trajectory." },
      { name: "One trajectory", file: "example", column: "vaccinate", yes: VACCINATED,
        note: first },
      { name: "Probability", file: "vaccinations", column: "probability",
        note: "The exact probability that a node is vaccinated." },
    ]],
    ["prices", [
      { name: "Price", file: "prices", column: "price",
        note: "A node is vaccinated when its next step's price, times the risk that a dose " +
          "removes, is above the dose's cost. Under a budget, those that gain most are." },
    ]],
    ["information", [
      { name: "s", file: "schedule", column: "s", note: "s = −log(1 − p), infinite where p = 1." },
    ]],
    ["adjoint", [
      { name: "λ", file: "schedule", column: "lambda",
        note: "What a unit of s adds to the cost J₂." },
      { name: "ΔH", file: "schedule", column: "delta_h",
        note: "The paper's rule vaccinates where this change of the Hamiltonian is negative." },
    ]],
  ];
}

/** @param {RunData} run @param {Grid} grid @param {GridView} view @returns {Draw} */
function policyGrid(run, { labels, steps, columns }, { name, column: key, yes }) {
  /** @param {number} column @param {number} row */
  const value = (column, row) => columns[key][column * labels.length + row] || 0;
  return heatMap({
    xLabel: timeLabel(run), yLabel: "Node", columns: timeTexts(run, steps), rows: labels,
    name, value,
    classes: yes && [{ name: `not ${yes.name}`, colour: COLOURS.rule, mark: "dot" }, yes],
    describe: (column, row) => ({
      title: `Node ${labels[row]}, step ${steps[column]}`,
      rows: [yes ? [yes.name, value(column, row) ? "yes" : "no"]
        : [name, formatNumber(value(column, row))]],
    }),
  });
}

/** @param {Element} parent @param {RunData} run @param {string} policy */
function addPolicyGrids(parent, run, policy) {
  let first = true;
  for (const [title, all] of gridViews(run)) {
    const views = all.flatMap((view) => {
      const grid = run.grids[`policies/${policy}/${view.file}.csv`];
      return grid && columnOf(grid.columns, view.column).length > 0 ? { view, grid } : [];
    });
    if (views.length === 0) continue;
    const figure = addFigure(parent, `${policy}-${title}`, `${policy}: ${title}`);
    figure.element.classList.toggle("first", first);
    first = false;
    addMenu(figure.controls, "Show", views.map(({ view }) => view.name), (chosen) => {
      const { view, grid } = views[chosen];
      const [nodes, steps] = [grid.labels.length, grid.steps.length];
      figure.show(policyGrid(run, grid, view), view.note +
        (nodes < run.nodes ? ` Shown are ${formatCount(nodes)} of ${formatCount(run.nodes)} nodes.`
          : "") + (steps < run.steps ? ` Drawn at ${formatCount(steps)} of the steps.` : ""));
    });
  }
}
