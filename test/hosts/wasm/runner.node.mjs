// The JavaScript runner passes right expectations and fails wrong ones, as the native one does.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { HERE, ROOT, WASM_PATH } from './paths.mjs';

const run = (...rest) =>
  spawnSync(process.execPath, [join(HERE, 'runner/main.mjs'), '--extension', WASM_PATH, ...rest], {
    encoding: 'utf8',
  });

const TABLE = "statement ok\nCREATE TABLE t(v); INSERT INTO t VALUES (1), ('marker')";
const SNAPSHOT = 'snapshot s\nSELECT v FROM t';

/** Each ends with one record that must fail. */
const WRONG = [
  'statment',
  'statement ok\nSELECT 1; SELECT nothing_here',
  'statement ok\nSELECT "text"',
  'statement error\nSELECT 1',
  'statement error syntax\nSELECT nothing_here',
  'statement error [BUSY] no such column\nSELECT nothing_here',
  'query II\nSELECT 1, 2\n----\n1|3',
  'query I\nSELECT 1\n----',
  'query I nosort\nVALUES (2), (1)\n----\n1\n2',
  'query I\nSELECT 2\n----\n1 values hashing to b026324c6904b2a9cb4b88d6d61c81d1',
  'query I\nSELECT 1, 2\n----\n1',
  'query I\nSELECT 1; SELECT 1\n----\n1',
  'query I nosort same\nSELECT 1\n----\n1\n\nquery I nosort same\nSELECT 2\n----\n2',
  'unchanged s',
  `${TABLE}\n\nbytes absent marker`,
  'bytes present other',
  `${SNAPSHOT}\n\nstatement ok\nUPDATE t SET v = 1.0 WHERE v = 1\n\nunchanged s`,
  `${SNAPSHOT}\n\nstatement ok\nUPDATE t SET v = CAST(v AS BLOB) WHERE v > 1\n\nunchanged s`,
  "execute\nSELECT 'not SQL'",
  "execute\nSELECT 'SELECT 1' WHERE 0",
  'connection main noauth',
  'connection other plain\nstatement ok\nSELECT tombstone_version()',
];

test('it runs the features of the native runner', () => {
  const { status, stdout } = run(join(ROOT, 'test/runner/features.test'));
  assert.match(stdout, /^\d\d+ passed, 0 failed, 1 skipped\n$/);
  assert.equal(status, 0);
});

test('it fails each wrong expectation', (t) => {
  const folder = mkdtempSync(join(tmpdir(), 'tombstone-runner-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const files = [WRONG.slice(0, 11), WRONG.slice(11), ['# nothing']].map((records, i) => {
    writeFileSync(join(folder, `${i}.test`), records.join('\n\n'));
    return join(folder, `${i}.test`);
  });
  const { status, stdout } = run('--untrusted', ...files);
  assert.match(stdout, new RegExp(`^4 passed, ${WRONG.length + 1} failed$`, 'm'));
  assert.equal(status, 1);
});
