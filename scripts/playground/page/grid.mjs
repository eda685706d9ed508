// Shows rows, each with a button if something can be done to it.
import { arrowKeys, byId, html, replaceContent } from './dom.mjs';

/** @import { Grid } from '../worker/results.mjs' */

/** @typedef {{ text: string, label: string, chosen?: boolean, run: () => void }} Action */

const container = byId('grid');
arrowKeys(container, { axis: /Arrow(Up|Down)/ });

/** @param {Action | undefined} action */
function actionCell(action) {
  const button =
    action &&
    html('button', { ariaLabel: action.label, tabIndex: -1, onclick: action.run }, action.text);
  return html('td', { className: 'action' }, button);
}

/**
 * @param {Grid} grid
 * @param {string} whenEmpty
 * @param {(Action | undefined)[]} [actions] One for each row.
 */
export function drawGrid({ columns, rows }, whenEmpty, actions = []) {
  const hasActions = actions.some(Boolean);
  const head = html(
    'tr',
    {},
    hasActions && html('th', { ariaLabel: 'Action' }),
    ...columns.map((name) => html('th', { scope: 'col' }, name)),
  );
  const body = rows.map((cells, i) =>
    html(
      'tr',
      { className: actions[i]?.chosen ? 'chosen' : '' },
      hasActions && actionCell(actions[i]),
      ...cells.map(({ type, text }) => html('td', { className: type, title: text }, text)),
    ),
  );
  const table = html('table', {}, html('thead', {}, head), html('tbody', {}, ...body));
  const place = [...container.querySelectorAll('button')].findIndex(
    ({ tabIndex }) => tabIndex === 0,
  );
  replaceContent(container, rows.length > 0 ? table : html('p', {}, whenEmpty));
  // Tab comes back to the row that it left, or to the one that took its place.
  const buttons = [...table.querySelectorAll('button')];
  const stop =
    table.querySelector('.chosen button') ?? buttons[Math.max(place, 0)] ?? buttons.at(-1);
  stop?.setAttribute('tabindex', '0');
}

/** The button that Tab would reach, or the grid itself if it has none. */
export function gridStop() {
  return /** @type {HTMLElement} */ (container.querySelector('[tabindex="0"]') ?? container);
}
