// A connection through SQLite's C interface. Strings here hold one byte a character, so that
// invalid text survives, and sorting is by bytes as in the native runner.

/** @import { Sqlite3Static } from '@sqlite.org/sqlite-wasm' */

/** It locks between the connections of one process, and keeps a WAL's index on the heap. */
export const VFS = 'unix-excl';

export class SqlError extends Error {
  /**
   * @param {string} code The primary result code, such as BUSY.
   * @param {string} message
   */
  constructor(code, message) {
    super(message);
    this.code = code;
  }
}

export class Database {
  /**
   * @param {Sqlite3Static} sqlite3
   * @param {string} path
   * @param {boolean} [readonly]
   */
  constructor(sqlite3, path, readonly = false) {
    this.sqlite3 = sqlite3;
    /** @type {Record<string, (...parameters: any[]) => any>} */
    this.c = sqlite3.wasm.exports;
    this.owner = new sqlite3.oo1.DB(path, readonly ? 'r' : 'c', VFS);
    this.handle = /** @type {number} */ (this.owner.pointer);
  }

  /**
   * @param {number} start
   * @param {number} [size] By default, up to the terminator.
   */
  #read(start, size = this.sqlite3.wasm.heap8u().indexOf(0, start) - start) {
    return Buffer.from(this.sqlite3.wasm.heap8u().buffer, start, size).toString('latin1');
  }

  /** @param {number} rc */
  #error(rc) {
    const name = this.sqlite3.capi.sqlite3_js_rc_str(/** @type {any} */ (rc & 0xff));
    const message = this.#read(this.c.sqlite3_errmsg(this.handle));
    return new SqlError(name.replace('SQLITE_', ''), message);
  }

  /**
   * Prepares each statement of `sql` in turn.
   * @param {string} sql
   * @returns {Generator<number>}
   */
  *statements(sql) {
    const { wasm } = this.sqlite3;
    const text = wasm.allocFromTypedArray(new Uint8Array(Buffer.from(`${sql}\0`, 'latin1')));
    const out = wasm.alloc(8);
    try {
      for (let rest = text; wasm.peek8(rest);) {
        const rc = this.c.sqlite3_prepare_v2(this.handle, rest, -1, out, out + 4);
        if (rc) throw this.#error(rc);
        const statement = wasm.peekPtr(out);
        rest = wasm.peekPtr(out + 4);
        try {
          if (statement) yield statement;
        } finally {
          this.c.sqlite3_finalize(statement);
        }
      }
    } finally {
      wasm.dealloc(text);
      wasm.dealloc(out);
    }
  }

  /**
   * Runs a statement, and reads each value of each row with `read`.
   * @param {number} statement
   * @param {(column: number) => string} read
   */
  rows(statement, read) {
    const { SQLITE_ROW, SQLITE_DONE } = this.sqlite3.capi;
    const rows = [];
    let rc;
    while ((rc = this.c.sqlite3_step(statement)) === SQLITE_ROW) {
      rows.push(Array.from({ length: this.c.sqlite3_column_count(statement) }, (_, i) => read(i)));
    }
    if (rc !== SQLITE_DONE) throw this.#error(rc);
    return rows;
  }

  /**
   * @param {number} statement
   * @param {number} column
   */
  text(statement, column) {
    const start = this.c.sqlite3_column_text(statement, column);
    return this.#read(start, this.c.sqlite3_column_bytes(statement, column));
  }

  /**
   * Runs all of `sql`, and returns all its values as text.
   * @param {string} sql
   */
  run(sql) {
    const results = [];
    for (const statement of this.statements(sql)) {
      results.push(this.rows(statement, (column) => this.text(statement, column)));
    }
    return results.flat(2);
  }

  close() {
    this.owner.close();
  }
}
