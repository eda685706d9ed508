// The function that writes the pointers in static data, once the module knows where it is.
import { I32, instruction, number, OP } from './binary.mjs';

/** @import { Body, Instruction } from './binary.mjs' */
/**
 * @typedef {{ base?: number, offset: number }} Sum A global, if there is one, plus a constant.
 * @typedef {{ place: Sum, pointer: Sum }} Relocation
 */

/**
 * What the function stores, or undefined if it does anything else.
 * @param {Body} body
 */
export function readRelocations({ code }) {
  /** @type {Sum[]} */
  const stack = [];
  /** @type {Sum[]} */
  const locals = [];
  /** @type {Relocation[]} */
  const relocations = [];
  for (const { op, operands, bytes } of code) {
    if (op === OP.globalGet) stack.push({ base: operands[0], offset: 0 });
    else if (op === OP.i32Const && bytes[bytes.length - 1] < 0x40)
      stack.push({ offset: operands[0] });
    else if (op === OP.localGet) stack.push(locals[operands[0]]);
    else if (op === OP.localSet) [locals[operands[0]]] = stack.splice(-1);
    else if (op === OP.localTee) [locals[operands[0]]] = stack.slice(-1);
    else if (op === OP.i32Add) {
      const [a, b] = stack.splice(-2);
      stack.push({ base: a.base ?? b.base, offset: a.offset + b.offset });
    } else if (op === OP.i32Store) {
      const [place, pointer] = stack.splice(-2);
      relocations.push({ place: { ...place, offset: place.offset + operands[1] }, pointer });
    } else if (op !== OP.end) return undefined;
  }
  return relocations.sort((a, b) => a.place.offset - b.place.offset);
}

/** @type {(op: number, ...rest: number[]) => Instruction} */
const raw = (op, ...rest) => ({ op, operands: [], bytes: Uint8Array.of(op, ...rest) });

/**
 * A constant is signed, so its last byte must have a clear sign bit.
 * @param {number} value
 */
function constant(value) {
  const bytes = number(value);
  const last = bytes.length - 1;
  if (bytes[last] >= 0x40) bytes.splice(last, 1, bytes[last] | 0x80, 0);
  return raw(OP.i32Const, ...bytes);
}

/**
 * The same stores, each a step from the last. The steps repeat, where the addresses did not.
 * @param {Relocation[]} relocations
 * @returns {Body}
 */
export function writeRelocations(relocations) {
  const memory = relocations[0].place.base ?? 0;
  const code = [instruction(OP.globalGet, memory), instruction(OP.localSet, 0)];
  relocations.forEach(({ place, pointer }, i) => {
    const step = place.offset - (relocations[i - 1]?.place.offset ?? 0);
    code.push(instruction(OP.localGet, 0), constant(step), raw(OP.i32Add));
    code.push(instruction(OP.localTee, 0), constant(pointer.offset));
    if (pointer.base !== undefined)
      code.push(instruction(OP.globalGet, pointer.base), raw(OP.i32Add));
    code.push(raw(OP.i32Store, 2, 0));
  });
  return { locals: [I32], code: [...code, raw(OP.end)] };
}
