// Wires the controls that are always on the page.
import * as actions from './actions.mjs';
import { ask } from './client.mjs';
import { arrowKeys, byId } from './dom.mjs';
import { state, TABS } from './state.mjs';
import { act, cancelPreview } from './view.mjs';

/** @param {FileList | null | undefined} files */
function openFirst(files) {
  const file = files?.[0];
  if (file) act(() => actions.open(file));
}

byId('open-sample').onclick = () => act(() => actions.open());
byId('open-file').onclick = () => byId('file').click();
byId('file').onchange = () => {
  openFirst(byId('file').files);
  byId('file').value = '';
};
byId('download').onclick = () => act(actions.download);
byId('undo').onclick = () => act(() => actions.undo(null));
byId('previous').onclick = () => act(() => (state.page = Math.max(0, state.page - 1)));
byId('next').onclick = () => act(() => state.page++);

arrowKeys(byId('tabs'), { press: true });
for (const tab of TABS) {
  byId(`tab-${tab}`).onclick = () => act(() => Object.assign(state, { tab, page: 0 }));
}

const runSql = () => act(() => actions.runSql(byId('sql').value));
byId('console').onsubmit = (event) => {
  event.preventDefault();
  runSql();
};

addEventListener('keydown', (event) => {
  const command = (event.ctrlKey || event.metaKey) && !event.shiftKey;
  const typing = document.activeElement?.matches('textarea, input[type=text]');
  if (event.key === 'Escape' && state.preview) cancelPreview();
  if (command && event.key === 'Enter' && state.tab === 'sql') runSql();
  if (command && event.key === 'z' && !typing) byId('undo').click();
});

addEventListener('dragover', (event) => {
  if (!event.dataTransfer?.types.includes('Files')) return;
  event.preventDefault();
  document.body.classList.add('dropping');
});
addEventListener('dragleave', (event) => {
  if (!event.relatedTarget) document.body.classList.remove('dropping');
});
addEventListener('drop', (event) => {
  document.body.classList.remove('dropping');
  if (event.dataTransfer?.files.length) event.preventDefault();
  openFirst(event.dataTransfer?.files);
});

act(() => ask('resume'));
