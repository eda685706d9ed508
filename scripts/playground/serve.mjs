// Serves the playground to this machine alone. Usage: node serve.mjs TOMBSTONE.WASM PORT
import { readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [wasmPath, port] = process.argv.slice(2);
const here = fileURLToPath(new URL('.', import.meta.url));

/** @type {Record<string, string>} */
const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.sql': 'text/plain; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

const FOLDERS = {
  '/': 'page',
  '/worker/': 'worker',
  '/ext/bindings/wasm/': '../../ext/bindings/wasm',
  '/sqlite/': 'node_modules/@sqlite.org/sqlite-wasm/dist',
};

/** Every address that we answer, so no request can name another file. */
const files = new Map([['/', join(here, 'page/index.html')]]);
for (const [prefix, folder] of Object.entries(FOLDERS)) {
  for (const name of readdirSync(join(here, folder))) {
    if (extname(name) in TYPES) files.set(prefix + name, join(here, folder, name));
  }
}
files.set('/ext/bindings/wasm/tombstone.wasm', wasmPath);

/** @param {string} file */
async function contentOf(file) {
  if (file !== files.get('/worker/main.mjs')) return readFile(file);
  // Workers have no import maps.
  return (await readFile(file, 'utf8')).replace("'@sqlite.org/sqlite-wasm'", "'/sqlite/index.mjs'");
}

const server = createServer(async (request, response) => {
  const file = files.get(request.url?.split('?')[0] ?? '');
  const content = file && (await contentOf(file).catch(() => undefined));
  if (!content) {
    response.writeHead(404).end('Not found\n');
    return;
  }
  response.writeHead(200, {
    'Content-Type': TYPES[extname(file)],
    'Cache-Control': 'no-cache',
    'Content-Security-Policy': "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'",
    'X-Content-Type-Options': 'nosniff',
  });
  response.end(content);
});

server.on('error', (error) => {
  console.error(`playground: ${error.message}; choose a port with make playground PORT=8080`);
  process.exitCode = 1;
});
server.listen(Number(port), '127.0.0.1', () => {
  const address = /** @type {import('node:net').AddressInfo} */ (server.address());
  console.log(`The playground is at http://localhost:${address.port}/ (Ctrl-C stops it)`);
});
