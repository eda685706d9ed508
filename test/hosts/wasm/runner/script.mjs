// Splits a sqllogictest file into records, as test/runner/script.c does.

/**
 * @typedef {object} TestRecord
 * @property {number} line
 * @property {string} command
 * @property {string} rest The remainder of the first line.
 * @property {string | undefined} sql
 * @property {string[]} expected
 * @property {boolean} skipped
 */

const TAKES_SQL = ['statement', 'query', 'snapshot', 'execute'];

/** @param {string} line */
const isBlank = (line) => /^[ \t]*$/.test(line);

/**
 * Splits off the first word.
 * @param {string} text
 */
export function firstWord(text) {
  const [, word, rest] = /** @type {string[]} */ (text.match(/^[ \t]*([^ \t]*)[ \t]*(.*)$/s));
  return [word, rest];
}

/**
 * @param {string} text
 * @returns {Generator<TestRecord>}
 */
export function* records(text) {
  const lines = text
    .split(/\r?\n/)
    .map((content, index) => ({ content, number: index + 1 }))
    .filter(({ content }) => !content.startsWith('#'));
  let skipped = false;
  for (let at = 0; at < lines.length;) {
    const { content, number } = lines[at++];
    if (isBlank(content)) continue;
    const [command, rest] = firstWord(content);
    if (command === 'skipif' || command === 'onlyif') {
      skipped ||= (firstWord(rest)[0].toLowerCase() === 'sqlite') === (command === 'skipif');
      continue;
    }
    const takesSql = TAKES_SQL.includes(command);
    const body = [];
    while (takesSql && at < lines.length && !isBlank(lines[at].content)) {
      body.push(lines[at++].content);
    }
    const end = body.includes('----') ? body.indexOf('----') : body.length;
    const sql = takesSql ? body.slice(0, end).join('\n') : undefined;
    yield { line: number, command, rest, sql, expected: body.slice(end + 1), skipped };
    skipped = false;
  }
}
