// The loader, and what the WebAssembly build does in place of ext/base/host.c.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { load } from '../../../ext/bindings/wasm/index.mjs';
import { createApp, EXAMPLES, promisedBy } from './app.mjs';
import { WASM_PATH } from './paths.mjs';

const wasm = readFileSync(WASM_PATH);
const NOTES = `CREATE TABLE notes(id INTEGER PRIMARY KEY, body TEXT UNIQUE);
  INSERT INTO notes(body) VALUES ('a'), ('b'), ('c'), ('d');
  SELECT tombstone_enable('notes');`;

const start = async (name = '@sqlite.org/sqlite-wasm') => (await import(name)).default();

async function openNotes(name) {
  const sqlite3 = await start(name);
  const tombstone = await load(sqlite3, { wasm });
  const db = new sqlite3.oo1.DB('/notes.db');
  db.exec(NOTES);
  return { sqlite3, tombstone, db };
}

/** The same sqlite-wasm, but for some of its exports. */
const withExports = (sqlite3, exports) => ({
  ...sqlite3,
  wasm: { ...sqlite3.wasm, exports: { ...sqlite3.wasm.exports, ...exports } },
});

test('it is under 150 KB gzipped', () => {
  const size = gzipSync(wasm, { level: 9 }).length;
  assert.ok(size < 150_000, `${size} bytes; is wasm-opt installed?`);
});

test('every example in the docs is one that a test runs', () => {
  const run = ['main.mjs', 'worker.mjs', 'vite.config.mjs', 'index.html', 'chosen.mjs'];
  assert.deepEqual(Object.keys(EXAMPLES), run);
});

for (const name of ['main.mjs', 'chosen.mjs']) {
  test(`the example ${name} runs in Node`, (t) => {
    const output = execFileSync(process.execPath, [name], { cwd: createApp(t), encoding: 'utf8' });
    assert.equal(output, `${promisedBy(name)}\n`);
  });
}

for (const name of ['@sqlite.org/sqlite-wasm', 'sqlite-wasm-oldest']) {
  test(`a _many whose query fails changes nothing, on ${name}`, async () => {
    const { sqlite3, db } = await openNotes(name);
    const failing = 'iif(id = 3, abs(-9223372036854775807 - 1 + id - 3), id)';
    for (const sql of [
      `SELECT tombstone_delete_many('notes', ${failing}) FROM notes_live`,
      `SELECT tombstone_hard_delete_many('notes', id) FROM notes WHERE ${failing}`,
      `SELECT (SELECT tombstone_delete_many('notes', ${failing}) FROM notes)`,
      `SELECT tombstone_delete_many('notes', ${failing}) FROM notes GROUP BY id > 0`,
    ]) {
      assert.throws(() => db.exec(sql), /integer overflow/);
    }
    db.createFunction('stop', () => sqlite3.wasm.exports.sqlite3_interrupt(db.pointer));
    const interrupted = `SELECT tombstone_delete_many('notes', id) FROM notes WHERE id < 3 OR stop()`;
    assert.throws(() => db.exec(interrupted), /interrupted/);
    assert.equal(db.selectValue('SELECT count(*) FROM notes_live'), 4);

    db.exec(`SELECT tombstone_delete_many('notes', id) FROM notes_live`);
    assert.equal(db.selectValue('SELECT count(*) FROM notes_live'), 0);
  });
}

test('a sqlite-wasm that is too old is refused by name', async () => {
  await assert.rejects(
    load(await start('sqlite-wasm-too-old'), { wasm }),
    /^Error: tombstone: sqlite-wasm 3\.50\.4 does not export sqlite3_next_stmt; use /,
  );
});

test('a sqlite-wasm whose stack hides a failed query is refused', async () => {
  const sqlite3 = withExports(await start(), { emscripten_stack_get_current: () => 0 });
  await assert.rejects(load(sqlite3, { wasm }), /does not show us when a query has failed/);
});

test('wrong arguments are explained, and a failed load can be tried again', async () => {
  const sqlite3 = await start();
  await assert.rejects(load(Promise.resolve(sqlite3)), /load takes the result of `await/);
  await assert.rejects(
    load(sqlite3, { wasm: pathToFileURL(`${WASM_PATH}.no`) }),
    /cannot load file:/,
  );
  await assert.rejects(
    load(sqlite3, { wasm: Buffer.from('<html>') }),
    /cannot load the given bytes/,
  );
  await assert.rejects(load(sqlite3, { wasm: wasm.subarray(0, 8) }), /is not tombstone\.wasm/);
  const tombstone = await load(sqlite3, { wasm: pathToFileURL(WASM_PATH) });
  const db = new sqlite3.oo1.DB();
  db.close();
  assert.throws(() => tombstone.loadInto(db), /takes an open database/);
});

test('loading twice links once', async () => {
  const sqlite3 = await start();
  await load(sqlite3, { wasm });
  const slots = sqlite3.wasm.functionTable().length;
  await load(sqlite3, { wasm });
  assert.equal(sqlite3.wasm.functionTable().length, slots);
});

test('without automatic, a connection is left alone', async () => {
  const sqlite3 = await start();
  await load(sqlite3, { wasm, automatic: false });
  assert.throws(() => new sqlite3.oo1.DB().exec('SELECT tombstone_version()'), /function/);
});

test('the virtual tables keep their properties', async () => {
  const { db } = await openNotes();
  db.exec(`INSERT OR IGNORE INTO notes_live(body) VALUES ('a'), ('e')`);
  assert.equal(db.changes(), 1);
  db.exec('CREATE VIEW internal AS SELECT * FROM _tombstone_source');
  assert.throws(() => db.exec('SELECT * FROM internal'), /unsafe use of virtual table/);
  db.exec('PRAGMA trusted_schema = OFF; CREATE VIEW shown AS SELECT * FROM notes_live');
  assert.equal(db.selectValue('SELECT count(*) FROM shown'), 5);
});

test('a file in WAL mode opens again', async () => {
  const { sqlite3, db } = await openNotes();
  db.exec('PRAGMA locking_mode = EXCLUSIVE; PRAGMA journal_mode = WAL; DELETE FROM notes_live');
  db.close();
  const again = new sqlite3.oo1.DB('/notes.db');
  assert.equal(again.selectValue('PRAGMA journal_mode'), 'wal');
  assert.equal(again.selectValue('SELECT count(*) FROM notes_trash'), 4);
});

test('loadInto finds the tables of a deserialized file', async () => {
  const { sqlite3, tombstone, db } = await openNotes();
  const bytes = sqlite3.capi.sqlite3_js_db_export(db);
  const copy = new sqlite3.oo1.DB();
  const start = sqlite3.wasm.allocFromTypedArray(bytes);
  copy.checkRc(
    sqlite3.capi.sqlite3_deserialize(copy, 'main', start, bytes.length, bytes.length, 0),
  );
  tombstone.loadInto(copy);
  assert.equal(copy.selectValue('SELECT count(*) FROM notes_live'), 4);
});

test('a newer stored format is refused with its reason', async () => {
  const { sqlite3, db } = await openNotes();
  db.exec(`UPDATE _tombstone_meta SET value = 99 WHERE name = 'format'`);
  assert.throws(() => new sqlite3.oo1.DB('/notes.db'), /stored format 99/);
  sqlite3.capi.sqlite3_reset_auto_extension();
  const tombstone = await load(sqlite3, { automatic: false });
  assert.throws(() => tombstone.loadInto(new sqlite3.oo1.DB('/notes.db')), /stored format 99/);
});

test('closing a connection gives its memory back', async () => {
  const { sqlite3 } = await openNotes();
  const { memory } = sqlite3.wasm;
  const cycle = () => new sqlite3.oo1.DB().exec(`${NOTES} DELETE FROM notes_live`).close();
  cycle();
  const size = memory.buffer.byteLength;
  for (let i = 0; i < 60; i++) cycle();
  assert.equal(memory.buffer.byteLength, size);
});
