// The database's files, which live in the memory of one sqlite-wasm.
import { Database, VFS } from './database.mjs';

/** @import { Sqlite3Static } from '@sqlite.org/sqlite-wasm' */

/**
 * Reads a file through the VFS. Returns nothing if it is not there.
 * @param {Sqlite3Static} sqlite3
 * @param {string} path
 */
export function readFile(sqlite3, path) {
  const { capi, wasm } = /** @type {any} */ (sqlite3);
  const vfs = new capi.sqlite3_vfs(capi.sqlite3_vfs_find(VFS));
  const scope = wasm.scopedAllocPush();
  try {
    const file = wasm.scopedAlloc(vfs.$szOsFile);
    // Opened as a journal, the file takes no part in the locking.
    const flags = capi.SQLITE_OPEN_READONLY | capi.SQLITE_OPEN_MAIN_JOURNAL;
    const name = wasm.scopedAllocCString(path);
    if (wasm.functionEntry(vfs.$xOpen)(vfs.pointer, name, file, flags, 0)) return undefined;
    const methods = new capi.sqlite3_io_methods(wasm.peekPtr(file));
    const sizeOut = wasm.scopedAlloc(8);
    let rc = wasm.functionEntry(methods.$xFileSize)(file, sizeOut);
    const size = Number(wasm.peek64(sizeOut));
    const bytes = wasm.scopedAlloc(size + 1);
    rc ||= size && wasm.functionEntry(methods.$xRead)(file, bytes, size, 0n);
    rc ||= wasm.functionEntry(methods.$xClose)(file);
    if (rc) throw new Error(`cannot read ${path}: ${capi.sqlite3_errstr(rc)}`);
    return Buffer.from(wasm.heap8u().slice(bytes, bytes + size));
  } finally {
    wasm.scopedAllocPop(scope);
  }
}

/** What `reload` does, in order. Each query selects statements to run on the new file. */
const RELOAD_STEPS = [
  `SELECT iif(name = 'sqlite_stat1', 'ANALYZE main.sqlite_schema', sql) FROM old.sqlite_schema
   WHERE type = 'table' AND rootpage > 0 AND (name NOT GLOB 'sqlite_*' OR name = 'sqlite_stat1')
   ORDER BY rowid`,
  `SELECT iif(t.name = 'sqlite_sequence', 'DELETE FROM main.sqlite_sequence;', '') || (
     SELECT format('INSERT INTO main."%w"(%s) SELECT %s FROM old."%w"', t.name, list, list, t.name)
     FROM (SELECT group_concat(format('"%w"', name)) AS list FROM pragma_table_info(t.name, 'old')))
   FROM main.sqlite_schema t WHERE type = 'table' AND name NOT GLOB 'sqlite_stat[2-4]'
   ORDER BY name = 'sqlite_sequence', rowid`,
  `SELECT format('PRAGMA writable_schema = ON;
     INSERT INTO main.sqlite_schema VALUES (%Q, %Q, %Q, 0, %Q);
     PRAGMA writable_schema = RESET', type, name, tbl_name, sql)
   FROM old.sqlite_schema WHERE type = 'table' AND rootpage = 0 ORDER BY rowid`,
  `SELECT sql FROM old.sqlite_schema WHERE type <> 'table' AND sql IS NOT NULL
   ORDER BY type <> 'index', type <> 'view', rowid`,
];

let reloads = 0;

/**
 * Rebuilds a database as `.dump` would, without the extension. Rowids are lost.
 * @param {Sqlite3Static} sqlite3
 * @param {string} path
 */
export function reload(sqlite3, path) {
  const newPath = `${path}.${++reloads}`;
  const db = new Database(sqlite3, newPath);
  db.run(`ATTACH '${path}' AS old; BEGIN`);
  for (const step of RELOAD_STEPS) {
    for (const sql of db.run(step)) db.run(sql);
  }
  db.run('COMMIT');
  db.close();
  const bytes = /** @type {Buffer} */ (readFile(sqlite3, newPath));
  sqlite3.capi.sqlite3_js_posix_create_file(path, new Uint8Array(bytes));
}
