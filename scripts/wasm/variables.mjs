// Finds the variables of a function. One local may hold several, at different times.
import { OP } from './binary.mjs';

/** @import { Instruction } from './binary.mjs' */

/**
 * @typedef {object} Variable
 * @property {number} local Where it is now.
 * @property {number[]} mentions The positions of the instructions that read or write it.
 * @property {Set<number>} moments When it is in use: 2i is before instruction i, 2i + 1 after.
 */

/** @param {Instruction} instruction */
export const isWrite = ({ op }) => op === OP.localSet || op === OP.localTee;

/** @param {Instruction} instruction */
export const isLocal = (instruction) => instruction.op === OP.localGet || isWrite(instruction);

/**
 * For each instruction, those that can run just before it and just after it.
 * @param {Instruction[]} code
 */
function controlFlow(code) {
  const before = code.map(() => /** @type {number[]} */ ([]));
  const after = code.map(() => /** @type {number[]} */ ([]));
  /** @type {(from: number, to: number) => void} */
  const connect = (from, to) => {
    before[to].push(from);
    after[from].push(to);
  };
  /** @type {{ op: number, start: number, exits: number[] }[]} The innermost is first. */
  const open = [{ op: OP.block, start: 0, exits: [] }];
  for (const [at, { op, operands }] of code.entries()) {
    const [inner] = open;
    if ([OP.block, OP.loop, OP.if].includes(op)) {
      open.unshift({ op, start: at, exits: [] });
    } else if ([OP.br, OP.brIf, OP.brTable].includes(op)) {
      for (const target of operands.map((depth) => open[depth])) {
        if (target.op === OP.loop) connect(at, target.start);
        else target.exits.push(at);
      }
    } else if (op === OP.else) {
      inner.op = op;
      inner.exits.push(at);
      connect(inner.start, at + 1);
    } else if (op === OP.end) {
      open.shift();
      if (inner.op === OP.if) connect(inner.start, at);
      for (const exit of inner.exits) connect(exit, at);
    }
    const leaves = [OP.unreachable, OP.else, OP.br, OP.brTable, OP.return].includes(op);
    if (!leaves && open.length > 0) connect(at, at + 1);
  }
  return { before, after };
}

/**
 * @param {Instruction[]} code
 * @param {ReturnType<typeof controlFlow>} flow
 * @param {number} local
 */
function* variablesOf(code, { before, after }, local) {
  const mentions = [...code.keys()].filter(
    (at) => isLocal(code[at]) && code[at].operands[0] === local,
  );
  const writes = new Set(mentions.filter((at) => isWrite(code[at])));
  // The instructions from which a read can be reached before a write. A loop over a set goes on
  // to what is added to it.
  const needed = new Set(mentions.filter((at) => !writes.has(at)));
  for (const at of needed) {
    for (const from of before[at]) if (!writes.has(from)) needed.add(from);
  }
  /** @param {number} moment */
  const neighbours = (moment) => {
    const at = moment >> 1;
    const next = after[at].filter((to) => needed.has(to)).map((to) => 2 * to);
    if (moment % 2) return writes.has(at) ? next : [...next, moment - 1];
    const previous = before[at].map((from) => 2 * from + 1);
    return next.length > 0 ? [...previous, moment + 1] : previous;
  };
  /** @param {number} at */
  const momentOf = (at) => 2 * at + Number(writes.has(at));
  for (let rest = mentions; rest.length > 0;) {
    const moments = new Set([momentOf(rest[0])]);
    for (const moment of moments) neighbours(moment).forEach((next) => moments.add(next));
    yield { local, moments, mentions: rest.filter((at) => moments.has(momentOf(at))) };
    rest = rest.filter((at) => !moments.has(momentOf(at)));
  }
}

/**
 * A variable that has moment 0 is a parameter, or counts on starting as zero.
 * @param {Instruction[]} code
 * @returns {Variable[]}
 */
export function findVariables(code) {
  const flow = controlFlow(code);
  const locals = new Set(code.filter(isLocal).map(({ operands }) => operands[0]));
  return [...locals].flatMap((local) => [...variablesOf(code, flow, local)]);
}
