// What the page is showing.

/** @import { Grid } from '../worker/results.mjs' */
/** @import { Effect } from './diagram.mjs' */
/** @import { Preview } from './panel.mjs' */

export const TABS = /** @type {const} */ (['rows', 'trash', 'log', 'sql']);

export const state = {
  /** @type {(typeof TABS)[number]} */
  tab: 'rows',
  table: 'posts',
  page: 0,
  /** @type {Grid} What the last SQL returned. */
  result: { columns: [], rows: [] },

  // These last until the next action.
  /** @type {Preview | undefined} */
  preview: undefined,
  /** @type {Effect | undefined} */
  effect: undefined,
  status: '',
  error: '',
};
