// Where the database file lives: in OPFS or, failing that, in memory.

/** @import { Sqlite3Static } from '@sqlite.org/sqlite-wasm' */

/**
 * @typedef {object} Storage
 * @property {string} vfs
 * @property {string} [problem] Why it will not outlive the page.
 * @property {() => string[]} list
 * @property {(path: string, bytes: Uint8Array) => unknown} write
 * @property {(path: string) => unknown} remove
 */

const NAME = 'tombstone-playground';

/** After a reload, the last page's worker takes a moment to let go. */
const PATIENCE_MS = 2000;

/** Resolves once this tab is the only one to use the files, which it then stays. */
function claim() {
  return new Promise((resolve, reject) => {
    navigator.locks
      .request(
        NAME,
        { signal: AbortSignal.timeout(PATIENCE_MS) },
        () => new Promise(() => resolve(0)),
      )
      .catch(() => reject(new Error('the playground is open in another tab')));
  });
}

/**
 * The pool removes its folder if it fails to open a file, so wait until each one opens.
 * @param {FileSystemDirectoryHandle} folder
 */
async function waitForFiles(folder, deadline = Date.now() + PATIENCE_MS) {
  for await (const entry of folder.values()) {
    if (entry instanceof FileSystemDirectoryHandle) await waitForFiles(entry, deadline);
    while (entry.kind === 'file') {
      try {
        (await /** @type {any} */ (entry).createSyncAccessHandle()).close();
        break;
      } catch (error) {
        if (Date.now() > deadline) throw error;
        await new Promise((resolve) => setTimeout(resolve, 50));
      }
    }
  }
}

/**
 * @param {Sqlite3Static} sqlite3
 * @returns {Promise<Storage>}
 */
export async function openStorage(sqlite3) {
  try {
    await claim();
    const root = await navigator.storage.getDirectory();
    await waitForFiles(await root.getDirectoryHandle(NAME, { create: true }));
    const pool = await sqlite3.installOpfsSAHPoolVfs({ directory: NAME });
    return {
      vfs: pool.vfsName,
      list: () => pool.getFileNames(),
      write: (path, bytes) => pool.importDb(path, bytes),
      remove: (path) => pool.unlink(path),
    };
  } catch (error) {
    /** @type {Storage['write']} */
    const write = (path, bytes) => sqlite3.capi.sqlite3_js_posix_create_file(path, bytes);
    return {
      vfs: 'unix-none',
      problem: /** @type {Error} */ (error).message,
      list: () => [],
      write,
      remove: (path) => write(path, new Uint8Array(1)),
    };
  }
}
