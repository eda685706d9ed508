// Numbers the locals so that like code is the same bytes in every function, for gzip to find.
// Compilers use as few locals as they can, so each function spells the same steps differently.
import { I32, instruction, OP } from './binary.mjs';
import { findVariables, isLocal, isWrite } from './variables.mjs';

/** @import { Body, Instruction } from './binary.mjs' */
/** @import { Variable } from './variables.mjs' */
/** @typedef {Map<string, number[]>} Habits How often each number was used in some surroundings. */

/** The local for the stack frame, which the others follow. Few functions have more parameters. */
const FRAME_LOCAL = 8;
const CHOICES = 16;
/** A higher number has to be a little more usual, so that functions declare few locals. */
const COST_OF_NUMBER = 0.1;
/** How many instructions before and after a local are its surroundings. */
const SURROUNDINGS = [
  [2, 0],
  [1, 1],
  [0, 2],
];

/**
 * Reads a constant global, such as __memory_base, at each use instead of keeping it in a local.
 * @param {Instruction[]} code
 * @param {Set<number>} constants
 */
export function withoutCopies(code, constants) {
  /** @type {(Instruction | null)[]} */
  const result = [...code];
  for (const { mentions, moments } of findVariables(code)) {
    const sources = mentions.filter((at) => isWrite(code[at])).map((at) => code[at - 1]);
    const global = sources[0]?.operands[0];
    if (moments.has(0) || !constants.has(global)) continue;
    if (sources.some(({ op, operands }) => op !== OP.globalGet || operands[0] !== global)) continue;
    for (const at of mentions) {
      result[at] = isWrite(code[at]) ? null : sources[0];
      if (code[at].op === OP.localSet) result[at - 1] = null;
    }
  }
  return result.filter((kept) => kept !== null);
}

/**
 * What an instruction looks like, apart from what is yet to be chosen or seldom repeats.
 * @param {Instruction} instruction
 */
function outline(instruction) {
  const { op, bytes } = instruction;
  const isAddress = op === OP.i32Const && bytes.length > 3;
  return isLocal(instruction) || isAddress ? String(op) : bytes.join();
}

/**
 * Gives each variable, the busiest first, the free number that is most usual in its surroundings.
 * @param {Body} body
 * @param {number[]} parameters Their types.
 * @param {Habits} habits
 * @returns {Body}
 */
export function renumberLocals(body, parameters, habits) {
  const code = [...body.code];
  const outlines = code.map(outline);
  const oldTypes = [...parameters, ...body.locals];
  const types = [...parameters];
  /** @type {Variable[][]} */
  const tenants = [];

  /** @param {Variable} variable */
  const habitsAround = ({ mentions }) =>
    mentions.flatMap((at) =>
      SURROUNDINGS.map(([back, ahead]) => {
        const key = `${back} ${outlines.slice(Math.max(at - back, 0), at + ahead + 1).join(' ')}`;
        const counts = habits.get(key) ?? [];
        habits.set(key, counts);
        return counts;
      }),
    );

  /** @type {(variable: Variable, local: number) => boolean} */
  const fits = (variable, local) => {
    const type = oldTypes[variable.local];
    const moments = [...variable.moments];
    const clashes = tenants[local]?.some((other) => moments.some((at) => other.moments.has(at)));
    return (types[local] ?? type) === type && !clashes;
  };

  /** @param {Variable} variable */
  const isFrame = ({ mentions }) =>
    mentions.some((at) => code[at].op === OP.localTee && code[at + 1].op === OP.globalSet);

  /** @param {Variable} variable */
  const choose = (variable) => {
    const frame = Math.max(FRAME_LOCAL, parameters.length);
    if (isFrame(variable) && fits(variable, frame)) return frame;
    const around = habitsAround(variable);
    let best = { local: -1, score: -Infinity };
    for (let local = frame + 1; local < frame + CHOICES || best.local < 0; local++) {
      const usual = around.reduce((sum, counts) => sum + Math.log1p(counts[local] ?? 0), 0);
      const score = usual - local * COST_OF_NUMBER;
      if (score > best.score && fits(variable, local)) best = { local, score };
    }
    for (const counts of around) counts[best.local] = (counts[best.local] ?? 0) + 1;
    return best.local;
  };

  /** @type {(variable: Variable, local: number) => void} */
  const place = (variable, local) => {
    (tenants[local] ??= []).push(variable);
    types[local] = oldTypes[variable.local];
    for (const at of variable.mentions) {
      code[at] = instruction(code[at].op, local);
      outlines[at] = code[at].bytes.join();
    }
  };

  /** @param {Variable} variable */
  const isParameter = ({ local, moments }) => local < parameters.length && moments.has(0);
  /** @param {Variable} variable */
  const idleness = (variable) =>
    isFrame(variable) ? 0 : variable.moments.size / variable.mentions.length;
  // I32 is the greatest type, so the rare wider ones take what is left.
  const variables = findVariables(code).sort(
    (a, b) => oldTypes[b.local] - oldTypes[a.local] || idleness(a) - idleness(b),
  );
  for (const variable of variables.filter(isParameter)) place(variable, variable.local);
  for (const variable of variables) {
    if (!isParameter(variable)) place(variable, choose(variable));
  }
  return { code, locals: Array.from(types, (type) => type ?? I32).slice(parameters.length) };
}
