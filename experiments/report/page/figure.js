"use strict";

// A chart with its title, controls, caption and button. Charts are styled by attributes, never by
// the style sheet, so that a saved one looks the same on its own.

/** @param {SVGGraphicsElement} svg @param {string} title @param {string} caption
 * @param {string} id */
function saveSvg(svg, title, caption, id) {
  const copy = d3.select(/** @type {Element} */ (svg.cloneNode(true)));
  copy.selectAll(".pointer").remove();
  copy.append("title").text(title);
  copy.append("desc").text(caption);
  // XML has no way to write these two code points.
  const text = new XMLSerializer().serializeToString(copy.node()).replace(/[\ufffe\uffff]/g, "?");
  saveText(text, "image/svg+xml", `${id}.svg`);
}

/** The file is named after the experiment.
 * @param {string} text @param {string} type @param {string} ending */
function saveText(text, type, ending) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type }));
  link.download = `${required(document.getElementById("name")).textContent}-${ending}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

/** @param {d3.Selection} svg @param {Drawing} drawing */
function followPointer(svg, drawing) {
  const element = svg.node();
  const pointer = svg.append("circle").attr("class", "pointer").attr("r", 0).attr("fill", "white")
    .attr("stroke", COLOURS.exact).attr("pointer-events", "none");
  /** @param {MouseEvent} event */
  const hitAt = (event) => {
    const toChart = required(element.getScreenCTM()).inverse();
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(toChart);
    return drawing.hit(point.x, point.y);
  };
  const leave = () => {
    pointer.attr("r", 0);
    hideTooltip();
  };
  element.onpointermove = element.onpointerdown = (event) => {
    const hit = hitAt(event);
    if (hit) {
      pointer.attr("cx", hit.x).attr("cy", hit.y).attr("r", 3);
      showTooltip(hit, event);
    } else {
      leave();
    }
  };
  // A finger leaves as it lifts, and its reader has yet to see the values.
  element.onpointerleave = (event) => event.pointerType === "touch" || leave();
  element.onclick = (event) => {
    const hit = hitAt(event);
    if (hit && hit.click) hit.click();
  };
}

/** @param {Element} parent @param {string} id @param {string} title @returns {Figure} */
function addFigure(parent, id, title) {
  const element = addElement(parent, "figure");
  element.id = id;
  const heading = addElement(element, "div", "", "heading");
  addElement(heading, "h3", title);
  const button = addElement(heading, "button", "Save SVG");
  const controls = addElement(element, "div", "", "controls");
  const holder = addElement(element, "div");
  const captionElement = addElement(element, "figcaption");
  const svg = d3.select(holder).append("svg").attr("role", "img").attr("aria-label", title)
    .attr("font-family", FONT).attr("font-size", FONT_SIZE).attr("fill", COLOURS.exact);
  /** @type {Draw | null} */
  let current = null;
  let width = 0;
  const redraw = () => {
    if (!current) return;
    width = holder.clientWidth;
    const drawnWidth = Math.max(width, 280);
    svg.selectAll("*").remove();
    svg.append("rect").attr("width", "100%").attr("height", "100%").attr("fill", "white");
    const drawing = current(svg, drawnWidth);
    const height = Math.ceil(drawing.height);
    svg.attr("width", drawnWidth).attr("height", height)
      .attr("viewBox", `0 0 ${drawnWidth} ${height}`);
    followPointer(svg, drawing);
  };
  new ResizeObserver(() => {
    if (holder.clientWidth !== width) requestAnimationFrame(redraw);
  }).observe(holder);
  button.addEventListener("click", () =>
    saveSvg(svg.node(), title, captionElement.textContent || "", id));
  return {
    element,
    controls,
    show(draw, caption) {
      current = draw;
      captionElement.textContent = caption;
      redraw();
    },
  };
}
