"use strict";

// What the policies cost, and what they achieve.

/** @type {LegendItem} */
const FLOOR = { name: "Estimated floor", colour: COLOURS.muted, mark: "dotted" };
const RATIO_LABEL = "Cost divided by the floor";
const RATIO_NOTE = "No policy is further above the optimum than above the floor, which is " +
  "estimated here. The intervals are approximate, and allow for the floor's own.";

/** Every other policy is dashed, so that one that acts alike shows through it.
 * @param {string} name @param {number} index @returns {LegendItem} */
function policyStyle(name, index) {
  const colour = COLOURS.series[index % COLOURS.series.length];
  return { name, colour, mark: index % 2 === 0 ? "line" : "dashed" };
}

/** The approximate interval from the columns that `name` gives, or else the only one there is.
 * @param {Columns} columns @param {Estimates} estimates @param {(end: string) => string} name
 * @returns {Estimates} */
function approximateOf(columns, estimates, name) {
  const [lower, upper] = ["lower", "upper"].map((end) => columnOf(columns, name(end)));
  return lower.length > 0 ? { ...estimates, lower, upper } : estimates;
}

/** A floor that is mostly noise gives no ratio.
 * @param {Estimates} costs @param {Estimates} floor @returns {Estimates} */
function ratioOf({ values, lower, upper }, floor) {
  /** @param {number[]} costs @param {number[]} divisors */
  const divided = (costs, divisors) => costs.map((cost, index) =>
    (floor.lower[index] > floor.values[index] / 2 ? cost / divisors[index] : NaN));
  return {
    values: divided(values, floor.values),
    lower: divided(lower, floor.upper),
    upper: divided(upper, floor.lower),
  };
}

/** A row a policy, with a symbol for each series that has a value for it.
 * @param {string[]} names @param {string} label @param {Series[]} all
 * @param {NamedRule[]} rules @param {boolean} [log] @returns {Draw} */
function costChart(names, label, all, rules, log = false) {
  const series = all.filter(({ values }) => values.some(Number.isFinite));
  const values = series.flatMap((one) => one.values.concat(one.lower || [], one.upper || []));
  values.push(...(rules.length > 0 ? rules.map(({ at }) => at) : [0]));
  return (svg, width) => {
    const frame = drawFrame(svg, width, drawLegend(svg, [...series, ...rules], width) + 8,
      Math.max(36 * names.length, 72), { label, values, log },
      { label: "Policy", values: [], texts: names });
    const { x, y } = frame;
    const plot = svg.append("g").attr("class", "plot");
    plot.append("path").attr("stroke", COLOURS.rule)
      .attr("d", names.map((_, row) => `M${frame.left},${y(row)}H${frame.right}`).join(""));
    for (const rule of rules) drawRule(plot, frame, rule);
    for (const one of series) {
      const { lower, upper, mark } = one;
      const rows = d3.range(names.length).filter((row) => Number.isFinite(x(one.values[row])));
      if (lower && upper) {
        const ranged = rows.filter((row) => Number.isFinite(x(lower[row]) + x(upper[row])));
        drawMark(plot, { ...one, mark: "line" }, ranged.map((row) =>
          `M${x(lower[row])},${y(row) - 5}v10m0,-5H${x(upper[row])}m0,-5v10`).join(""));
      }
      drawMark(plot, one, rows.map((row) =>
        symbolPath(mark, x(one.values[row]), y(row), mark === "dot" ? 3.5 : 7)).join(""));
    }
    return {
      height: frame.height,
      hit(pointerX, pointerY) {
        const row = Math.round(y.invert(pointerY));
        if (!isInside(frame, pointerX, pointerY) || names[row] === undefined) return null;
        return {
          x: x(series[0].values[row]), y: y(row), title: `Policy ${names[row]}`,
          rows: series.map((one) => [one.name, seriesText(one, row)]),
        };
      },
    };
  };
}

/** Doing nothing is often so dear that it would hide the differences that matter.
 * @template {{name: string}} Policy
 * @param {Figure} figure @param {Policy[]} all @param {string} best
 * @param {(shown: Policy[]) => void} choose */
function addPolicyMenu(figure, all, best, choose) {
  const acting = all.filter(({ name }) => name !== "none" || name === best);
  const choices = acting.length > 1 && acting.length < all.length ? ["all but “none”"] : [];
  addMenu(figure.controls, "Policies", [...choices, "all"],
    (chosen) => choose(chosen < choices.length ? acting : all));
}

/** @param {ControlData} control */
function addTableButtons({ csv, latex }) {
  const scroller = required(required(document.getElementById("policies-table")).parentElement);
  const bar = document.createElement("div");
  bar.className = "controls";
  scroller.after(bar);
  addElement(bar, "button", "Save CSV")
    .addEventListener("click", () => saveText(csv, "text/csv", "policies.csv"));
  addElement(bar, "button", "Save LaTeX")
    .addEventListener("click", () => saveText(latex, "application/x-tex", "policies.tex"));
}

/** @param {Estimate[]} list @returns {Series & Estimates} */
function sampledCosts(list) {
  const [values, lower, upper] = d3.range(3).map((part) => list.map((estimate) => estimate[part]));
  return { name: "Sampled", colour: COLOURS.sampled, mark: "dot", values, lower, upper };
}

/** @param {Element} parent @param {RunData} run @param {ControlData} control */
function addCostFigures(parent, run, { policies, optimum, best, floor }) {
  const table = run.tables["policies.csv"];
  const { lower, upper } =
    approximateOf(table, estimatesOf(table, "cost"), (end) => `approximate_${end}`);
  const all = policies.map((policy, row) => ({
    ...policy, row, cost: /** @type {Estimate} */ ([table.cost[row], lower[row], upper[row]]),
  }));
  const costs = addFigure(parent, "costs", "Expected cost");
  const acting = all.filter(({ name }) => name !== "none" || name === best);
  const rules = [
    ...(optimum === null ? [] : [namedRule("Optimum V₀", optimum, COLOURS.exact)]),
    ...(floor ? [namedRule(FLOOR.name, floor[0], COLOURS.linear)] : []),
  ];
  addPolicyMenu(costs, all, best, (shown) => {
    const calculated = comparedSeries(run, table, "cost").slice(1).map((one) => ({
      ...one, mark: one.symbol || one.mark, clipped: false,
      values: shown.map(({ row }) => Number(one.values[row])),
    }));
    costs.show(
      costChart(shown.map(({ name }) => name), "Cost",
        [sampledCosts(shown.map(({ cost }) => cost)), ...calculated], rules),
      `Bars are ${approximateName(run.confidence)}s, and may be narrower than their dots. Only a ` +
      `fixed schedule has a cost under a bound.${boundsNote(calculated)}`);
  });

  if (floor && floor[1] > floor[0] / 2) {
    const sampled = sampledCosts(all.map(({ cost }) => cost));
    const ratios = { ...sampled, ...ratioOf(sampled, sampledCosts(all.map(() => floor))) };
    addFigure(parent, "floor", "Cost over the floor").show(
      costChart(all.map(({ name }) => name), RATIO_LABEL, [ratios],
        rules.map((rule) => ({ ...rule, at: rule.at / floor[0] })), true), RATIO_NOTE);
  }
  const rivals = (acting.length > 1 ? acting : all).filter(({ name }) => name !== best);
  if (rivals.length > 0) {
    const excess = sampledCosts(rivals.map(({ difference }) => difference));
    const [least, most] = finiteRange(excess.lower);
    const log = least > 0 && most > 30 * least;
    addFigure(parent, "differences", `Cost above ${best}`).show(
      costChart(rivals.map(({ name }) => name), `Cost minus that of ${best}`,
        [excess], log ? [] : [namedRule(best, 0, COLOURS.exact)], log),
      "Policies face the same draws, which narrows these approximate intervals. One that covers " +
      "zero leaves the order undecided by the samples.");
  }
}

/** @param {Element} parent @param {RunData} run @param {ControlData} control */
function addPolicyCurves(parent, run, { policies }) {
  const charts = [["prevalence", "Prevalence", "Fraction of nodes infected"]];
  if (run.outbreak) charts.push(["attack", "Ever infected", "Fraction of nodes ever infected"]);
  for (const [column, title, label] of charts) {
    showCurves(addFigure(parent, `policy-${column}`, `${title} under each policy`), run, label,
      policies.map(({ name }, index) => ({
        ...policyStyle(name, index),
        ...estimatesOf(run.tables[`policies/${name}/steps.csv`], column),
      })),
      `Sampled, with ${approximateName(run.confidence)}s. Policies that act alike hide ` +
      "each other.");
  }
}
