// Runs sqllogictest files against the WebAssembly build. docs/testing.md describes the format.
// Usage: node main.mjs --extension tombstone.wasm [--untrusted] FILE...
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { COMMANDS } from './commands.mjs';
import { SqlError } from './database.mjs';
import { DIRECTORY, Failure, Run } from './run.mjs';
import { records } from './script.mjs';

/** @import { TestRecord } from './script.mjs' */

/** Later failures in a file mostly follow from the earlier ones. */
const FAILURES_SHOWN = 20;

const { values: options, positionals: files } = parseArgs({
  options: { extension: { type: 'string' }, untrusted: { type: 'boolean', default: false } },
  allowPositionals: true,
});
const wasm = new Uint8Array(readFileSync(options.extension ?? ''));
const total = { passed: 0, failed: 0, skipped: 0 };

/** @type {(place: string, sql: string | undefined, error: unknown) => void} */
function printFailure(place, sql, error) {
  const problem =
    error instanceof SqlError
      ? `actual: error [${error.code}] ${error.message}`
      : error instanceof Failure
        ? error.message
        : /** @type {Error} */ (error).stack;
  const quoted = sql ? `${sql.replace(/^/gm, '  | ')}\n` : '';
  const mode = options.untrusted ? ' (untrusted)' : '';
  process.stdout.write(`${place}: FAILED${mode}\n${quoted}  ${problem}\n`, 'latin1');
}

/** @type {(run: Run, record: TestRecord) => boolean | void} */
function runRecord(run, record) {
  if (!Object.hasOwn(COMMANDS, record.command)) {
    throw new Failure(`unknown record "${record.command}"`);
  }
  if (record.sql === '') throw new Failure(`${record.command} has no SQL`);
  const sql = record.sql?.replaceAll('$DIR', DIRECTORY);
  return COMMANDS[record.command](run, { ...record, sql });
}

/** @param {string} file */
async function runFile(file) {
  const run = await Run.start(wasm, options.untrusted);
  const before = { ...total };
  for (const record of records(readFileSync(file, 'latin1'))) {
    if (record.skipped) {
      if (record.sql !== undefined) total.skipped++;
    } else if (record.command === 'halt') {
      break;
    } else {
      try {
        if (runRecord(run, record)) total.passed++;
      } catch (error) {
        if (++total.failed - before.failed > FAILURES_SHOWN) continue;
        printFailure(`${file}:${record.line}`, record.sql, error);
      }
    }
  }
  run.closeAll();
  if (total.passed === before.passed && total.failed === before.failed) {
    total.failed++;
    printFailure(file, undefined, new Failure('the file checks nothing'));
  }
}

for (const file of files) await runFile(file);
const skipped = total.skipped ? `, ${total.skipped} skipped` : '';
console.log(`${total.passed} passed, ${total.failed} failed${skipped}`);
process.exitCode = total.failed > 0 || total.passed === 0 ? 1 : 0;
