#!/usr/bin/env node
// `npx tombstone`: runs the command that was built for this platform.
'use strict';

const { spawn } = require('node:child_process');
const { constants } = require('node:os');
const { join } = require('node:path');
const { isatty } = require('node:tty');

/** @type {NodeJS.Signals[]} */
const SIGNALS = ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGUSR1', 'SIGUSR2'];
const platform = `${process.platform}-${process.arch}`;
const program = join(__dirname, 'lib', platform, 'tombstone');

// A terminal sends these to the command as well, and a migration must not get them twice.
const fromKeyboard = [0, 1, 2].some(isatty) ? ['SIGINT', 'SIGQUIT'] : [];
for (const signal of process.platform === 'win32' ? [] : SIGNALS) {
  process.on(signal, () => fromKeyboard.includes(signal) || child.kill(signal));
}

const child = spawn(program, process.argv.slice(2), { stdio: 'inherit' });
child.on('exit', (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
child.on('error', (/** @type {NodeJS.ErrnoException} */ error) => {
  const missing =
    `this copy of sqlite-tombstone has no command for ${platform}; except on Windows, ` +
    "install it from its git URL on this machine, with SQLite's library there, to compile one";
  console.error(`tombstone: ${error.code === 'ENOENT' ? missing : error.message}`);
  process.exit(1);
});
