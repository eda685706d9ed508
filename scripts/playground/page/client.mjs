// The page's end of the line to the worker.

/** @import { Workspace } from '../worker/workspace.mjs' */

const worker = new Worker('worker/main.mjs', { type: 'module' });

/** @type {Promise<never>} */
const broken = new Promise((_, reject) => {
  worker.onerror = (event) =>
    reject(new Error(`The worker stopped: ${event.message ?? 'it did not load'}`));
});

/**
 * Calls a method of the worker's Workspace.
 * @template {keyof Workspace} Method
 * @param {Method} method
 * @param {Parameters<Workspace[Method]>} values
 * @returns {Promise<Awaited<ReturnType<Workspace[Method]>>>}
 */
export function ask(method, ...values) {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage({ method, values }, [port2]);
  const answer = new Promise((resolve, reject) => {
    port1.onmessage = ({ data }) => {
      port1.close();
      if ('error' in data) reject(new Error(data.error));
      else resolve(data.result);
    };
  });
  return Promise.race([answer, broken]);
}
