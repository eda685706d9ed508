// The state of one test file as it runs: its sqlite-wasm, its files and its connections.
import sqlite3InitModule from '@sqlite.org/sqlite-wasm';
import { load } from '../../../../ext/bindings/wasm/index.mjs';
import { Database, VFS } from './database.mjs';

/** @import { Sqlite3Static } from '@sqlite.org/sqlite-wasm' */
/** @import { Tombstone } from '../../../../ext/bindings/wasm/index.mjs' */

/** @typedef {{ mode: string, readonly: boolean, db?: Database }} Connection */

export const DIRECTORY = '/tmp';
export const PATH = `${DIRECTORY}/test.db`;

/** A record that did not get what it expected. */
export class Failure extends Error {}

export class Run {
  /** @type {Map<string, Connection>} */
  connections = new Map();
  current = 'main';
  /** @type {Map<string, { sql: string, rows: string[] }>} */
  snapshots = new Map();
  /** @type {Map<string, string>} The hash of the first query with each label. */
  labels = new Map();

  /**
   * @param {Sqlite3Static} sqlite3
   * @param {Tombstone} tombstone
   * @param {boolean} untrusted
   */
  constructor(sqlite3, tombstone, untrusted) {
    this.sqlite3 = sqlite3;
    this.tombstone = tombstone;
    this.untrusted = untrusted;
  }

  /**
   * @param {BufferSource} wasm
   * @param {boolean} untrusted
   */
  static async start(wasm, untrusted) {
    const sqlite3 = await sqlite3InitModule();
    // For ATTACH and VACUUM INTO.
    sqlite3.capi.sqlite3_vfs_register(sqlite3.capi.sqlite3_vfs_find(VFS), 1);
    return new Run(sqlite3, await load(sqlite3, { wasm, automatic: false }), untrusted);
  }

  /** @param {Connection} connection */
  #open({ mode, readonly }) {
    const { capi } = this.sqlite3;
    const db = new Database(this.sqlite3, PATH, readonly);
    const trusted = Number(!this.untrusted);
    for (const [option, value] of [
      [capi.SQLITE_DBCONFIG_TRUSTED_SCHEMA, trusted],
      [capi.SQLITE_DBCONFIG_DEFENSIVE, 1 - trusted],
      [capi.SQLITE_DBCONFIG_DQS_DDL, trusted],
      [capi.SQLITE_DBCONFIG_DQS_DML, trusted],
    ]) {
      if (db.c.sqlite3__wasm_db_config_ip(db.handle, option, value, 0)) {
        throw new Error(`cannot set option ${option}`);
      }
    }
    if (mode !== 'plain') this.tombstone.loadInto(db.handle, { authorizer: mode !== 'noauth' });
    return db;
  }

  /** The current connection's database, opened if need be. */
  database() {
    const connection = this.connections.get(this.current) ?? { mode: '', readonly: false };
    this.connections.set(this.current, connection);
    return (connection.db ??= this.#open(connection));
  }

  closeAll() {
    for (const connection of this.connections.values()) {
      connection.db?.close();
      connection.db = undefined;
    }
  }
}
