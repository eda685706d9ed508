// What the user can do. Each action changes the database or the state, and draws nothing.
import { ask } from './client.mjs';
import { html, rowCount } from './dom.mjs';
import { state } from './state.mjs';

/** @import { SqlValue } from '@sqlite.org/sqlite-wasm' */
/** @import { Receipt, Relation } from '../worker/workspace.mjs' */
/** @import { Preview } from './panel.mjs' */

/** @param {Receipt} receipt */
function reportRestore({ rows, tables, waiting, changed }) {
  state.effect = { sign: '+', counts: tables };
  state.status = `Restored ${rowCount(rows)}.`;
  if (waiting) state.status += ` Another deletion still holds ${rowCount(waiting)}.`;
  for (const change of changed ?? [])
    state.status += ` ${change.table}.${change.column} differs in ${rowCount(change.rows)}.`;
}

/** @param {Preview} preview */
export async function previewDelete({ table, key, label, cascade, reason }) {
  /** @type {Preview} */
  const preview = { table, key, label, cascade, reason };
  try {
    preview.receipt = await ask('call', 'delete', [table, key], { cascade, dry_run: true });
    state.effect = { sign: '−', counts: preview.receipt.tables };
  } catch (error) {
    preview.refusal = /** @type {Error} */ (error).message;
  }
  state.preview = preview;
}

/** @param {Preview} preview */
export async function confirmDelete({ table, key, cascade, reason }) {
  const { rows } = await ask('call', 'delete', [table, key], {
    cascade,
    reason: reason || undefined,
  });
  state.status = `Deleted ${rowCount(rows)}.`;
}

/** @type {(table: string, key: SqlValue, deletion: SqlValue) => Promise<void>} */
export async function restore(table, key, deletion) {
  reportRestore(await ask('call', 'restore', [table, key], { deletion: deletion ?? undefined }));
}

/** @param {SqlValue} id An action in the log. NULL is the newest that holds a row. */
export async function undo(id) {
  reportRestore(await ask('call', 'undo_action', [id], {}));
}

/** @param {string} [table] By default, all. */
export async function enable(table) {
  const { warnings = [] } = await (table === undefined
    ? ask('call', 'enable_all', [], { cascade: true })
    : ask('call', 'enable', [table], { cascade: true }));
  state.status = 'Enabled.';
  if (warnings.length > 0)
    state.status += ' There are warnings: see SELECT * FROM tombstone_doctor.';
}

/** @param {Relation} relation */
export async function relate({ child, columns, parent, parent_columns, on_delete }) {
  const options = { on_delete, parent_columns: JSON.parse(parent_columns) };
  await ask('call', 'relate', [child, columns, parent], options);
}

/** @param {string} sql */
export async function runSql(sql) {
  state.result = { columns: [], rows: [] };
  const { count, ...grid } = await ask('run', sql);
  state.result = grid;
  state.status = count > 0 ? `Returned ${rowCount(count)}.` : 'Done, with no rows to show.';
  if (count > grid.rows.length) state.status += ` These are the first ${grid.rows.length}.`;
}

/** @param {File} [file] By default, the sample. */
export async function open(file) {
  if (!confirm(`Replace the playground's database with ${file?.name ?? 'the sample'}?`)) return;
  await (file ? ask('openFile', file) : ask('openSample'));
  Object.assign(state, { tab: 'rows', table: 'posts', page: 0, result: { columns: [], rows: [] } });
}

export async function download() {
  const file = await ask('exportFile');
  const href = URL.createObjectURL(file);
  html('a', { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
