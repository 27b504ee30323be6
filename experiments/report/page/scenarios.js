"use strict";

// Scenarios side by side, in a run and across a sweep.

/** A histogram in each row, on one scale, with a line at its mean.
 * @param {ScenarioData} scenarios @param {string} label @param {number[]} means
 * @param {(share: number) => number} heightOf as a part of a row's @returns {Draw} */
function histogramRows({ names, histograms }, label, means, heightOf) {
  const { width: span, shares: first } = histograms[0];
  const rowHeight = Math.max(Math.min(260 / names.length, 120), 36);
  /** @type {LegendItem} */
  const mean = { name: "Mean", colour: COLOURS.exact, mark: "dotted" };
  return (svg, width) => {
    const frame = drawFrame(svg, width, drawLegend(svg, [mean], width) + 8,
      rowHeight * names.length,
      { label, values: [-0.5, first.length * span - 0.5], whole: true, tight: true },
      { label: "Scenario", values: [], texts: names });
    const { x, y } = frame;
    /** @param {number} bar */
    const edge = (bar) => x(bar * span - 0.5);
    const plot = svg.append("g").attr("class", "plot");
    histograms.forEach(({ shares }, row) => {
      const base = y(row + 0.5);
      plot.append("path").attr("stroke", COLOURS.rule)
        .attr("d", `M${frame.left},${base}H${frame.right}`);
      drawMark(plot, { ...policyStyle(names[row], row), mark: "dot" }, shares.map((share, bar) =>
        (share === 0 ? "" : `M${edge(bar) + 0.4},${base}v${-(rowHeight - 6) * heightOf(share)}` +
          `H${edge(bar + 1) - 0.4}V${base}z`)).join(""));
      drawMark(plot, mean, `M${x(means[row])},${base}v${6 - rowHeight}`);
    });
    return {
      height: frame.height,
      hit(pointerX, pointerY) {
        const bar = Math.floor((x.invert(pointerX) + 0.5) / span);
        if (!isInside(frame, pointerX, pointerY) || first[bar] === undefined) return null;
        const last = span > 1 ? ` to ${formatCount((bar + 1) * span - 1)}` : "";
        return {
          x: edge(bar + 0.5), y: pointerY, title: `${label}: ${formatCount(bar * span)}${last}`,
          rows: histograms.map(({ shares }, row) => [names[row], formatNumber(shares[bar])]),
        };
      },
    };
  };
}

/** @param {Element} parent @param {RunData} run @param {ScenarioData} scenarios */
function addScenarioSizes(parent, run, scenarios) {
  const [title, label, column] = scenarios.ofSizes
    ? ["Final size", "Nodes ever infected", "attack"]
    : ["Height of the peak", "Most nodes infected at once", "peak_height"];
  const means = run.tables["scenarios.csv"][column].map((share) => share * run.nodes);
  const all = scenarios.histograms.flatMap(({ shares }) => shares).filter((share) => share > 0);
  const [least, most] = finiteRange(all);
  // The outbreaks that die at once would flatten all others.
  const top = finiteRange(scenarios.histograms.flatMap(({ shares }) => shares.slice(2)))[1];
  const cut = top > 0 && most > 2 * top;
  const figure = addFigure(parent, "scenario-sizes", `${title} in each scenario`);
  addScaleMenu(figure.controls, (log) => figure.show(
    histogramRows(scenarios, label, means, (share) => (log
      ? Math.log(2 * share / least) / Math.log(2 * most / least)
      : Math.min(share / (cut ? 1.25 * top : most), 1))),
    "A bar is a fraction of the trajectories, and all rows have one scale." +
    `${cut && !log ? " The bars of the smallest outbreaks are cut off." : ""}`));
}

/** @param {Element} parent @param {RunData} run @param {ScenarioData} scenarios */
function addAvertedFigure(parent, run, { names, measures, unit, scale }) {
  const table = run.tables["scenarios.csv"];
  const [y, lower, upper] = ["averted", "averted_lower", "averted_upper"]
    .map((column) => table[column].map((value) => value * scale));
  const label = `Averted ${unit}`;
  const caption = "Against the baseline, on the same draws. Bars are " +
    `${intervalName(run.confidence)}s that hold at once, and may be shorter than their symbols.`;
  const figure = addFigure(parent, "scenario-averted",
    measures.length > 0 ? `${label} against cost` : label);
  /** @param {string} prefix @param {string[]} some @param {string} what */
  const cost = (prefix, some, what) => ({
    name: `${what} covered${some.length < measures.length ? ` by ${some[0]}` : ""}`,
    x: names.map((_, row) => d3.sum(some.map((name) => table[`${prefix}_${name}`][row]))),
  });
  const choices = measures.length > 1 ? [measures, ...measures.map((name) => [name])] : [measures];
  const costs = choices.map((some) => cost("covered", some, "Node-steps"));
  if (`days_${measures[0]}` in table) {
    costs.unshift(...choices.map((some) => cost("days", some, "Node-days with contacts")));
  }
  addMenu(figure.controls, "Cost", costs.map(({ name }) => name), (chosen) => {
    const { name: xLabel, x } = costs[chosen];
    figure.show(scatterChart({
      xLabel, yLabel: label,
      sets: names.map((name, row) => ({
        ...policyStyle(name, row), mark: SYMBOLS[row % SYMBOLS.length], points: [row], x, y, lower,
        upper,
      })),
      describe: (row) => ({
        title: names[row],
        rows: [[label, formatEstimate(y[row], lower[row], upper[row])],
          [xLabel, formatNumber(x[row])]],
      }),
    }), `${caption} Higher and further left is better.`);
  });
  if (measures.length > 0) return;
  figure.show(lineChart({
    x: { label: "Scenario", values: d3.range(names.length), texts: names }, yLabel: label,
    series: [{ name: "Sampled", colour: COLOURS.sampled, mark: "dot", values: y, lower, upper }],
  }), caption);
}

/** @param {Element} parent @param {RunData} run @param {string[]} names
 * @param {GroupsData} groups */
function addScenarioGroups(parent, run, names, groups) {
  const { attribute, names: texts, count } = groups;
  addFigure(parent, "scenario-groups", `Attack rate by ${attribute} in each scenario`).show(
    lineChart({
      x: { label: attribute, values: d3.range(texts.length), texts },
      yLabel: "Fraction of the group ever infected",
      series: [groups, ...groups.scenarios].map(({ values, lower, upper }, row) => ({
        ...policyStyle(names[row], row), mark: SYMBOLS[row % SYMBOLS.length], values, lower, upper,
      })),
    }),
    `By ${run.lastStep}, each with its ${approximateName(run.confidence)}.` + (texts.length < count
      ? ` Drawn are the baseline's ${texts.length} most affected of ${formatCount(count)}.` : ""));
}

/** @param {Element} parent @param {RunData} run @param {ScenarioData} scenarios */
function addScenarioFigures(parent, run, scenarios) {
  addScenarioSizes(parent, run, scenarios);
  addAvertedFigure(parent, run, scenarios);
  if (run.records?.groups) addScenarioGroups(parent, run, scenarios.names, run.records.groups);
  const charts = [["prevalence", "Prevalence", "Fraction of nodes infected"]];
  if (scenarios.ofSizes) {
    charts.push(["attack", "Ever infected", "Fraction of nodes ever infected"]);
  }
  for (const [column, title, label] of charts) {
    showCurves(addFigure(parent, `scenario-${column}`, `${title} in each scenario`), run, label,
      scenarios.names.map((name, index) => ({
        ...policyStyle(name, index),
        ...estimatesOf(run.tables[index > 0 ? `scenarios/${name}/steps.csv` : "steps.csv"], column),
      })),
      `Sampled, with ${approximateName(run.confidence)}s. Equal ones hide each other.`);
  }
}

/** What each best order leaves, over the floor under every plan.
 * @param {Element} parent @param {SweepData} sweep @param {Slice} slice */
function addSweptFloors(parent, { scenarios, columns }, slice) {
  scenarios.forEach(({ name, measures }, index) => measures.forEach((measure, place) => {
    const own = index === 0 ? measure : `${measure}_in_${name}`;
    const floors = columnOf(columns, `floor_${own}`);
    // Where the order is swept too, only the best one has a floor.
    const positions = d3.range(slice.second ? slice.second.texts.length : 1);
    if (floors.length === 0 || slice.first.name.endsWith(".order")) return;
    const first = positions.find((at) => along(slice, floors, at).some(Number.isFinite));
    if (first === undefined) return;
    const attack = columnOf(columns, index === 0 ? "attack" : `attack_${name}`);
    const cost = attack.length > 0 ? attack.map((share, row) => share * columns.nodes[row])
      : columns[`infections_${name}`];
    /** @type {[string, Mark, number[]][]} */
    const curves = [["The chosen plan", "line", cost],
      ["Estimated floor", "dashed", columns[`floor_${own}`]],
      ["Proven floor", "dotted", columns[`proven_floor_${own}`]]];
    const figure = addFigure(parent, `sweep-floor-${index}-${place}`,
      `The best order of ${measure}${index === 0 ? "" : ` in ${name}`}`);
    addSecondKeyMenu(figure, slice, (position, where) => figure.show(lineChart({
      x: keyAxis(slice.first), yLabel: attack.length > 0 ? "Cases" : "Infected node-steps",
      series: curves.map(([title, mark, values]) => ({
        name: title, mark, colour: mark === "line" ? COLOURS.sampled : COLOURS.exact,
        values: along(slice, values, position),
      })),
    }), `The best possible plan lies between the chosen one and the proven floor.${where}`),
    slice.second?.name.endsWith(".order") ? first : undefined);
  }));
}

/** What the scenarios avert, and what the measures cover, along the first key.
 * @param {Element} parent @param {SweepData} sweep @param {Slice} slice */
function addSweptScenarios(parent, { scenarios, columns, confidence }, slice) {
  /** @param {string} id @param {string} title @param {string} yLabel @param {string} caption
   * @param {[name: string, column: string, style: number][]} curves */
  const add = (id, title, yLabel, caption, curves) => {
    if (!curves.some(([, column]) => columnOf(columns, column).length > 0)) return;
    const figure = addFigure(parent, id, title);
    addSecondKeyMenu(figure, slice, (position, where) => figure.show(lineChart({
      x: keyAxis(slice.first), yLabel,
      series: curves.map(([name, column, style]) => ({
        ...policyStyle(name, style),
        ...(`${column}_lower` in columns
          ? estimatesAlong(slice, estimatesOf(columns, column), position)
          : { values: along(slice, columnOf(columns, column), position) }),
      })),
    }), caption + where));
  };
  /** @param {string} prefix @returns {[string, string, number][]} */
  const byScenario = (prefix) => scenarios.map(({ name }, index) =>
    [name, index === 0 && prefix === "attack" ? prefix : `${prefix}_${name}`, index]);
  const bySize = columnOf(columns, "attack").length > 0;
  const unit = bySize ? "Fraction of nodes" : "Infected node-steps";
  add("sweep-averted", "Averted by each scenario", unit,
    `Against the baseline, on the same draws. A point's ${intervalName(confidence)}s hold at once.`,
    byScenario("averted").slice(1));
  if (scenarios.length > 1 || !bySize) {
    add("sweep-scenarios", `${bySize ? "Attack rate" : "Infections"} in each scenario`, unit,
      "Means over all trajectories.", byScenario(bySize ? "attack" : "infections"));
  }
  add("sweep-covered", "Covered by each measure", "Node-steps", "Means over all trajectories.",
    scenarios.flatMap(({ name, measures }, index) => measures.map((measure) => (index === 0
      ? [measure, `covered_${measure}`]
      : [`${measure} in ${name}`, `covered_${measure}_in_${name}`])))
      .map(([name, column], style) => [name, column, style]));
}
