// Where the package keeps its native libraries, for the loader and for the script that packs them.
'use strict';

const { join } = require('node:path');

/** @type {Record<string, string>} */
const SUFFIXES = { darwin: 'dylib', win32: 'dll' };

/** @param {string} platform such as `linux-x64` */
function libraryPath(platform) {
  const [system] = platform.split('-');
  return join(__dirname, 'lib', platform, `tombstone.${SUFFIXES[system] ?? 'so'}`);
}

module.exports = { libraryPath, platform: `${process.platform}-${process.arch}` };
