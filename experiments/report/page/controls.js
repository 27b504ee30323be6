"use strict";

// The page's HTML elements. Text enters through `textContent` alone, so labels stay text.

/** @template {keyof HTMLElementTagNameMap} Tag
 * @param {Element} parent @param {Tag} tag @param {string} [text] @param {string} [className]
 * @returns {HTMLElementTagNameMap[Tag]} */
function addElement(parent, tag, text = "", className = "") {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  if (className) element.className = className;
  return element;
}

/** A menu that calls `choose` with the position of the chosen option: now, and at each change. With
 * a single option there is no menu.
 * @param {Element} parent @param {string} label @param {string[]} options
 * @param {(chosen: number) => void} choose @param {number} [first] */
function addMenu(parent, label, options, choose, first = 0) {
  if (options.length > 1) {
    const menu = addElement(addElement(parent, "label", label), "select");
    menu.name = label;
    for (const option of options) addElement(menu, "option", option);
    menu.selectedIndex = first;
    menu.addEventListener("change", () => choose(menu.selectedIndex));
  }
  choose(first);
}

/** @param {Element} parent @param {(log: boolean) => void} choose */
function addScaleMenu(parent, choose) {
  addMenu(parent, "Scale", ["linear", "logarithmic"], (chosen) => choose(chosen === 1));
}

/** A slider that works as `addMenu` does.
 * @param {Element} parent @param {string} label @param {string[]} options
 * @param {(chosen: number) => void} choose @param {number} first */
function addSlider(parent, label, options, choose, first) {
  const box = addElement(parent, "label", label, "slider");
  const slider = addElement(box, "input");
  const shown = addElement(box, "output");
  Object.assign(slider, { type: "range", name: label, max: options.length - 1, value: first });
  const update = () => {
    shown.textContent = options[slider.valueAsNumber];
    slider.setAttribute("aria-valuetext", shown.textContent);
    choose(slider.valueAsNumber);
  };
  slider.addEventListener("input", update);
  update();
}

/** @param {Hit} hit @param {PointerEvent} event */
function showTooltip(hit, event) {
  const tooltip = required(document.getElementById("tooltip"));
  tooltip.replaceChildren();
  addElement(tooltip, "b", hit.title);
  const list = addElement(tooltip, "dl");
  for (const [name, value] of hit.rows) {
    addElement(list, "dt", name);
    addElement(list, "dd", value);
  }
  tooltip.hidden = false;
  const room = document.documentElement.clientWidth - tooltip.offsetWidth - 4;
  const above = event.clientY - tooltip.offsetHeight - 14;
  tooltip.style.left = `${Math.max(Math.min(event.clientX + 14, room), 0)}px`;
  tooltip.style.top = `${above > 0 ? above : event.clientY + 14}px`;
}

function hideTooltip() {
  required(document.getElementById("tooltip")).hidden = true;
}
