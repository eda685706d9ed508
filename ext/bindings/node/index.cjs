// Loads the extension into a connection of better-sqlite3, libsql or node:sqlite.
'use strict';

const { existsSync } = require('node:fs');
const { libraryPath, platform } = require('./library.cjs');

/** @type {typeof import('./index.d.cts').getLoadablePath} */
function getLoadablePath() {
  const path = libraryPath(platform);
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
