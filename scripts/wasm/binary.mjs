// Reads and writes as much of WebAssembly's binary format as renumber.mjs needs.

export const OP = {
  unreachable: 0x00,
  block: 0x02,
  loop: 0x03,
  if: 0x04,
  else: 0x05,
  end: 0x0b,
  br: 0x0c,
  brIf: 0x0d,
  brTable: 0x0e,
  return: 0x0f,
  call: 0x10,
  localGet: 0x20,
  localSet: 0x21,
  localTee: 0x22,
  globalGet: 0x23,
  globalSet: 0x24,
  i32Store: 0x36,
  i32Const: 0x41,
  i32Add: 0x6a,
};
export const SECTION = {
  type: 1,
  import: 2,
  function: 3,
  export: 7,
  start: 8,
  element: 9,
  code: 10,
  data: 11,
};
export const I32 = 0x7f;

/**
 * @typedef {{ op: number, operands: number[], bytes: Uint8Array }} Instruction
 * @typedef {{ locals: number[], code: Instruction[] }} Body `locals` holds each one's type.
 */

export class Reader {
  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
    this.at = 0;
  }

  get done() {
    return this.at >= this.bytes.length;
  }

  /** @param {number} count */
  take(count) {
    if (this.at + count > this.bytes.length) throw new Error('the module is cut short');
    return this.bytes.subarray(this.at, (this.at += count));
  }

  byte() {
    return this.take(1)[0];
  }

  /** @returns {number} */
  number() {
    const byte = this.byte();
    return byte < 0x80 ? byte : byte - 0x80 + 0x80 * this.number();
  }

  sized() {
    return this.take(this.number());
  }

  /**
   * @template T
   * @param {() => T} readItem
   */
  list(readItem) {
    return Array.from({ length: this.number() }, readItem);
  }
}

/** @type {(value: number) => number[]} */
export const number = (value) =>
  value < 0x80 ? [value] : [(value & 0x7f) | 0x80, ...number(value >>> 7)];

/** @param {ArrayLike<number>[]} parts */
export const join = (parts) => Buffer.concat(parts.map((part) => Uint8Array.from(part)));

/** @param {ArrayLike<number>} bytes */
export const sized = (bytes) => join([number(bytes.length), bytes]);

/** @param {ArrayLike<number>[]} items */
export const list = (items) => join([number(items.length), ...items]);

/** @type {(op: number, operand: number) => Instruction} */
export const instruction = (op, operand) => ({
  op,
  operands: [operand],
  bytes: Uint8Array.of(op, ...number(operand)),
});

/**
 * How many numbers follow an instruction, for the features that scripts/wasm.mk allows.
 * @param {Reader} reader
 * @param {number} op
 */
function operandCount(reader, op) {
  /** @type {(first: number, last?: number) => boolean} */
  const is = (first, last = first) => op >= first && op <= last;
  if (is(0x00, 0x01) || is(0x05) || is(0x0b) || is(0x0f) || is(0x1a, 0x1b) || is(0x45, 0xc4))
    return 0;
  if (is(0x02, 0x04) || is(0x0c, 0x0d) || is(0x10) || is(0x20, 0x24) || is(0x3f, 0x42)) return 1;
  if (is(0x11) || is(0x28, 0x3e)) return 2;
  if (is(OP.brTable)) return reader.number() + 1;
  if (is(0x43, 0x44)) {
    reader.take(is(0x43) ? 4 : 8);
    return 0;
  }
  // After this prefix come eight saturating conversions, then the four of bulk memory.
  const count = is(0xfc) ? [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1][reader.number()] : undefined;
  if (count === undefined) throw new Error(`unknown instruction 0x${op.toString(16)}`);
  return count;
}

/** @type {(bytes: Uint8Array) => Body} */
export function readBody(bytes) {
  const reader = new Reader(bytes);
  const locals = reader.list(() => Array(reader.number()).fill(reader.byte())).flat();
  const code = [];
  while (!reader.done) {
    const start = reader.at;
    const op = reader.byte();
    const operands = Array.from({ length: operandCount(reader, op) }, () => reader.number());
    code.push({ op, operands, bytes: bytes.subarray(start, reader.at) });
  }
  return { locals, code };
}

/** @param {Body} body */
export function writeBody({ locals, code }) {
  const starts = [...locals.keys()].filter((i) => locals[i] !== locals[i - 1]);
  const runs = starts.map((at, i) => [
    ...number((starts[i + 1] ?? locals.length) - at),
    locals[at],
  ]);
  return sized(join([list(runs), ...code.map(({ bytes }) => bytes)]));
}

/** @param {Uint8Array} bytes */
export function readModule(bytes) {
  const reader = new Reader(bytes);
  const header = reader.take(8);
  const sections = [];
  while (!reader.done) sections.push({ id: reader.byte(), bytes: reader.sized() });
  return { header, sections };
}

/** @param {ReturnType<typeof readModule>} module */
export function writeModule({ header, sections }) {
  return join([header, ...sections.flatMap(({ id, bytes }) => [[id], sized(bytes)])]);
}
