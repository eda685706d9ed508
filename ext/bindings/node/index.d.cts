/** A connection of better-sqlite3, libsql or node:sqlite. */
export interface Database {
  loadExtension(path: string): unknown;
}

/** Loads Tombstone into a connection. With node:sqlite, open it with `{ allowExtension: true }`. */
export function load(db: Database): void;

/** The absolute path of the library for this platform. Throws if the package has none. */
export function getLoadablePath(): string;
