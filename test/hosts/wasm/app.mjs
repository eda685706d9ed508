// A user's project: the examples of docs/browser.md, with both packages installed.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { HERE, ROOT, WASM_PATH } from './paths.mjs';

const LOADER = 'ext/bindings/wasm';

/** Each example starts with a comment that names its file. */
export const EXAMPLES = Object.fromEntries(
  [
    ...readFileSync(join(ROOT, 'docs/browser.md'), 'utf8').matchAll(
      /^```(?:js|html)\n(.*?)^```/gms,
    ),
  ].map(([, code]) => [code.match(/^\S+ (\S+)/)[1], code]),
);

/** What an example says that it prints. */
export const promisedBy = (name) => EXAMPLES[name].match(/console\.log.* \/\/ (.*)/)[1];

/** Returns the project's folder, which lasts as long as the test. */
export function createApp(test, extraFiles = {}) {
  const app = mkdtempSync(join(tmpdir(), 'tombstone-app-'));
  test.after(() => rmSync(app, { recursive: true }));
  for (const [name, code] of Object.entries({ ...EXAMPLES, ...extraFiles })) {
    writeFileSync(join(app, name), code);
  }
  const sqlite = 'node_modules/@sqlite.org/sqlite-wasm';
  cpSync(join(HERE, sqlite), join(app, sqlite), { recursive: true });

  const installed = join(app, 'node_modules/sqlite-tombstone');
  const scripts = readdirSync(join(ROOT, LOADER)).filter((name) => name.endsWith('.mjs'));
  for (const file of ['package.json', ...scripts.map((name) => join(LOADER, name))]) {
    cpSync(join(ROOT, file), join(installed, file));
  }
  cpSync(WASM_PATH, join(installed, LOADER, 'tombstone.wasm'));
  return app;
}
