// Loads Tombstone into the stock @sqlite.org/sqlite-wasm. index.d.mts describes the interface.
import { addressOf, link, missingExports } from './link.mjs';

/** @import { Sqlite3Static } from '@sqlite.org/sqlite-wasm' */
/** @import { LoadOptions, Tombstone } from './index.d.mts' */
/** @import { Host } from './link.mjs' */

const UPGRADE = 'use @sqlite.org/sqlite-wasm 3.51.2-build9 or later';

/** @type {WeakMap<Sqlite3Static, ReturnType<typeof install>>} */
const installed = new WeakMap();

/**
 * Throws what sqlite-wasm's own calls would, unless `rc` is SQLITE_OK.
 * @param {Sqlite3Static} sqlite3
 * @param {number} rc
 * @param {string | null} [message]
 */
function check({ capi, SQLite3Error }, rc, message) {
  if (rc === capi.SQLITE_OK) return;
  const error = new SQLite3Error(message ?? `tombstone: ${capi.sqlite3_errstr(rc)}`);
  throw Object.assign(error, { resultCode: rc });
}

/**
 * @param {URL | string} location
 * @returns {Promise<BufferSource>}
 */
async function read(location) {
  if (String(location).startsWith('file:') && 'process' in globalThis) {
    // Bundlers for the browser must not follow this import.
    const name = 'node:fs/promises';
    const files = await import(/* @vite-ignore */ /* webpackIgnore: true */ name);
    return files.readFile(new URL(location));
  }
  const response = await fetch(location);
  if (!response.ok) throw new Error(`status ${response.status}`);
  return response.arrayBuffer();
}

/** @param {NonNullable<LoadOptions['wasm']>} source */
async function compile(source) {
  const isLocation = typeof source === 'string' || source instanceof URL;
  try {
    return await WebAssembly.compile(isLocation ? await read(source) : source);
  } catch (cause) {
    throw new Error(
      `tombstone: cannot load ${isLocation ? source : 'the given bytes'} (${cause}); ` +
        'say where tombstone.wasm is with load(sqlite3, { wasm })',
      { cause },
    );
  }
}

/**
 * @param {Sqlite3Static} sqlite3
 * @param {LoadOptions['wasm']} source
 */
async function install(sqlite3, source) {
  const { capi, version } = sqlite3;
  const host = /** @type {Host} */ (/** @type {unknown} */ (sqlite3.wasm));
  // Bundlers look for this very expression, to copy the file.
  const module = await compile(source ?? new URL('./tombstone.wasm', import.meta.url));
  /** @param {string} problem */
  const unfit = (problem) =>
    new Error(`tombstone: sqlite-wasm ${version.libVersion} ${problem}; ${UPGRADE}`);

  const missing = missingExports(module, host);
  if (missing.length > 0) throw unfit(`does not export ${missing.join(', ')}`);
  const exports = await link(module, host);
  const rc = exports.tombstone_probe_stack();
  if (rc === capi.SQLITE_MISMATCH) throw unfit('does not show us when a query has failed');
  check(sqlite3, rc);
  return { exports, entryPoint: addressOf(host, exports.tombstone_auto_init) };
}

/**
 * @param {Sqlite3Static} sqlite3
 * @param {Function} entryPoint
 * @param {number | undefined} handle
 */
function callEntryPoint(sqlite3, entryPoint, handle) {
  const { capi, wasm } = sqlite3;
  if (!handle) throw new TypeError('tombstone: loadInto takes an open database');
  const error = wasm.allocPtr(1);
  const rc = entryPoint(handle, error, 0);
  const text = wasm.peekPtr(error);
  const message = wasm.cstrToJs(text);
  capi.sqlite3_free(text);
  wasm.dealloc(error);
  check(sqlite3, rc, message);
}

/**
 * @param {Sqlite3Static} sqlite3
 * @param {LoadOptions} [options]
 * @returns {Promise<Tombstone>}
 */
export async function load(sqlite3, { wasm, automatic = true } = {}) {
  if (!sqlite3?.wasm?.exports || !sqlite3.capi) {
    throw new TypeError('tombstone: load takes the result of `await sqlite3InitModule()`');
  }
  let installing = installed.get(sqlite3);
  if (!installing) {
    installing = install(sqlite3, wasm);
    installed.set(sqlite3, installing);
    installing.catch(() => installed.delete(sqlite3));
  }
  const { exports, entryPoint } = await installing;
  if (automatic) check(sqlite3, sqlite3.wasm.exports.sqlite3_auto_extension(entryPoint));

  return {
    loadInto(db, { authorizer = true } = {}) {
      const init = exports[authorizer ? 'sqlite3_tombstone_init' : 'sqlite3_tombstone_noauth_init'];
      callEntryPoint(sqlite3, init, typeof db === 'number' ? db : db?.pointer);
    },
  };
}
