// scripts/wasm/renumber.mjs must not change what a module computes.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import { fileURLToPath } from 'node:url';

const SCRIPT = fileURLToPath(new URL('../../../scripts/wasm/renumber.mjs', import.meta.url));
const LOCALS = 12;
const FUNCTIONS = 60;

/** Functions that read and write locals at random, in branches and loops, and call each other. */
function randomModule() {
  let seed = 1;
  const below = (limit) => (seed = (seed * 48271) % 0x7fffffff) % limit;
  const pick = (...choices) => choices[below(choices.length)]();
  const local = () => below(LOCALS);
  const value = () =>
    pick(
      () => `(local.get ${local()})`,
      () => `(local.get ${local()})`,
      () => '(global.get $base)',
      () => '(global.get $turns1)',
      () => `(local.tee ${local()} ${value()})`,
      () => `(i32.add (i32.mul ${value()} (i32.const 31)) (i32.const ${below(100)}))`,
    );
  const odd = () => `(i32.and ${value()} (i32.const 1))`;
  const steps = (depth) => Array.from({ length: 3 }, () => step(depth)).join(' ');
  const step = (depth) => {
    const simple = [
      () => `(local.set ${local()} ${value()})`,
      () => `(global.set $sum (i32.add (i32.mul (global.get $sum) (i32.const 7)) ${value()}))`,
    ];
    if (depth === 0) return pick(...simple);
    const inner = () => steps(depth - 1);
    const turns = `(global.get $turns${depth})`;
    const turn = `(global.set $turns${depth} (i32.add ${turns} (i32.const 1)))`;
    return pick(
      ...simple,
      () => `(if ${odd()} (then ${inner()}))`,
      () => `(if ${odd()} (then ${inner()}) (else ${inner()}))`,
      () => `(block ${inner()} (br_if 0 ${odd()}) ${inner()})`,
      () => `(block (block (br_table 0 1 ${odd()})) ${inner()})`,
      () => `(loop ${inner()} ${turn} (br_if 0 (i32.rem_u ${turns} (i32.const 3))))`,
    );
  };
  const names = Array.from({ length: FUNCTIONS }, (_, i) => `$f${i}`);
  const functions = names.map(
    (name, i) => `(func ${name} (export "f${i}") (param i32 i32) (result i32)
      (local ${'i32 '.repeat(LOCALS - 2)}) ${steps(3)}
      ${i > 0 ? `(call ${names[below(i)]} ${value()} ${value()})` : '(global.get $sum)'})`,
  );
  return `(module
    (import "env" "base" (global $base i32)) (import "env" "turns" (global $turns1 (mut i32)))
    (import "env" "table" (table ${FUNCTIONS} funcref))
    (global $sum (mut i32) (i32.const 1))
    (global $turns2 (mut i32) (i32.const 0)) (global $turns3 (mut i32) (i32.const 0))
    (elem (global.get $base) ${names.join(' ')}) ${functions.join('\n')})`;
}

/** What each function returns, called by its name and through the table. */
function resultsOf(bytes) {
  const base = 5;
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: base + FUNCTIONS });
  const turns = new WebAssembly.Global({ value: 'i32', mutable: true }, 1);
  const env = { base, turns, table };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env });
  return Array.from({ length: FUNCTIONS }, (_, i) => [
    exports[`f${i}`](i, 3),
    table.get(base + i)(8, i),
  ]);
}

function assemble(t, ...options) {
  const folder = mkdtempSync(join(tmpdir(), 'tombstone-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const [source, path] = [join(folder, 'random.wat'), join(folder, 'random.wasm')];
  writeFileSync(source, randomModule());
  execFileSync('wasm-as', ['--enable-mutable-globals', ...options, '-o', path, source]);
  const before = readFileSync(path);
  execFileSync(process.execPath, [SCRIPT, path]);
  return { before, after: readFileSync(path) };
}

test('a renumbered module computes the same', (t) => {
  const { before, after } = assemble(t);
  assert.notDeepEqual(after, before);
  assert.deepEqual(resultsOf(after), resultsOf(before));
});

test('a module with names is left as it is', (t) => {
  const { before, after } = assemble(t, '--debuginfo');
  assert.deepEqual(after, before);
});
