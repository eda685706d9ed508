// Runs an action, then draws the page from the state and the database.
import * as actions from './actions.mjs';
import { ask } from './client.mjs';
import { drawDiagram } from './diagram.mjs';
import { byId } from './dom.mjs';
import { drawGrid, gridStop } from './grid.mjs';
import { drawPreview, drawTableDetails } from './panel.mjs';
import { state, TABS } from './state.mjs';

/** @import { Table, Workspace } from '../worker/workspace.mjs' */
/** @import { Action } from './grid.mjs' */
/** @typedef {ReturnType<Workspace['log']>} Page */

let queue = Promise.resolve();

/**
 * Actions take turns, so that each starts from what the last one left.
 * @param {() => unknown} action
 * @param {() => HTMLElement} [nextFocus]
 */
export function act(action, nextFocus) {
  /** @param {Error} error */
  const keepError = (error) => (state.error ||= error.message);
  queue = queue.then(async () => {
    document.body.classList.add('busy');
    Object.assign(state, { preview: undefined, effect: undefined, status: '', error: '' });
    await Promise.resolve().then(action).catch(keepError);
    await draw().catch(keepError);
    byId('status').textContent = state.status;
    byId('error').textContent = state.error;
    document.body.classList.remove('busy');
    nextFocus?.().focus();
  });
}

/** @type {(table: string, target: Page['targets'][number]) => Action | undefined} */
function rowAction(table, { key, deletion, label }) {
  if (key === null) return undefined;
  if (state.tab === 'log') {
    return { text: 'Undo', label: `Undo action ${label}`, run: () => act(() => actions.undo(key)) };
  }
  if (state.tab === 'trash') {
    const run = () => act(() => actions.restore(table, key, deletion));
    return { text: 'Restore', label: `Restore ${table} ${label}`, run };
  }
  const preview = () => actions.previewDelete({ table, key, label, cascade: true, reason: '' });
  return {
    text: 'Delete…',
    label: `Delete ${table} ${label}`,
    chosen: state.preview?.label === label,
    run: () => act(preview, () => byId(state.preview?.receipt ? 'confirm' : 'cancel')),
  };
}

/**
 * @param {Table | undefined} table
 * @returns {Promise<Page | undefined>}
 */
async function fetchPage(table) {
  if (state.tab === 'sql' || (state.tab === 'trash' && !table?.strategy)) return undefined;
  const page = await (state.tab === 'log'
    ? ask('log', state.page)
    : table && ask(state.tab, table, state.page));
  if (page?.rows.length || state.page === 0) return page;
  state.page--;
  return fetchPage(table);
}

/** @param {Table | undefined} table */
async function drawData(table) {
  const page = await fetchPage(table).catch((error) => void (state.error ||= error.message));
  const whenEmpty = {
    rows: 'There are no rows.',
    trash: `Nothing from ${state.table} is in the trash.`,
    log: 'Nothing has been deleted yet.',
    sql: 'Results appear here.',
  }[state.tab];
  const grid = state.tab === 'sql' ? state.result : (page ?? { columns: [], rows: [] });
  drawGrid(
    grid,
    whenEmpty,
    page?.targets.map((target) => rowAction(state.table, target)),
  );

  byId('pager').hidden = !page?.rows.length;
  if (!page) return;
  const source = state.tab === 'log' ? 'actions' : state.table;
  byId('range').textContent = `${source} ${page.first}–${page.first + page.rows.length - 1}`;
  byId('previous').disabled = state.page === 0;
  byId('next').disabled = !page.more;
}

function drawTabs() {
  for (const tab of TABS) {
    const selected = tab === state.tab;
    Object.assign(byId(`tab-${tab}`), {
      ariaSelected: String(selected),
      tabIndex: selected ? 0 : -1,
    });
  }
  byId('view').setAttribute('aria-labelledby', `tab-${state.tab}`);
  byId('console').hidden = state.tab !== 'sql';
}

/** @param {string} name */
function selectTable(name) {
  const tab = state.tab === 'trash' ? 'trash' : 'rows';
  act(() => Object.assign(state, { table: name, page: 0, tab }));
}

export function cancelPreview() {
  act(() => {}, gridStop);
}

async function draw() {
  drawTabs();
  const overview = await ask('overview');
  const table = overview.tables.find(({ name }) => name === state.table) ?? overview.tables.at(0);
  state.table = table?.name ?? 'this database';
  await drawData(table);

  byId('file-name').textContent = overview.name;
  byId('saved').textContent = overview.unsaved
    ? `Not saved: ${overview.unsaved}`
    : 'Saved in this browser';
  byId('saved').className = overview.unsaved ? 'warning' : '';
  byId('undo').disabled = !overview.canUndo;
  drawDiagram(overview, { selected: table?.name, effect: state.effect, onSelect: selectTable });

  const { preview } = state;
  if (preview) {
    drawPreview(preview, {
      setCascade: (cascade) => act(() => actions.previewDelete({ ...preview, cascade })),
      confirm: () => act(() => actions.confirmDelete(preview), gridStop),
      cancel: cancelPreview,
    });
  } else {
    drawTableDetails(table, overview.relations, {
      enable: () => act(() => actions.enable(state.table), gridStop),
      enableAll: () => act(() => actions.enable(), gridStop),
      relate: (relation) => act(() => actions.relate(relation)),
    });
  }
}
