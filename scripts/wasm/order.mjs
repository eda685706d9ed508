// Puts like functions near each other, since gzip looks back only so far.

const WINDOW = 32 * 1024;
const PHRASE = 5;

/** @typedef {{ holders: number, lastAt: number }} Phrase A few bytes in a row. */

/**
 * For each function, the phrases that it shares with another.
 * @param {Buffer[]} functions
 */
function sharedPhrases(functions) {
  /** @type {Map<number, Phrase>} */
  const known = new Map();
  const all = functions.map((bytes) => {
    /** @type {Set<Phrase>} */
    const phrases = new Set();
    for (let at = 0; at + PHRASE <= bytes.length; at++) {
      const key = bytes.readUIntLE(at, PHRASE);
      const phrase = known.get(key) ?? { holders: 0, lastAt: -Infinity };
      known.set(key, phrase);
      if (!phrases.has(phrase)) phrase.holders++;
      phrases.add(phrase);
    }
    return [...phrases];
  });
  return all.map((phrases) => phrases.filter(({ holders }) => holders > 1));
}

/**
 * The share of these phrases that is within reach. Rare and recent ones count most.
 * @param {Phrase[]} phrases
 * @param {number} position
 */
function familiarity(phrases, position) {
  let seen = 0;
  // Not zero, since a function may share no phrase.
  let total = 0.1;
  for (const { holders, lastAt } of phrases) {
    seen += Math.max(0, 1 - (position - lastAt) / WINDOW) / holders;
    total += 1 / holders;
  }
  return seen / total;
}

/**
 * Returns the functions' indexes, in an order where each is the most familiar of those left.
 * @param {Buffer[]} functions
 */
export function orderByLikeness(functions) {
  const phrases = sharedPhrases(functions);
  const left = [...functions.keys()];
  const order = [];
  for (let position = 0; left.length > 0;) {
    const scores = left.map((index) => familiarity(phrases[index], position));
    const [next] = left.splice(scores.indexOf(Math.max(...scores)), 1);
    order.push(next);
    position += functions[next].length;
    for (const phrase of phrases[next]) phrase.lastAt = position;
  }
  return order;
}
