"use strict";

// What the policies cost, and what they achieve.

/** Every other policy is dashed, so that one that acts alike shows through it.
 * @param {string} name @param {number} index @returns {LegendItem} */
function policyStyle(name, index) {
  const colour = COLOURS.series[index % COLOURS.series.length];
  return { name, colour, mark: index % 2 === 0 ? "line" : "dashed" };
}

/** A row a policy, with a symbol for each series that has a value for it.
 * @param {string[]} names @param {string} label @param {Series[]} all
 * @param {{name: string, at: number} | null} rule @returns {Draw} */
function costChart(names, label, all, rule) {
  const series = all.filter(({ values }) => values.some(Number.isFinite));
  const values = series.flatMap((one) => one.values.concat(one.lower || [], one.upper || []));
  /** @type {LegendItem[]} */
  const legend = [...series];
  if (rule) legend.push({ name: rule.name, colour: COLOURS.exact, mark: "dotted" });
  return (svg, width) => {
    const frame = drawFrame(svg, width, drawLegend(svg, legend, width) + 8,
      Math.max(36 * names.length, 72), { label, values: values.concat(rule ? rule.at : 0) },
      { label: "Policy", values: [], texts: names });
    const { x, y } = frame;
    const plot = svg.append("g").attr("class", "plot");
    plot.append("path").attr("stroke", COLOURS.rule)
      .attr("d", names.map((_, row) => `M${frame.left},${y(row)}H${frame.right}`).join(""));
    if (rule) drawRule(plot, frame, { at: rule.at, colour: COLOURS.exact });
    for (const one of series) {
      const { lower, upper, mark } = one;
      const rows = d3.range(names.length).filter((row) => Number.isFinite(one.values[row]));
      if (lower && upper) {
        drawMark(plot, { ...one, mark: "line" }, rows.map((row) =>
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

/** @param {{cost: number, lower: number, upper: number}[]} estimates @returns {Series} */
function sampledCosts(estimates) {
  return {
    name: "Sampled", colour: COLOURS.sampled, mark: "dot",
    values: estimates.map(({ cost }) => cost),
    lower: estimates.map(({ lower }) => lower),
    upper: estimates.map(({ upper }) => upper),
  };
}

/** @param {Element} parent @param {RunData} run @param {ControlData} control */
function addCostFigures(parent, run, { policies, optimum, best }) {
  const costs = addFigure(parent, "costs", "Expected cost");
  // Doing nothing is often so dear that it would hide the differences that matter.
  const acting = policies.filter(({ name }) => name !== "none" || name === best);
  const choices = acting.length > 1 && acting.length < policies.length ? ["without none"] : [];
  addMenu(costs.controls, "Policies", [...choices, "all"], (chosen) => {
    const shown = chosen < choices.length ? acting : policies;
    /** @param {"exact" | "transnn"} key */
    const known = (key) => shown.map((policy) => policy[key])
      .map((value) => (value === null ? NaN : value));
    costs.show(
      costChart(shown.map(({ name }) => name), "Cost", [
        sampledCosts(shown),
        { name: "Exact J₁", colour: COLOURS.exact, mark: "ring", values: known("exact") },
        { name: "TransNN J₂", colour: COLOURS.transnn, mark: "diamond", values: known("transnn") },
      ], optimum === null ? null : { name: "Optimum V₀", at: optimum }),
      `Bars are ${intervalName(run.confidence)}s, and may be narrower than their dots.`);
  });

  const rivals = (acting.length > 1 ? acting : policies).filter(({ name }) => name !== best);
  if (rivals.length > 0) {
    addFigure(parent, "differences", `Cost above ${best}`).show(
      costChart(rivals.map(({ name }) => name), `Cost minus that of ${best}`,
        [sampledCosts(rivals.map(({ difference }) => difference))], { name: best, at: 0 }),
      "Policies face the same draws, which narrows these intervals. One that covers zero leaves " +
      "the order undecided by the samples.");
  }

  const figure = addFigure(parent, "policy-prevalence", "Prevalence under each policy");
  figure.element.classList.toggle("wide", rivals.length > 0);
  addScaleMenu(figure.controls, (yLog) => figure.show(
    lineChart({
      x: stepAxis(policies[0].curves.step), yLabel: "Fraction of nodes infected", yLog,
      series: policies.map(({ name, curves }, index) => ({
        ...policyStyle(name, index),
        values: curves.prevalence, lower: curves.lower, upper: curves.upper,
      })),
    }),
    `Sampled, with ${intervalName(run.confidence)}s. Policies that act alike hide each other.`));
}
