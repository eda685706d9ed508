// Loads the extension into a connection of better-sqlite3, libsql or node:sqlite.
'use strict';

const { existsSync } = require('node:fs');
const { join } = require('node:path');

/** @type {Record<string, string>} */
const SUFFIXES = { darwin: 'dylib', win32: 'dll' };

/** @type {typeof import('./index.d.cts').getLoadablePath} */
function getLoadablePath() {
  const platform = `${process.platform}-${process.arch}`;
  const path = join(__dirname, 'lib', platform, `tombstone.${SUFFIXES[process.platform] ?? 'so'}`);
  if (existsSync(path)) return path;
  throw new Error(
    `tombstone: this copy of sqlite-tombstone has no library for ${platform}; ` +
      'install it from its git URL on this machine, with install scripts allowed, to compile one',
  );
}

/** @type {typeof import('./index.d.cts').load} */
function load(db) {
  if (typeof db?.loadExtension !== 'function') {
    throw new TypeError(
      'tombstone: load() takes an open database of better-sqlite3, libsql or node:sqlite',
    );
  }
  db.loadExtension(getLoadablePath());
}

module.exports = { getLoadablePath, load };
