// Where the tests find things. The Makefile sets TOMBSTONE_WASM.
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

export const HERE = fileURLToPath(new URL('.', import.meta.url));
export const ROOT = resolve(HERE, '../../..');
export const WASM_PATH = resolve(ROOT, process.env.TOMBSTONE_WASM ?? 'build/tombstone.wasm');
