// The examples of docs/browser.md, in a page and a worker, with and without Vite.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { after, test } from 'node:test';
import * as vite from 'vite';
import { createApp, EXAMPLES, promisedBy } from './app.mjs';
import { launchBrowser } from './browser.mjs';

const TYPES = { '.html': 'text/html', '.wasm': 'application/wasm' };
const START_WORKER = "new Worker(new URL('./worker.mjs', import.meta.url), { type: 'module' });";
const BUNDLED = {
  'index.html':
    '<script type="module" src="main.mjs"></script><script type="module" src="start.mjs"></script>',
  'start.mjs': START_WORKER,
};

const browser = await launchBrowser();
after(() => browser.close());

async function serve(t, folder) {
  const server = createServer(async (request, response) => {
    const { pathname } = new URL(request.url, 'http://localhost');
    const content = await readFile(join(folder, pathname)).catch(() => undefined);
    const type = TYPES[extname(pathname)] ?? 'text/javascript';
    response.writeHead(content ? 200 : 404, { 'Content-Type': type }).end(content);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  t.after(() => server.close());
  return `http://127.0.0.1:${server.address().port}`;
}

/** Opens the page, and waits until each example has printed what it says it does. */
async function expectOutput(t, url, examples) {
  const page = await browser.newPage();
  t.after(() => page.close());
  const said = [];
  page.on('console', (message) => said.push(message.text()));
  page.on('pageerror', (error) => said.push(String(error)));
  const printed = examples.map((name) =>
    page.waitForEvent('console', (message) => message.text() === promisedBy(name)),
  );
  await page.goto(url);
  await Promise.all(printed).catch(() => assert.fail(`the page said only:\n${said.join('\n')}`));
}

test('in a page', async (t) => {
  await expectOutput(t, `${await serve(t, createApp(t))}/index.html`, ['main.mjs']);
});

test('in a worker', async (t) => {
  const { imports } = JSON.parse(EXAMPLES['index.html'].match(/\{.*\}/s)[0]);
  const app = createApp(t, {
    'index.html': `<script type="module">${START_WORKER}</script>`,
    'worker.mjs': EXAMPLES['worker.mjs'].replace(
      /from '(.*)'/g,
      (_, name) => `from '${imports[name]}'`,
    ),
  });
  await expectOutput(t, `${await serve(t, app)}/index.html`, ['worker.mjs']);
});

test('in a Vite build', async (t) => {
  const root = createApp(t, BUNDLED);
  const warnings = [];
  const customLogger = { ...vite.createLogger('error'), warn: (message) => warnings.push(message) };
  await vite.build({ root, customLogger });
  assert.deepEqual(
    warnings.filter((message) => message.includes('sqlite-tombstone')),
    [],
  );
  const url = await serve(t, join(root, 'dist'));
  await expectOutput(t, `${url}/index.html`, ['main.mjs', 'worker.mjs']);
});

test("under Vite's development server", async (t) => {
  const root = createApp(t, BUNDLED);
  const options = { host: '127.0.0.1', port: 0, watch: null };
  const server = await vite.createServer({ root, logLevel: 'error', server: options });
  t.after(() => server.close());
  await server.listen();
  await expectOutput(t, server.resolvedUrls.local[0], ['main.mjs', 'worker.mjs']);
});
