// Runs SQL and turns its rows into text for the page.

/** @import { Database, PreparedStatement, Sqlite3Static, SqlValue } from '@sqlite.org/sqlite-wasm' */

/** @typedef {{ type: 'null' | 'number' | 'text' | 'blob', text: string }} Cell */
/** @typedef {{ columns: string[], rows: Cell[][] }} Grid */

const LONGEST_TEXT = 500;
const LONGEST_BLOB = 16;
const MOST_ROWS = 200;
const TIME_LIMIT_MS = 20_000;

/**
 * @param {SqlValue} value
 * @returns {Cell}
 */
export function toCell(value) {
  if (value === null) return { type: 'null', text: 'NULL' };
  if (typeof value === 'string') {
    const text = value.length > LONGEST_TEXT ? `${value.slice(0, LONGEST_TEXT)}…` : value;
    return { type: 'text', text };
  }
  if (!(value instanceof Uint8Array)) return { type: 'number', text: String(value) };
  const hex = Array.from(value.subarray(0, LONGEST_BLOB), (n) => n.toString(16).padStart(2, '0'));
  const rest = value.length > LONGEST_BLOB ? `…' (${value.length} bytes)` : "'";
  return { type: 'blob', text: `x'${hex.join('')}${rest}` };
}

/**
 * Prepares each statement in turn. `db.exec` would give the rows of the first query alone.
 * @param {Sqlite3Static} sqlite3
 * @param {Database} db
 * @param {string} sql
 */
function* statementsOf({ capi }, db, sql) {
  for (let rest = sql; rest;) {
    let statement;
    try {
      statement = db.prepare(rest);
    } catch (error) {
      if (/empty SQL/.test(String(error)) && !capi.sqlite3_errcode(db)) return;
      throw error;
    }
    rest = rest.slice(capi.sqlite3_sql(statement).length);
    try {
      yield statement;
    } finally {
      statement.finalize();
    }
  }
}

/**
 * Steps to the end even when no more rows are shown, since a SELECT may be deleting them.
 * @param {PreparedStatement} statement
 */
function readRows(statement) {
  const rows = [];
  let count = 0;
  while (statement.step()) {
    if (++count <= MOST_ROWS) rows.push(statement.get([]).map(toCell));
  }
  return { columns: statement.columnCount > 0 ? statement.getColumnNames() : [], rows, count };
}

/**
 * Runs a script, and returns the result of its last query.
 * @param {Sqlite3Static} sqlite3
 * @param {Database} db
 * @param {string} sql
 */
export function runScript(sqlite3, db, sql) {
  /** @type {Grid & { count: number }} */
  let last = { columns: [], rows: [], count: 0 };
  const deadline = Date.now() + TIME_LIMIT_MS;
  const watch = /** @type {Function} */ (sqlite3.capi.sqlite3_progress_handler);
  watch(db, 10_000, () => Number(Date.now() > deadline), 0);
  try {
    for (const statement of statementsOf(sqlite3, db, sql)) {
      const result = readRows(statement);
      if (result.columns.length > 0) last = result;
    }
  } catch (cause) {
    if (Date.now() <= deadline) throw cause;
    throw new Error(`The SQL was stopped after ${TIME_LIMIT_MS / 1000} seconds.`, { cause });
  } finally {
    watch(db, 0, 0, 0);
  }
  return last;
}
