// What each kind of record does. One that checks something returns true, or throws a Failure.
import { createHash } from 'node:crypto';
import { SqlError } from './database.mjs';
import { readFile, reload } from './files.mjs';
import { Failure, PATH } from './run.mjs';
import { firstWord } from './script.mjs';

/** @import { Database } from './database.mjs' */
/** @import { Run } from './run.mjs' */
/** @import { TestRecord } from './script.mjs' */
/** @typedef {(run: Run, record: TestRecord) => boolean | void} Command */

/**
 * @param {string} problem
 * @param {string[]} expected
 * @param {string[]} actual
 */
function difference(problem, expected, actual) {
  /** @param {string[]} lines */
  const list = (lines) => lines.slice(0, 30).join('\n    ');
  return new Failure(
    `${problem}\n  expected:\n    ${list(expected)}\n  actual:\n    ${list(actual)}`,
  );
}

/** @type {(left: string[], right: string[]) => boolean} */
const sameLines = (left, right) =>
  left.length === right.length && left.every((line, i) => line === right[i]);

/** @type {Command} */
function statement(run, { rest, sql = '', expected }) {
  const [outcome, wanted] = firstWord(rest);
  if (!['ok', 'error'].includes(outcome) || expected.length > 0) {
    throw new Failure('usage: statement ok, or statement error [CODE] TEXT');
  }
  const db = run.database();
  try {
    db.run(sql);
  } catch (error) {
    if (outcome === 'ok' || !(error instanceof SqlError)) throw error;
    const [, code = error.code, text] = wanted.match(/^(?:\[([A-Z]+)\] *)?(.*)$/s) ?? [];
    if (code === error.code && error.message.includes(text)) return true;
    throw new Failure(
      `expected: error ${wanted}\n  actual: error [${error.code}] ${error.message}`,
    );
  }
  if (outcome === 'error') throw new Failure(`expected: error ${wanted}\n  actual: ok`);
  return true;
}

/** @type {(db: Database, statement: number, column: number, type: string) => string} */
function formatValue(db, statement, column, type) {
  if (db.c.sqlite3_column_type(statement, column) === db.sqlite3.capi.SQLITE_NULL) return 'NULL';
  if (type === 'I') return String(db.c.sqlite3_column_int64(statement, column));
  if (type === 'R') return db.c.sqlite3_column_double(statement, column).toFixed(3);
  return db.text(statement, column).replace(/[^ -~\x80-\xff]/g, '@') || '(empty)';
}

/** @type {(db: Database, sql: string, types: string) => string[][]} */
function fetchRows(db, sql, types) {
  let rows;
  for (const statement of db.statements(sql)) {
    if (rows) throw new Failure('a query is one SQL statement');
    rows = db.rows(statement, (column) => formatValue(db, statement, column, types[column]));
    const width = db.c.sqlite3_column_count(statement);
    if (width !== types.length) {
      throw new Failure(`expected: ${types.length} columns\n  actual: ${width} columns`);
    }
  }
  if (!rows) throw new Failure('a query is one SQL statement');
  return rows;
}

/** @type {Command} */
function query(run, { rest, sql = '', expected }) {
  const usage = rest.match(/^([IRT]+)(?: +(nosort|rowsort|valuesort)(?: +([^ #]+))?)? *(#.*)?$/);
  if (!usage) throw new Failure('usage: query TYPES [nosort|rowsort|valuesort [LABEL]]');
  const [, types, order, label] = usage;
  const joined = fetchRows(run.database(), sql, types).map((row) => row.join('\n'));
  if (order === 'rowsort') joined.sort();
  const values = joined.flatMap((row) => row.split('\n'));
  if (order === 'valuesort') values.sort();
  const rows = joined.map((_, i) =>
    values.slice(i * types.length, (i + 1) * types.length).join('|'),
  );
  const md5 = createHash('md5').update(values.map((value) => `${value}\n`).join(''), 'latin1');
  const hash = `${values.length} values hashing to ${md5.digest('hex')}`;

  if (label && !run.labels.has(label)) run.labels.set(label, hash);
  if (![values, rows, [hash]].some((actual) => sameLines(expected, actual))) {
    throw difference('wrong result', expected, rows);
  }
  if (label && run.labels.get(label) !== hash) {
    throw new Failure(`it differs from the first query labelled ${label}`);
  }
  return true;
}

/** @type {(db: Database, sql: string) => string[]} */
function exactRows(db, sql) {
  const results = [];
  for (const statement of db.statements(sql)) {
    const rows = db.rows(statement, (column) => {
      const type = db.c.sqlite3_column_type(statement, column);
      return type === db.sqlite3.capi.SQLITE_FLOAT
        ? `real ${db.c.sqlite3_column_double(statement, column)}`
        : `type ${type} ${JSON.stringify(db.text(statement, column))}`;
    });
    const number = results.length + 1;
    results.push(rows.map((row) => `query ${number}: ${row.join('|')}`));
  }
  return results.flat();
}

/** @type {Command} */
function snapshot(run, { rest, sql = '' }) {
  run.snapshots.set(firstWord(rest)[0], { sql, rows: exactRows(run.database(), sql) });
}

/** @type {Command} */
function unchanged(run, { rest }) {
  const [name] = firstWord(rest);
  const before = run.snapshots.get(name);
  if (!before) throw new Failure(`there is no snapshot named "${name}"`);
  const rows = exactRows(run.database(), before.sql);
  if (sameLines(before.rows, rows)) return true;
  throw difference('changed since the snapshot', before.rows, rows);
}

/** @type {Command} */
function bytes(run, { rest }) {
  const [expected, text] = firstWord(rest);
  const files = ['', '-wal', '-journal'].map((suffix) => readFile(run.sqlite3, PATH + suffix));
  if (!files[0]) throw new Failure('cannot read the database');
  const actual = files.some((file) => file?.includes(text, 0, 'latin1')) ? 'present' : 'absent';
  if (actual === expected) return true;
  throw new Failure(`expected: "${text}" ${expected}\n  actual: ${actual}`);
}

/** @type {Command} */
function connection(run, { rest }) {
  const usage = rest.match(/^([^ ]+)(?: +(plain|noauth))?( +readonly)? *$/);
  if (!usage) throw new Failure('usage: connection NAME [plain|noauth] [readonly]');
  const [, name, mode = '', readonly] = usage;
  const known = run.connections.get(name);
  run.current = name;
  if ((mode || readonly) && !known?.db) {
    run.connections.set(name, { mode, readonly: Boolean(readonly) });
  } else if ((mode || readonly) && (known?.mode !== mode || known.readonly !== Boolean(readonly))) {
    throw new Failure(`connection ${name} is already open in another way`);
  }
  run.database();
}

/** @type {Command} */
function execute(run, record) {
  const scripts = run
    .database()
    .run(record.sql ?? '')
    .filter(Boolean);
  if (scripts.length === 0) throw new Failure('expected: SQL to run\n  actual: none');
  if (record.rest) connection(run, record);
  for (const script of scripts) run.database().run(script);
  return true;
}

/** @type {Record<string, Command>} */
export const COMMANDS = {
  statement,
  query,
  snapshot,
  unchanged,
  bytes,
  connection,
  execute,
  'hash-threshold'() {},
  reopen(run) {
    run.closeAll();
    run.database();
  },
  reload(run) {
    run.closeAll();
    reload(run.sqlite3, PATH);
    run.database();
  },
  unauthorize(run) {
    const db = run.database();
    db.c.sqlite3_set_authorizer(db.handle, 0, 0);
  },
};
