// The side panel: what a delete would take or, at other times, the selected table.
import { byId, html, replaceContent, rowCount } from './dom.mjs';

/** @import { Receipt, Relation, Table } from '../worker/workspace.mjs' */
/** @import { SqlValue } from '@sqlite.org/sqlite-wasm' */

/**
 * A delete that waits for a yes. Its dry run gave either a receipt or a refusal.
 * @typedef {object} Preview
 * @property {string} table
 * @property {SqlValue} key
 * @property {string} label
 * @property {boolean} cascade
 * @property {string} reason
 * @property {Receipt} [receipt]
 * @property {string} [refusal]
 */

const panel = byId('panel');
const ON_DELETE = ['cascade', 'hard', 'set_null', 'restrict', 'nothing'];

/** @type {Record<string, string>} */
const STRATEGIES = {
  soft: 'A deleted row stays in this table, with a timestamp.',
  trash: 'A deleted row moves to a trash table.',
  permanent: 'A deleted row is gone for good, but logged.',
};

/** @param {Receipt} receipt */
function countList({ tables, destroyed }) {
  const items = Object.entries(tables).map(([name, count]) => {
    const lost = Object.hasOwn(destroyed, name) && ` (${destroyed[name]} for good)`;
    return html('li', {}, name, html('b', {}, `−${count.toLocaleString('en')}`, lost));
  });
  return html('ul', { ariaLabel: 'Rows that it would take' }, ...items);
}

/**
 * @param {Preview} preview
 * @param {{ setCascade: (cascade: boolean) => void, confirm: () => void, cancel: () => void }} on
 */
export function drawPreview(preview, on) {
  const { table, label, receipt, refusal } = preview;
  const cascade = html('input', { type: 'checkbox', checked: preview.cascade });
  cascade.onchange = () => on.setCascade(cascade.checked);
  const reason = html('input', {
    type: 'text',
    value: preview.reason,
    placeholder: 'Reason, for the log',
    ariaLabel: 'Reason',
  });
  reason.oninput = () => (preview.reason = reason.value);

  const form = html(
    'form',
    {},
    html('h2', { id: 'question' }, `Delete ${table} ${label}?`),
    receipt ? countList(receipt) : html('p', { className: 'refusal', role: 'alert' }, refusal),
    html('label', { className: 'choice foot' }, cascade, 'Cascade to the rows beneath it'),
    reason,
    html(
      'div',
      { className: 'buttons' },
      html(
        'button',
        { id: 'confirm', className: 'danger', disabled: !receipt },
        receipt ? `Delete ${rowCount(receipt.rows)}` : 'Delete',
      ),
      html('button', { id: 'cancel', type: 'button', onclick: on.cancel }, 'Cancel'),
    ),
  );
  form.setAttribute('aria-labelledby', 'question');
  form.onsubmit = (event) => {
    event.preventDefault();
    on.confirm();
  };
  replaceContent(panel, form);
}

/** @type {(relation: Relation, relate: (relation: Relation) => void) => HTMLElement} */
function relationItem(relation, relate) {
  const options = ON_DELETE.map((value) =>
    html('option', { value, selected: value === relation.on_delete }, value.replace('_', ' ')),
  );
  const select = html('select', {}, ...options);
  select.onchange = () => relate({ ...relation, on_delete: select.value });
  const name = `${relation.child}.${JSON.parse(relation.columns).join('+')}`;
  return html('li', {}, html('label', {}, name, select));
}

/**
 * @param {Table | undefined} table
 * @param {Relation[]} relations
 * @param {{ enable: () => void, enableAll: () => void, relate: (relation: Relation) => void }} on
 */
export function drawTableDetails(table, relations, on) {
  if (!table) {
    replaceContent(
      panel,
      html('div', {}, html('p', {}, 'There are no tables. Make one under SQL.')),
    );
    return;
  }
  const children = relations.filter(({ parent }) => parent === table.name);
  const content = table.strategy
    ? [
        html('p', {}, STRATEGIES[table.strategy]),
        children.length > 0 && html('h3', {}, 'On delete, for rows that refer to it'),
        html('ul', {}, ...children.map((relation) => relationItem(relation, on.relate))),
        html(
          'p',
          { className: 'foot' },
          'Press Delete… on a row to preview what would go with it.',
        ),
      ]
    : [
        html('p', {}, 'Tombstone does not look after this table yet.'),
        html(
          'p',
          {},
          'Enabling adds a deleted_at column to this copy. Your own file is not touched.',
        ),
        html(
          'div',
          { className: 'buttons' },
          html('button', { className: 'primary', onclick: on.enableAll }, 'Enable all tables'),
          html('button', { onclick: on.enable }, 'Only this one'),
        ),
      ];
  replaceContent(panel, html('div', {}, html('h2', {}, table.name), ...content));
}
