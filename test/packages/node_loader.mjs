// Deletes and undoes a row with the installed package, as ESM and as CommonJS.
// Usage: node node_loader.mjs DRIVER
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import * as imported from 'sqlite-tombstone';

const require = createRequire(import.meta.url);
const driver = process.argv[2];
const statements = readFileSync('undo.sql', 'utf8').trim().split('\n');

function open() {
  const exported = require(driver);
  return driver === 'node:sqlite'
    ? new exported.DatabaseSync(':memory:', { allowExtension: true })
    : new exported(':memory:');
}

for (const { load, getLoadablePath } of [imported, require('sqlite-tombstone')]) {
  assert.ok(getLoadablePath().startsWith(process.cwd()));
  assert.throws(() => load('blog.db'), /takes an open database/);

  const db = open();
  load(db);
  const rows = statements.map((sql) =>
    sql.startsWith('SELECT') ? db.prepare(sql).get() : db.prepare(sql).run(),
  );
  assert.equal(rows.at(-1).outcome, 'deleted 1, live 1');
  assert.throws(() => db.exec('DELETE FROM posts'), /not authorized/);
  assert.equal(
    db.prepare('SELECT tombstone_version() AS version').get().version,
    require('sqlite-tombstone/package.json').version,
  );
  db.close();
}
