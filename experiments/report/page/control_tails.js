"use strict";

// The distribution of each policy's cost, and its chance of passing the capacity.

const TAIL_LABEL = "Mean cost of the worst 5%";

/** @param {CostTail} tail @param {number} cost @returns {number} */
function shareAbove({ costs, shares }, cost) {
  const passed = costs.filter((own) => own <= cost).length;
  return passed === 0 ? 1 : shares[passed - 1];
}

/** @param {Element} parent @param {RunData} run @param {ControlData} control */
function addTailFigures(parent, run, { policies, best, capacity }) {
  const table = run.tables["policies.csv"];
  const all = policies.map((policy, row) => ({ ...policy, row }));
  if (all.every(({ tail }) => tail.costs.length > 0)) {
    const spread = addFigure(parent, "cost-spread", "Typical and bad costs");
    addPolicyMenu(spread, all, best, (shown) => {
      /** @param {string} name @param {string} column @param {string} colour @param {Mark} mark */
      const series = (name, column, colour, mark) =>
        ({ name, colour, mark, values: shown.map(({ row }) => table[column][row]) });
      spread.show(costChart(shown.map(({ name }) => name), "Cost of a trajectory", [
        series("Mean", "cost", COLOURS.sampled, "dot"),
        series("Median", "q50", COLOURS.exact, "ring"),
        series("95% quantile", "q95", COLOURS.linear, "diamond"),
        series("Mean of the worst 5%", "tail_mean", COLOURS.transnn, "triangle"),
      ], []), "Sampled. The policy with the least mean need not have the least tail.");
    });
    addDistributionFigure(parent, all, best);
  }
  const over = estimatesOf(table, "over_capacity");
  if (over.values.length === 0) return;
  addFigure(parent, "over-capacity", "Chance of passing the capacity").show(
    costChart(all.map(({ name }) => name), "Chance",
      [{ name: "Sampled", colour: COLOURS.sampled, mark: "dot", ...over }], []),
    "The share of the trajectories in which the number infected at once ever exceeds " +
    `${formatCount(capacity)}. The intervals hold for all policies together.`);
}

/** @param {Element} parent @param {{name: string, tail: CostTail, row: number}[]} all
 * @param {string} best */
function addDistributionFigure(parent, all, best) {
  const figure = addFigure(parent, "cost-distribution", "Distribution of the cost");
  let [shown, log] = [all, false];
  const draw = () => {
    // A linear axis would spend most of its width on shares too small to see.
    const [least, most] = finiteRange(shown.flatMap(({ tail: { costs, shares } }) =>
      costs.filter((_, bin) => log || bin === 0 || shares[bin - 1] > 0.001)));
    const margin = (most - least || most || 1) / 50;
    const first = Math.max(least - margin, 0);
    const values = d3.range(301).map((place) => first + (most + margin - first) * place / 300);
    figure.show(lineChart({
      x: { label: "Cost of a trajectory", values }, yLabel: "Fraction that cost more", yLog: log,
      series: shown.map(({ name, tail, row }) =>
        ({ ...policyStyle(name, row), values: values.map((cost) => shareAbove(tail, cost)) })),
    }), "Sampled. Further left is cheaper, and policies that act alike hide each other.");
  };
  addPolicyMenu(figure, all, best, (chosen) => {
    shown = chosen;
    draw();
  });
  addScaleMenu(figure.controls, (chosen) => {
    log = chosen;
    draw();
  });
}
