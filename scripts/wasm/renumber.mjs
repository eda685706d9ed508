// Renumbers a side module's locals and functions, so that it does the same and compresses better.
// Usage: renumber.mjs FILE
import { readFileSync, writeFileSync } from 'node:fs';
import {
  instruction,
  join,
  list,
  number,
  OP,
  readBody,
  Reader,
  readModule,
  SECTION,
  sized,
  writeBody,
  writeModule,
} from './binary.mjs';
import { renumberLocals, withoutCopies } from './locals.mjs';
import { orderByLikeness } from './order.mjs';
import { readRelocations, writeRelocations } from './relocations.mjs';

/** @import { Body } from './binary.mjs' */

const KIND = { function: 0, table: 1, memory: 2, global: 3 };

const [path] = process.argv.slice(2);
const module = readModule(readFileSync(path));

/** @param {number} id */
const section = (id) => module.sections.find((candidate) => candidate.id === id);

/**
 * @template T
 * @param {number} id
 * @param {(reader: Reader) => T} readItem
 */
function itemsOf(id, readItem) {
  const reader = new Reader(section(id)?.bytes ?? list([]));
  return reader.list(() => readItem(reader));
}

/** @type {(id: number, rewrite: (reader: Reader) => Uint8Array) => void} */
function replace(id, rewrite) {
  const found = section(id);
  if (found) found.bytes = rewrite(new Reader(found.bytes));
}

/** @param {Reader} reader */
function readParameters(reader) {
  const [, parameters] = [reader.byte(), reader.sized(), reader.sized()];
  return [...parameters];
}

/** @param {Reader} reader */
function readImport(reader) {
  const [, , kind] = [reader.sized(), reader.sized(), reader.byte()];
  if (kind === KIND.table) reader.byte();
  const [first, second] = [reader.number(), kind === KIND.function ? 0 : reader.number()];
  const hasMaximum = (kind === KIND.table || kind === KIND.memory) && first % 2 === 1;
  if (hasMaximum) reader.number();
  return { kind, mutable: kind === KIND.global && second === 1 };
}

/**
 * Writes the functions in this order, and mends all that refers to them.
 * @param {number[]} order
 * @param {{ imported: number, signatures: number[], bodies: Body[] }} functions
 */
function writeFunctions(order, { imported, signatures, bodies }) {
  /** @param {number} index */
  const moved = (index) => (index < imported ? index : imported + order.indexOf(index - imported));
  for (const body of bodies) {
    body.code = body.code.map((old) =>
      old.op === OP.call ? instruction(old.op, moved(old.operands[0])) : old,
    );
  }
  /** @param {Reader} reader */
  const moveExport = (reader) => {
    const [name, kind, index] = [reader.sized(), reader.byte(), reader.number()];
    return join([sized(name), [kind], number(kind === KIND.function ? moved(index) : index)]);
  };
  /** @param {Reader} reader */
  const moveElements = (reader) => {
    const [flags, op, base, end] = reader.take(4);
    if (flags !== 0 || op !== OP.globalGet || end !== OP.end)
      throw new Error(`the table of ${path} is not that of a side module`);
    return join([[flags, op, base, end], list(reader.list(() => number(moved(reader.number()))))]);
  };
  replace(SECTION.function, () => list(order.map((index) => number(signatures[index]))));
  replace(SECTION.export, () => list(itemsOf(SECTION.export, moveExport)));
  replace(SECTION.start, (reader) => join([number(moved(reader.number()))]));
  replace(SECTION.element, () => list(itemsOf(SECTION.element, moveElements)));
  replace(SECTION.code, () => list(order.map((index) => writeBody(bodies[index]))));
}

/**
 * The linker puts each pointer in the data as well as in the function that overwrites it.
 * @param {Body[]} bodies
 * @param {number} imported
 */
function compactRelocations(bodies, imported) {
  const [start, data] = [section(SECTION.start), section(SECTION.data)];
  if (!start || !data) return;
  const index = new Reader(start.bytes).number() - imported;
  const relocations = readRelocations(bodies[index]);
  const reader = new Reader(data.bytes);
  const [segments, flags, op, base] = reader.take(5);
  const isAtBase = segments === 1 && flags === 0 && op === OP.globalGet;
  if (!isAtBase || !relocations?.length || relocations.some(({ place }) => place.base !== base))
    return;
  const bytes = reader.sized();
  for (const { place } of relocations) bytes.fill(0, place.offset, place.offset + 4);
  bodies[index] = writeRelocations(relocations);
}

/** @param {{ id: number, bytes: Uint8Array }} candidate */
const isForDebugging = ({ id, bytes }) =>
  id === 0 && /^(name$|\.debug)/.test(Buffer.from(new Reader(bytes).sized()).toString());

function renumber() {
  const imports = itemsOf(SECTION.import, readImport);
  const imported = imports.filter(({ kind }) => kind === KIND.function).length;
  const globals = imports.filter(({ kind }) => kind === KIND.global);
  const constants = new Set([...globals.keys()].filter((index) => !globals[index].mutable));
  const parameters = itemsOf(SECTION.type, readParameters);
  const signatures = itemsOf(SECTION.function, (reader) => reader.number());

  const habits = new Map();
  const bodies = itemsOf(SECTION.code, (reader) => readBody(reader.sized())).map(
    ({ locals, code }, index) =>
      renumberLocals(
        { locals, code: withoutCopies(code, constants) },
        parameters[signatures[index]],
        habits,
      ),
  );
  compactRelocations(bodies, imported);
  writeFunctions(orderByLikeness(bodies.map(writeBody)), { imported, signatures, bodies });

  const result = writeModule(module);
  if (!WebAssembly.validate(result)) throw new Error(`renumbering would damage ${path}`);
  writeFileSync(path, result);
}

// Names and debugging data go by the old numbers.
if (!module.sections.some(isForDebugging)) renumber();
