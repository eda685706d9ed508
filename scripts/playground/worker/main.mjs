// The worker, which owns the database: OPFS can be used synchronously only here.
import sqlite3InitModule from '@sqlite.org/sqlite-wasm';
import { load } from '../../../ext/bindings/wasm/index.mjs';
import { openStorage } from './storage.mjs';
import { Workspace } from './workspace.mjs';

async function start() {
  const sqlite3 = await sqlite3InitModule();
  await load(sqlite3);
  return new Workspace(sqlite3, await openStorage(sqlite3));
}

const started = start();

/** @param {MessageEvent<{ method: keyof Workspace, values: unknown[] }>} event */
async function answer({ data: { method, values }, ports: [port] }) {
  try {
    const workspace = await started;
    port.postMessage({ result: await Reflect.apply(workspace[method], workspace, values) });
  } catch (error) {
    const { message } = /** @type {Error} */ (error);
    port.postMessage({ error: message.replace(/SQLITE_\w+: sqlite3 result code \d+: /, '') });
  }
}

// One request at a time, so that none sees a file half opened.
let queue = Promise.resolve();
addEventListener('message', (event) => {
  queue = queue.then(() => answer(event));
});
