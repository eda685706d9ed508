// Builds elements. Strings always become text nodes, so no data is ever read as markup.

/** @typedef {Node | string | false | null | undefined} Child */

/** @param {Child[]} children */
const present = (children) => /** @type {(Node | string)[]} */ (children.filter(Boolean));

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {Child[]} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function html(tag, properties, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...present(children));
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string>} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...present(children));
  return element;
}

/** @param {string} id */
export const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));

/** @param {number} count */
export const rowCount = (count) => `${count.toLocaleString('en')} ${count === 1 ? 'row' : 'rows'}`;

/** @type {Record<string, number>} */
const ARROWS = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

/**
 * Makes the buttons in `group` one stop for Tab, with the arrow keys to move among them.
 * Whoever fills the group gives one button a tabIndex of 0, and the others -1.
 * @param {HTMLElement} group
 * @param {{ axis?: RegExp, press?: boolean }} [options]
 */
export function arrowKeys(group, { axis = /Arrow/, press = false } = {}) {
  group.addEventListener('keydown', (event) => {
    const buttons = [...group.querySelectorAll('button')];
    const from = buttons.indexOf(/** @type {HTMLButtonElement} */ (event.target));
    if (from < 0 || !axis.test(event.key) || event.altKey) return;
    event.preventDefault();
    const to = buttons.at((from + ARROWS[event.key]) % buttons.length) ?? buttons[from];
    buttons[from].tabIndex = -1;
    to.tabIndex = 0;
    to.focus();
    if (press) to.click();
  });
}

/**
 * Replaces an element's content. If the focus was inside, it goes to the control in the same place.
 * @param {HTMLElement} container
 * @param {Node} content
 */
export function replaceContent(container, content) {
  const controls = () => [...container.querySelectorAll('button, input, select')];
  const focused = controls().indexOf(/** @type {Element} */ (document.activeElement));
  container.replaceChildren(content);
  if (focused < 0) return;
  /** @type {HTMLElement} */ (controls()[focused] ?? controls().at(-1) ?? container).focus();
}
