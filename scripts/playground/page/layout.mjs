// Places tables in columns, parents to the left of their children. A relation that spans several
// columns gets a thin slot in each one between, so that it passes no table.

/** @typedef {{ x: number, y: number, height: number, neighbours: Slot[] }} Slot */
/** @typedef {{ parent: string, child: string }} Link */

export const NODE = { width: 156, height: 52 };
const GAP = { x: 60, y: 30 };
const MARGIN = 28;
const SWEEPS = 4;

/**
 * Gives each table its column. Links that close a cycle have no say.
 * @param {string[]} names
 * @param {Link[]} links
 */
function assignColumns(names, links) {
  /** @type {Map<string, number>} */
  const columns = new Map();
  /** @type {(name: string) => number} */
  const columnOf = (name) => {
    if (!columns.has(name)) {
      columns.set(name, -1);
      const parents = links.filter(({ child }) => child === name);
      columns.set(name, Math.max(-1, ...parents.map(({ parent }) => columnOf(parent))) + 1);
    }
    return columns.get(name) ?? 0;
  };
  names.forEach(columnOf);
  for (const name of names.filter((root) => columnOf(root) === 0)) {
    const children = links.filter(({ parent, child }) => parent === name && child !== name);
    if (children.length === 0) continue;
    columns.set(name, Math.max(0, Math.min(...children.map(({ child }) => columnOf(child))) - 1));
  }
  // Tables without relations fill a grid, where they would otherwise make one tall column.
  const alone = names.filter(
    (name) => !links.some((link) => [link.parent, link.child].includes(name)),
  );
  const width = Math.max(4, ...[...columns.values()].map((column) => column + 1));
  alone.forEach((name, i) => columns.set(name, i % width));
  return columnOf;
}

/**
 * Stacks a column's slots around y = 0, and returns its height.
 * @param {Slot[]} slots
 */
function stack(slots) {
  const height = slots.reduce((sum, slot) => sum + slot.height + GAP.y, -GAP.y);
  let top = -height / 2;
  for (const slot of slots) {
    slot.y = top + slot.height / 2;
    top += slot.height + GAP.y;
  }
  return height;
}

/**
 * Sorts a column by where its neighbours are, which removes most crossings.
 * @param {Slot[]} slots
 */
function untangle(slots) {
  /** @param {Slot} slot */
  const pull = ({ neighbours }) =>
    neighbours.length ? neighbours.reduce((sum, { y }) => sum + y, 0) / neighbours.length : 1e9;
  slots.sort((a, b) => pull(a) - pull(b));
  stack(slots);
}

/**
 * A slot's `x` is its left side, and `y` its middle. Each route runs from parent to child.
 * @param {string[]} names
 * @param {Link[]} links
 */
export function layOut(names, links) {
  const columnOf = assignColumns(names, links);
  /** @type {Slot[][]} */
  const columns = Array.from({ length: Math.max(0, ...names.map(columnOf)) + 1 }, () => []);
  /** @type {(column: number, height: number) => Slot} */
  const addSlot = (column, height) => {
    const slot = { x: MARGIN + column * (NODE.width + GAP.x), y: 0, height, neighbours: [] };
    columns[column].push(slot);
    return slot;
  };
  const nodes = names.map((name) => addSlot(columnOf(name), NODE.height));

  const routes = links.map(({ parent, child }) => {
    const route = [nodes[names.indexOf(parent)]];
    if (parent === child) return route;
    const step = Math.sign(columnOf(child) - columnOf(parent));
    for (let column = columnOf(parent) + step; column !== columnOf(child); column += step) {
      route.push(addSlot(column, -GAP.y / 2));
    }
    route.push(nodes[names.indexOf(child)]);
    for (let i = 1; i < route.length; i++) {
      route[i].neighbours.push(route[i - 1]);
      route[i - 1].neighbours.push(route[i]);
    }
    return route;
  });

  const height = Math.max(...columns.map(stack)) + 2 * MARGIN;
  for (let sweep = 0; sweep < SWEEPS; sweep++) columns.forEach(untangle);
  for (const slot of columns.flat()) slot.y += height / 2;
  return {
    nodes,
    routes,
    height,
    width: columns.length * (NODE.width + GAP.x) - GAP.x + 2 * MARGIN,
  };
}
