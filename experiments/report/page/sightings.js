"use strict";

// The counts over their fitted band, the first cases, and the posterior of a fit.

/** @param {Element} parent @param {SightingsData} sightings @param {number} confidence */
function addSightingFigures(parent, sightings, confidence) {
  const { time, lastStep, counted, forecast, firstCases } = sightings;
  if (forecast.step.length > 0) {
    const { step, q05, q50, q95, seen } = forecast;
    const colour = COLOURS.sampled;
    const rule = namedRule("Last observation", lastStep * time.perStep, COLOURS.muted);
    /** @type {Series[]} */
    const series = [
      { name: "5% to 95%", colour, mark: "band", values: q50, lower: q05, upper: q95 },
      { name: "Median", colour, mark: "line", values: q50 },
      { name: "Seen", colour: COLOURS.exact, mark: "dot", values: seen, crowded: true },
    ];
    const figure = addFigure(parent, "forecast", "The counts and their forecast");
    addScaleMenu(figure.controls, (yLog) => figure.show(
      lineChart({
        x: stepAxis(sightings, step), yLabel: `Count of ${counted}`, yLog, series, rules: [rule],
        legend: [...series.filter(({ values }) => values.length > 0), rule],
      }),
      "What a count would be, with its noise, given all that was seen. If many of the dots lie " +
      "outside the band, the model does not fit."));
  }
  if (firstCases.names.length === 0) return;
  addFigure(parent, "first-cases", "The likeliest first cases").show(
    rankingChart(firstCases, "Node", "Chance of being a first case"),
    `Each with its ${approximateName(confidence)}. first_cases.csv has every node.`);
}

/** @param {Element} parent @param {FittedKey} key @param {number} place */
function addMarginalFigure(parent, { name, from, to, quantiles, draws }, place) {
  const [least, most] = finiteRange(draws);
  const isWhole = draws.every(Number.isInteger) && most - least < 50;
  const bins = isWhole ? most - least + 1 : 24;
  const width = isWhole ? 1 : (most - least) / bins || 1;
  const shares = d3.range(bins).map(() => 0);
  for (const draw of draws) {
    shares[Math.min(Math.floor((draw - least) / width), bins - 1)] += 1 / draws.length;
  }
  const values = shares.map((_, bin) => least + (isWhole ? bin : (bin + 0.5) * width));
  const rules = quantiles.map((at) => namedRule("5%, 50% and 95%", at, COLOURS.exact));
  /** @type {Series} */
  const series = {
    name: "Draws", colour: COLOURS.sampled, mark: "line", values: shares,
    lower: shares.map(() => 0), upper: shares,
  };
  addFigure(parent, `posterior-${place + 1}`, `The posterior of ${name}`).show(
    lineChart({
      x: { label: name, values, whole: isWhole }, yLabel: "Fraction of the draws", series: [series],
      rules, legend: [series, rules[0]],
    }),
    `In ${formatCount(bins)} bins. The prior is ${formatNumber(from)} to ${formatNumber(to)}.`);
}

/** @param {FitData} fit */
function addFitFigures({ keys, sightings, confidence }) {
  addSightingFigures(chartsOf("seen"), sightings, confidence);
  const parent = chartsOf("posterior");
  keys.forEach((key, place) => addMarginalFigure(parent, key, place));
  keys.forEach((x, first) => keys.slice(first + 1).forEach((y, further) => {
    const id = `posterior-${first + 1}-${first + further + 2}`;
    addFigure(parent, id, `${y.name} against ${x.name}`).show(scatterChart({
      xLabel: x.name, yLabel: y.name, tight: true,
      sets: [{
        name: "Draw", colour: COLOURS.sampled, mark: "dot", x: x.draws, y: y.draws,
        points: d3.range(x.draws.length),
      }],
      describe: (row) => ({
        title: "One draw",
        rows: [[x.name, formatNumber(x.draws[row])], [y.name, formatNumber(y.draws[row])]],
      }),
    }), "Where the draws lie on a narrow ridge, the observations cannot tell the two keys apart.");
  }));
}
