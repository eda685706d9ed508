import type { Database, Sqlite3Static } from '@sqlite.org/sqlite-wasm';

export interface LoadOptions {
  /** Where tombstone.wasm is, or its bytes. By default it is beside this module. */
  wasm?: URL | string | BufferSource;
  /** With `false`, a connection gets the extension only through `loadInto`. */
  automatic?: boolean;
}

export interface Tombstone {
  /**
   * Loads the extension into one open connection, or has it read the database anew.
   * With `authorizer: false` it leaves the connection's authorizer alone.
   */
  loadInto(db: Database | number, options?: { authorizer?: boolean }): void;
}

/** Adds Tombstone to every connection that `sqlite3` opens from now on. It may be called again. */
export function load(sqlite3: Sqlite3Static, options?: LoadOptions): Promise<Tombstone>;
