// Draws the tables and their relations, with the rows that an operation takes or returns.
import { arrowKeys, byId, html, replaceContent, rowCount, svg } from './dom.mjs';
import { layOut, NODE } from './layout.mjs';

/** @import { Relation, Table } from '../worker/workspace.mjs' */
/** @import { Slot } from './layout.mjs' */

/** @typedef {{ sign: '−' | '+', counts: Record<string, number> }} Effect */

const ZOOM = { least: 0.7, most: 1.15 };
const container = byId('diagram');
let size = { width: 1, height: 1 };

function fit() {
  const scale = Math.min(container.offsetWidth / size.width, container.offsetHeight / size.height);
  const zoom = Math.max(ZOOM.least, Math.min(ZOOM.most, scale - 0.01));
  container.querySelector('div')?.style.setProperty('zoom', String(zoom));
}

new ResizeObserver(fit).observe(container);
arrowKeys(container, { press: true });

/**
 * The line of a relation, and its arrowhead.
 * @param {Slot[]} route
 */
function pathsOf([first, ...rest]) {
  if (rest.length === 0) {
    const start = `M${first.x + 52} ${first.y - NODE.height / 2}`;
    return [`${start} c0 -24 -30 -24 -30 -1`, `${start} m-34 -6 l4 5 l5 -4`];
  }
  const forward = rest[0].x > first.x;
  const [entry, exit, back] = forward ? [0, NODE.width, -6] : [NODE.width, 0, 6];
  // A relation that closes a cycle runs below the one that it mirrors.
  const drop = forward ? 0 : 12;
  let [x, y] = [first.x + exit, first.y + drop];
  let line = `M${x} ${y}`;
  for (const slot of rest) {
    const middle = (x + slot.x + entry) / 2;
    line += ` C${middle} ${y} ${middle} ${slot.y + drop} ${slot.x + entry + back} ${slot.y + drop}`;
    [x, y] = [slot.x + (slot === rest.at(-1) ? entry : exit), slot.y + drop];
    line += ` H${x}`;
  }
  return [line, `M${x + back} ${y - 4} L${x} ${y} l${back} 4`];
}

/** @type {(relation: Relation, route: Slot[], hit: boolean) => Element} */
function drawRelation({ child, columns, parent, on_delete }, route, hit) {
  const [line, head] = pathsOf(route);
  const follows = hit && ['cascade', 'hard'].includes(on_delete);
  return svg(
    'g',
    { class: `relation ${on_delete} ${follows ? 'hit' : ''}` },
    svg('title', {}, `${child}(${JSON.parse(columns).join(', ')}) → ${parent}: ${on_delete}`),
    svg('path', { d: line }),
    svg('path', { d: head, class: 'head' }),
  );
}

/** @type {(table: Table, slot: Slot, badge: string | undefined) => HTMLButtonElement} */
function drawTable({ name, strategy, live, deleted }, { x, y }, badge) {
  const counts = live === null ? 'out of sync' : rowCount(live);
  const node = html(
    'button',
    { className: `node ${strategy ? '' : 'unmarked'} ${badge ? 'hit' : ''}`, title: name },
    html('b', {}, name),
    html('small', {}, counts, deleted > 0 && ` · ${deleted.toLocaleString('en')} in trash`),
    badge && html('span', { className: 'count' }, badge),
  );
  place(node, { left: x, top: y - NODE.height / 2, ...NODE });
  return node;
}

/** @type {(element: HTMLElement, box: Record<string, number>) => void} */
function place(element, box) {
  for (const [name, pixels] of Object.entries(box)) element.style.setProperty(name, `${pixels}px`);
}

/**
 * @param {{ tables: Table[], relations: Relation[] }} schema
 * @param {{ selected?: string, effect?: Effect, onSelect: (name: string) => void }} view
 */
export function drawDiagram({ tables, relations }, { selected, effect, onSelect }) {
  const names = tables.map(({ name }) => name);
  const links = relations.filter(
    ({ parent, child }) => names.includes(parent) && names.includes(child),
  );
  const { nodes, routes, width, height } = layOut(names, links);
  const counts = new Map(Object.entries(effect?.counts ?? {}));

  const lines = links.map((link, i) =>
    drawRelation(link, routes[i], counts.has(link.parent) && counts.has(link.child)),
  );
  // Reading order, which the arrow keys follow too.
  const order = [...tables.keys()].sort(
    (a, b) => nodes[a].x - nodes[b].x || nodes[a].y - nodes[b].y,
  );
  const buttons = order.map((i) => {
    const count = counts.get(names[i])?.toLocaleString('en');
    return Object.assign(drawTable(tables[i], nodes[i], count && `${effect?.sign}${count}`), {
      ariaPressed: String(names[i] === selected),
      tabIndex: names[i] === selected ? 0 : -1,
      onclick: () => onSelect(names[i]),
    });
  });

  const className = `canvas ${effect?.sign === '+' ? 'returning' : 'taking'}`;
  const canvas = html(
    'div',
    { className },
    svg('svg', { 'aria-hidden': 'true' }, ...lines),
    ...buttons,
  );
  size = { width, height };
  place(canvas, size);
  replaceContent(container, canvas);
  fit();
}
