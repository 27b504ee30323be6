"use strict";

// The frame of a chart: two scales with their ticks and labels.

/** A logarithmic axis reaches down no further than this, relative to its top. */
const LOG_AXIS_DEPTH = 1e-12;

/** The least of 1, 2 and 5 times a power of ten that is at least `value`.
 * @param {number} value @returns {number} */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return required([1, 2, 5, 10].find((factor) => factor * power >= value)) * power;
}

/** @param {AxisSpec} spec @returns {d3.Scale} */
function makeScale(spec) {
  if (spec.texts) return d3.scaleLinear().domain([-0.5, spec.texts.length - 0.5]);
  if (spec.log) {
    const [least, most] = finiteRange(spec.values.filter((value) => value > 0));
    const low = least < most ? Math.max(least, most * LOG_AXIS_DEPTH) : most / 10;
    // Whole powers of ten would leave most of a short axis empty.
    return d3.scaleLog().domain(spec.tight ? [low, most]
      : [low * (low / most) ** 0.04, roundUp(most)]);
  }
  const [least, most] = finiteRange(spec.values);
  const scale = d3.scaleLinear().domain([least, most > least ? most : least + 1]);
  return spec.tight ? scale : scale.nice();
}

/** At most about `count` ticks.
 * @param {AxisSpec} spec @param {d3.Scale} scale @param {number} count @returns {number[]} */
function makeTicks(spec, scale, count) {
  /** @param {number[]} ticks */
  const thin = (ticks) => {
    // A round stride gives numbered positions round ticks.
    const stride = roundUp(Math.ceil(ticks.length / count));
    return ticks.filter((_, index) => index % stride === 0);
  };
  if (spec.texts) return thin(d3.range(spec.texts.length));
  const [least, most] = scale.domain();
  if (spec.log && most >= 10 * least) {
    const [round, decades] = [/^[125]e/, /^1e/].map((leading) =>
      scale.ticks(100).filter((tick) => leading.test(tick.toExponential(0))));
    return thin(round.length <= count || decades.length < 2 ? round : decades);
  }
  const ticks = d3.scaleLinear().domain([least, most]).ticks(count * 0.8);
  return spec.whole ? ticks.filter(Number.isInteger) : ticks;
}

/** @param {AxisSpec} spec @param {number} width @returns {(tick: number) => string} */
function tickText(spec, width) {
  return (tick) => (spec.texts ? fitText(spec.texts[tick], width) : formatNumber(tick, 8));
}

/** @param {d3.Selection} svg @param {string} name @param {string} shift @param {d3.Axis} axis */
function drawAxis(svg, name, shift, axis) {
  const group = svg.append("g").attr("class", name).attr("transform", `translate(${shift})`)
    .call(axis.tickSizeOuter(0)).attr("font-family", null).attr("font-size", null);
  group.selectAll("path, line").attr("stroke", COLOURS.muted);
  group.selectAll("text").attr("fill", "#39424a");
  return group;
}

/** Draws the axes below `top`, around a plot of this height.
 * @param {d3.Selection} svg @param {number} width @param {number} top @param {number} plotHeight
 * @param {AxisSpec} xSpec @param {AxisSpec} ySpec @returns {Frame} */
function drawFrame(svg, width, top, plotHeight, xSpec, ySpec) {
  const bottom = top + plotHeight;
  const y = makeScale(ySpec).range(ySpec.texts ? [top, bottom] : [bottom, top]);
  const allNamed = ySpec.texts !== undefined && 12 * ySpec.texts.length <= plotHeight;
  const yTicks = makeTicks(ySpec, y, plotHeight / (allNamed ? 11 : ySpec.texts ? 22 : 34));
  const yText = tickText(ySpec, width / 4);
  const left = 32 + Math.max(10, ...yTicks.map((tick) => textWidth(yText(tick))));

  const x = makeScale(xSpec);
  const xText = tickText(xSpec, 110);
  const widest = Math.max(...makeTicks(xSpec, x, 12).map((tick) => textWidth(xText(tick))), 10);
  const right = width - Math.max(18, xSpec.texts ? 0 : widest / 2 + 2);
  x.range([left, right]);
  // Names cannot be guessed from their neighbours, so they are slanted rather than left out.
  const slanted = xSpec.texts !== undefined && widest + 8 > (right - left) / xSpec.texts.length &&
    xSpec.texts.some((text) => Number.isNaN(Number(text)));
  const spacing = slanted ? 20 : widest + (xSpec.texts ? 8 : 22);
  const xTicks = makeTicks(xSpec, x, Math.max((right - left) / spacing, 2));
  const height = bottom + 42 + (slanted ? 0.57 * widest : 0);

  if (!ySpec.texts) {
    svg.append("path").attr("stroke", COLOURS.rule)
      .attr("d", yTicks.map((tick) => `M${left},${y(tick) + 0.5}H${right}`).join(""));
  }
  drawAxis(svg, "y-axis", `${left},0`, d3.axisLeft(y).tickValues(yTicks).tickFormat(yText));
  const xAxis =
    drawAxis(svg, "x-axis", `0,${bottom}`, d3.axisBottom(x).tickValues(xTicks).tickFormat(xText));
  if (slanted) xAxis.selectAll("text").attr("text-anchor", "end").attr("transform", "rotate(-35)");
  const label = () => svg.append("text").attr("class", "axis-label").attr("text-anchor", "middle");
  label().attr("x", (left + right) / 2).attr("y", height - 6).text(xSpec.label);
  label().attr("transform", `translate(13,${(top + bottom) / 2}) rotate(-90)`).text(ySpec.label);
  return { x, y, left, right, top, bottom, height };
}

/** @param {Frame} frame @param {number} x @param {number} y @returns {boolean} */
function isInside(frame, x, y) {
  return x > frame.left - 6 && x < frame.right + 6 && y > frame.top - 6 && y < frame.bottom + 6;
}

/** @param {number} width @returns {number} */
function plotHeightFor(width) {
  return Math.round(Math.min(Math.max(0.52 * width, 190), 300));
}
