// Links a WebAssembly side module into a running sqlite-wasm, sharing its memory and functions.

/** SQLite's own is 512 KiB, and calls that nest use both. */
const STACK_SIZE = 1024 * 1024;
const STACK_ALIGNMENT = 16;

/** What we give the module. All its other imports are SQLite's exports. */
const OWN_IMPORTS = ['memory', '__memory_base', '__table_base', '__stack_pointer'];

/**
 * The parts of `sqlite3.wasm` that we use.
 * @typedef {object} Host
 * @property {Record<string, any>} exports
 * @property {WebAssembly.Memory} memory
 * @property {(size: number) => number} alloc
 */

/**
 * Reads how much memory and how many table slots the module needs.
 * @param {WebAssembly.Module} module
 */
function readNeeds(module) {
  const [section] = WebAssembly.Module.customSections(module, 'dylink.0');
  if (!section) throw new Error('tombstone: this WebAssembly file is not tombstone.wasm');
  const bytes = new Uint8Array(section).values();
  const readNumber = () => {
    let number = 0;
    for (let shift = 0, more = true; more; shift += 7) {
      const byte = bytes.next().value ?? 0;
      number |= (byte & 0x7f) << shift;
      more = byte > 0x7f;
    }
    return number;
  };
  // The memory subsection comes first. It starts with its type and its length.
  const [, , memorySize, alignmentBits, tableSize] = Array.from({ length: 5 }, readNumber);
  return { memorySize, alignment: 2 ** alignmentBits, tableSize };
}

/**
 * Zeroed memory that is never freed: any connection may call the module at any time.
 * @param {Host} host
 * @param {number} size
 * @param {number} alignment
 */
function reserve(host, size, alignment) {
  const start = Math.ceil(host.alloc(size + alignment) / alignment) * alignment;
  new Uint8Array(host.memory.buffer, start, size).fill(0);
  return start;
}

/** @param {number} value */
function variable(value) {
  return new WebAssembly.Global({ value: 'i32', mutable: true }, value);
}

/**
 * The names that the module imports and the host does not export.
 * @param {WebAssembly.Module} module
 * @param {Host} host
 */
export function missingExports(module, host) {
  return WebAssembly.Module.imports(module)
    .map(({ name }) => name)
    .filter((name) => !OWN_IMPORTS.includes(name) && !(name in host.exports));
}

/**
 * Gives a function an address that C can call.
 * @param {Host} host
 * @param {Function} exported
 * @returns {number}
 */
export function addressOf(host, exported) {
  const table = host.exports.__indirect_function_table;
  return table.grow(1, exported);
}

/**
 * Returns the module's exports, ready to call.
 * @param {WebAssembly.Module} module
 * @param {Host} host
 * @returns {Promise<Record<string, any>>}
 */
export async function link(module, host) {
  const needs = readNeeds(module);
  const stackTop = reserve(host, STACK_SIZE, STACK_ALIGNMENT) + STACK_SIZE;
  /** The addresses of SQLite's functions, should the module pass one as a callback. */
  const addresses = WebAssembly.Module.imports(module)
    .filter((imported) => imported.module === 'GOT.func')
    .map(({ name }) => [name, variable(addressOf(host, host.exports[name]))]);
  const instance = await WebAssembly.instantiate(module, {
    env: {
      ...host.exports,
      memory: host.memory,
      __memory_base: reserve(host, needs.memorySize, needs.alignment),
      __table_base: host.exports.__indirect_function_table.grow(needs.tableSize),
      __stack_pointer: variable(stackTop),
    },
    'GOT.func': Object.fromEntries(addresses),
  });
  const exports = /** @type {Record<string, any>} */ (instance.exports);
  // Linkers differ in which of these they export, and which they run by themselves.
  exports.__wasm_apply_data_relocs?.();
  exports.__wasm_call_ctors?.();
  return exports;
}
