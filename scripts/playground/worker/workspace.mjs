// The open database, and everything that the page can ask of it.
import { runScript, toCell } from './results.mjs';

/** @import { Database, Sqlite3Static, SqlValue } from '@sqlite.org/sqlite-wasm' */
/** @import { Storage } from './storage.mjs' */

/** @typedef {{ name: string, strategy: string | null, live: number, deleted: number }} Table */

/**
 * @typedef {object} Relation
 * @property {string} child
 * @property {string} columns A JSON array, as is `parent_columns`.
 * @property {string} parent
 * @property {string} parent_columns
 * @property {string} on_delete
 */

/**
 * @typedef {object} Receipt
 * @property {number | null} id
 * @property {number} rows
 * @property {number} [waiting]
 * @property {{ table: string, column: string, rows: number }[]} [changed]
 * @property {Record<string, number>} tables
 * @property {Record<string, number>} destroyed
 */

const PAGE_SIZE = 50;

const TABLES = `
  SELECT l.name, t.strategy, t.live_rows AS live, ifnull(t.deleted_rows, 0) AS deleted
  FROM pragma_table_list l LEFT JOIN tombstone_tables t ON t.name = l.name
  WHERE l.schema = 'main' AND l.type = 'table' AND l.name NOT GLOB 'sqlite_*'
    AND ltrim(l.name, '_') NOT GLOB 'tombstone_*'
    AND NOT EXISTS (SELECT 1 FROM tombstone_tables WHERE trash_table = l.name)
  ORDER BY l.name`;

/** @param {string} name */
const quote = (name) => `main."${name.replaceAll('"', '""')}"`;

/**
 * A file is stored as "/TIME,NAME.db". If there are two, the newer one is an unfinished import.
 * @param {string} name
 */
const newPath = (name) => `/${Date.now()},${encodeURIComponent([...name].slice(-40).join(''))}.db`;

/** @param {string} path */
const nameOf = (path) => decodeURIComponent(path.slice(path.indexOf(',') + 1, -'.db'.length));

export class Workspace {
  /** @type {Database | undefined} */
  #open;
  #path = '';
  #sqlite3;
  #storage;

  /**
   * @param {Sqlite3Static} sqlite3
   * @param {Storage} storage
   */
  constructor(sqlite3, storage) {
    this.#sqlite3 = sqlite3;
    this.#storage = storage;
  }

  get #db() {
    if (!this.#open) throw new Error('No database is open. Open a file, or the sample.');
    return this.#open;
  }

  /**
   * Makes `path` the open database, and the only stored one. On failure the last one stays.
   * @param {string} path
   * @param {string} [setUp]
   */
  #switchTo(path, setUp = '') {
    const db = new this.#sqlite3.oo1.DB({ filename: path, vfs: this.#storage.vfs });
    try {
      db.exec(`PRAGMA trusted_schema = OFF; PRAGMA foreign_keys = ON; ${setUp}`);
      db.exec(TABLES);
    } catch (error) {
      db.close();
      throw error;
    }
    this.#open?.close();
    for (const other of [this.#path, ...this.#storage.list()]) {
      if (other && !other.startsWith(path)) this.#storage.remove(other);
    }
    this.#open = db;
    this.#path = path;
  }

  async resume() {
    const [path] = this.#storage
      .list()
      .filter((name) => /^\/\d+,.*\.db$/.test(name))
      .sort();
    if (path) this.#switchTo(path);
    else await this.openSample();
  }

  async openSample() {
    const script = await (await fetch(new URL('sample.sql', import.meta.url))).text();
    this.#switchTo(newPath('sample.db'), `BEGIN; ${script}; COMMIT`);
  }

  /** @param {File} file */
  async openFile(file) {
    const path = newPath(file.name);
    try {
      if ((await file.slice(0, 16).text()) !== 'SQLite format 3\0') {
        throw new Error('it is not a SQLite database');
      }
      await this.#storage.write(path, new Uint8Array(await file.arrayBuffer()));
      this.#switchTo(path);
    } catch (cause) {
      this.#storage.remove(path);
      throw new Error(`Cannot open ${file.name}: ${/** @type {Error} */ (cause).message}`, {
        cause,
      });
    }
  }

  exportFile() {
    return new File([this.#sqlite3.capi.sqlite3_js_db_export(this.#db)], nameOf(this.#path));
  }

  overview() {
    const db = this.#db;
    const tables = /** @type {Table[]} */ (db.selectObjects(TABLES));
    for (const table of tables.filter(({ strategy }) => !strategy)) {
      table.live = Number(db.selectValue(`SELECT count(*) FROM ${quote(table.name)}`));
    }
    const inTransaction = !this.#sqlite3.wasm.exports.sqlite3_get_autocommit(db.pointer);
    return {
      name: nameOf(this.#path),
      unsaved: this.#storage.problem ?? (inTransaction ? 'a transaction is open' : undefined),
      tables,
      relations: /** @type {Relation[]} */ (db.selectObjects('SELECT * FROM tombstone_relations')),
      canUndo: Boolean(db.selectValue('SELECT 1 FROM tombstone_actions WHERE held > 0')),
    };
  }

  /**
   * One page of a query whose first two columns are not for show: they say what a row's button
   * acts on, and are NULL if it has none.
   * @param {string} sql
   * @param {number} page
   */
  #page(sql, page) {
    /** @type {string[]} */
    const columnNames = [];
    const rows = this.#db.exec({
      sql: `${sql} LIMIT ${PAGE_SIZE + 1} OFFSET ${page * PAGE_SIZE}`,
      columnNames,
      rowMode: 'array',
      returnValue: 'resultRows',
    });
    const shown = rows.slice(0, PAGE_SIZE);
    return {
      columns: columnNames.slice(2),
      rows: shown.map((row) => row.slice(2).map(toCell)),
      targets: shown.map(([key, deletion]) => ({ key, deletion, label: toCell(key).text })),
      first: page * PAGE_SIZE + 1,
      more: rows.length > PAGE_SIZE,
    };
  }

  /** @param {Table} table @param {number} page */
  rows({ name, strategy }, page) {
    if (!strategy) return this.#page(`SELECT NULL, NULL, * FROM ${quote(name)}`, page);
    return this.#page(`SELECT _key, NULL, * FROM ${quote(`${name}_live`)}`, page);
  }

  /** @param {Table} table @param {number} page */
  trash({ name, strategy }, page) {
    // A soft table has a column of its own for the time.
    const time = strategy === 'soft' ? '' : ', _deleted_at';
    const columns = `_key, _deletion, _deletion, _reason, *${time}`;
    return this.#page(`SELECT ${columns} FROM ${quote(`${name}_trash`)} ORDER BY 2 DESC`, page);
  }

  /** @param {number} page */
  log(page) {
    const columns = 'id, at, actor, reason, deletions, row_count, held';
    return this.#page(
      `SELECT iif(held > 0, id, NULL), NULL, ${columns} FROM tombstone_actions ORDER BY id DESC`,
      page,
    );
  }

  /**
   * Calls one of the extension's functions, and returns its JSON.
   * @param {'delete' | 'restore' | 'undo_action' | 'enable' | 'enable_all' | 'relate'} verb
   * @param {SqlValue[]} values
   * @param {object} options
   * @returns {Receipt & { warnings?: string[] }}
   */
  call(verb, values, options) {
    const bound = [...values, JSON.stringify(options)];
    const sql = `SELECT tombstone_${verb}(${bound.map(() => '?')})`;
    return JSON.parse(String(this.#db.selectValue(sql, bound)));
  }

  /** @param {string} sql */
  run(sql) {
    try {
      return runScript(this.#sqlite3, this.#db, sql);
    } catch (cause) {
      // The authorizer cannot give SQLite a message of its own.
      const denied = /not authorized|is prohibited/.test(String(cause));
      const denial = denied && this.#db.selectValue('SELECT tombstone_last_denial()');
      throw denial ? new Error(String(denial), { cause }) : cause;
    }
  }
}
