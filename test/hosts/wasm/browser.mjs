// Starts headless Chromium and the playground's server.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { ROOT, WASM_PATH } from './paths.mjs';

export function launchBrowser() {
  const candidates = process.env.PATH.split(delimiter).flatMap((folder) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM ?? candidates.find(existsSync);
  if (!executablePath) throw new Error('no chromium on PATH; install it, or set CHROMIUM');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic'] });
}

export async function servePlayground() {
  const server = spawn(
    process.execPath,
    [join(ROOT, 'scripts/playground/serve.mjs'), WASM_PATH, '0'],
    {
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  const [greeting] = await once(server.stdout, 'data');
  return { url: String(greeting).match(/http:\S+/)[0], stop: () => server.kill() };
}
