// The playground, as a user meets it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { after, test } from 'node:test';
import sqlite3InitModule from '@sqlite.org/sqlite-wasm';
import { launchBrowser, servePlayground } from './browser.mjs';

const browser = await launchBrowser();
const server = await servePlayground();
after(() => {
  server.stop();
  return browser.close();
});
const sqlite3 = await sqlite3InitModule();

/** A visitor with empty storage. Each step waits until the page has drawn its result. */
async function visit(t, context) {
  context ??= await browser.newContext();
  const page = await context.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error));
  page.on('dialog', (dialog) => dialog.accept());
  t.after(async () => {
    await context.close();
    assert.deepEqual(errors, []);
  });
  const step = async (action) => {
    await action;
    await page.waitForSelector('body:not(.busy)');
  };
  const button = (name) => page.getByRole('button', { name, exact: true });
  const user = {
    page,
    step,
    press: (key) => step(page.keyboard.press(key)),
    click: (name) => step(button(name).click()),
    tab: (name) => step(page.getByRole('tab', { name }).click()),
    select: (table) => step(page.locator('#diagram').getByTitle(table, { exact: true }).click()),
    open: (name, buffer) => step(page.setInputFiles('#file', { name, mimeType: '', buffer })),
    text: (selector) => page.locator(selector).innerText(),
    cells: (column) => page.locator(`#grid td:nth-child(${column})`).allTextContents(),
    focused: () =>
      page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent),
    diagram: (part) =>
      page.$$eval(
        `.node:has(${part})`,
        (nodes, part) =>
          Object.fromEntries(nodes.map((n) => [n.title, n.querySelector(part).textContent])),
        part,
      ),
    async sql(sql) {
      await user.tab('SQL');
      await page.fill('#sql', sql);
      await user.press('Control+Enter');
    },
  };
  await step(page.goto(server.url));
  return user;
}

const fileOf = (sql) =>
  Buffer.from(sqlite3.capi.sqlite3_js_db_export(new sqlite3.oo1.DB().exec(sql)));

test('a cascade is previewed, deleted, kept over a reload, and undone', async (t) => {
  const user = await visit(t);
  assert.equal(await user.text('#saved'), 'Saved in this browser');
  const before = await user.diagram('small');
  assert.equal(before.comments, '15 rows · 1 in trash');

  await user.click('Delete posts 1');
  const taken = { posts: '−1', comments: '−4', reactions: '−6', post_tags: '−2' };
  assert.deepEqual(await user.diagram('.count'), taken);
  assert.deepEqual(await user.diagram('small'), before);
  await user.page.getByLabel('Reason').fill('flooded');
  await user.click('Delete 13 rows');

  await user.step(user.page.reload());
  assert.deepEqual(await user.diagram('small'), {
    ...before,
    posts: '9 rows · 1 in trash',
    comments: '11 rows · 5 in trash',
    reactions: '21 rows · 6 in trash',
    post_tags: '10 rows · 2 in trash',
  });
  await user.tab('Log');
  assert.deepEqual(await user.cells(5), ['flooded', 'spam']);
  await user.click('Undo action 2');
  assert.equal(await user.text('#status'), 'Restored 13 rows.');
  assert.deepEqual(await user.diagram('small'), before);
});

test('the log lists a transaction as one action, and its button undoes only that', async (t) => {
  const user = await visit(t);
  const before = await user.diagram('small');
  await user.sql(`SELECT tombstone_set('actor', 'Heron');
    BEGIN; DELETE FROM reactions; DELETE FROM tags_live WHERE name = 'food'; COMMIT;
    SELECT tombstone_set('actor', 'Wren');
    DELETE FROM invoices_live WHERE id = 3`);
  await user.tab('Log');
  assert.deepEqual(await user.cells(4), ['Wren', 'Heron', 'Badger']);
  assert.deepEqual(await user.cells(8), ['1', '30', '1']);

  await user.click('Undo action 2');
  assert.equal(await user.text('#status'), 'Restored 30 rows.');
  assert.deepEqual(await user.diagram('small'), { ...before, invoices: '2 rows · 1 in trash' });
  assert.deepEqual(await user.cells(8), ['1', '0', '1']);
  assert.deepEqual(await user.cells(1), ['Undo', '', 'Undo']);

  await user.sql('DELETE FROM reactions');
  await user.click('Undo last delete');
  assert.equal(await user.text('#status'), 'Restored 27 rows.');
  await user.click('Undo last delete');
  await user.click('Undo last delete');
  assert.ok(await user.page.isDisabled('#undo'));
});

test('the keyboard alone previews, cancels, deletes, restores and undoes', async (t) => {
  const user = await visit(t);
  const tabTo = async (name, key = 'Tab') => {
    for (let i = 0; i < 20 && (await user.focused()) !== name; i++) await user.press(key);
    assert.equal(await user.focused(), name);
  };
  const before = await user.diagram('small');
  await tabTo('Delete posts 1');
  await user.press('ArrowDown');
  await user.press('Enter');
  assert.equal(await user.text('#question'), 'Delete posts 2?');
  await user.press('Escape');
  assert.equal(await user.focused(), 'Delete posts 2');
  assert.deepEqual(await user.diagram('.count'), {});

  await user.press('Enter');
  await user.press('Enter');
  assert.equal(await user.focused(), 'Delete posts 3');
  await user.press('Control+z');
  assert.deepEqual(await user.diagram('small'), before);

  await tabTo('Rows', 'Shift+Tab');
  await user.press('ArrowRight');
  await tabTo('posts10 rows', 'Shift+Tab');
  await tabTo('comments15 rows · 1 in trash', 'ArrowRight');
  await tabTo('Restore comments 4');
  await user.press('Enter');
  assert.equal((await user.diagram('small')).comments, '16 rows');
});

test('refusals are explained', async (t) => {
  const user = await visit(t);
  await user.select('authors');
  await user.click('Delete authors 2');
  assert.match(await user.text('.refusal'), /^tombstone: .*invoices/);
  assert.ok(await user.page.isDisabled('#confirm'));
  await user.sql('DELETE FROM posts');
  assert.match(await user.text('#error'), /^tombstone: .*posts_live/);
  await user.sql("BEGIN;; SELECT 'é;'; SELECT id FROM posts_live WHERE id < 3; -- the end");
  assert.deepEqual(await user.cells(1), ['1', '2']);
  assert.equal(await user.text('#error'), '');
  assert.equal(await user.text('#saved'), 'Not saved: a transaction is open');
});

test("one's own file is dropped, shown as text, changed and downloaded", async (t) => {
  const user = await visit(t);
  const markup = '<img src=x onerror="alert(1)">';
  const quoted = `"${markup.replaceAll('"', '""')}"`;
  const file = fileOf(`CREATE TABLE ${quoted}(id INTEGER PRIMARY KEY, ${quoted});
    CREATE TABLE __proto__(name PRIMARY KEY, parent REFERENCES ${quoted}(id));
    INSERT INTO ${quoted} VALUES (9007199254740993, '${markup}');
    INSERT INTO __proto__ VALUES (x'00ff', 9007199254740993);`);
  const dataTransfer = await user.page.evaluateHandle(
    (bytes) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(bytes)], '<b>mine.db'));
      return transfer;
    },
    [...file],
  );
  await user.step(user.page.dispatchEvent('body', 'drop', { dataTransfer }));

  await user.tab('Log');
  assert.equal(await user.text('#grid'), 'Nothing has been deleted yet.');
  assert.equal(await user.text('#error'), '');
  await user.tab('Rows');
  await user.click('Enable all tables');
  await user.step(user.page.selectOption('#panel select', 'cascade'));
  await user.click(`Delete ${markup} 9007199254740993`);
  assert.deepEqual(await user.cells(3), [markup]);
  assert.deepEqual(await user.page.locator('.count').allTextContents(), ['−1', '−1']);
  assert.equal(await user.page.locator('main img, .file b b').count(), 0);
  await user.click('Delete 2 rows');
  await user.step(user.page.reload());

  const [download] = await Promise.all([
    user.page.waitForEvent('download'),
    user.click('Download'),
  ]);
  assert.equal(await user.text('#file-name'), '<b>mine.db');
  sqlite3.capi.sqlite3_js_posix_create_file(
    '/got.db',
    new Uint8Array(readFileSync(await download.path())),
  );
  const got = new sqlite3.oo1.DB('/got.db');
  assert.equal(got.selectValue('SELECT count(deleted_at) FROM __proto__'), 1);
});

test('a file that cannot be opened leaves the database as it was', async (t) => {
  const user = await visit(t);
  const before = await user.diagram('small');
  await user.open('notes.txt', Buffer.from('Buy milk'));
  assert.equal(await user.text('#error'), 'Cannot open notes.txt: it is not a SQLite database');
  await user.open('broken.db', fileOf('CREATE TABLE t(x)').fill(0xff, 100));
  assert.match(await user.text('#error'), /^Cannot open broken\.db: .*malformed/);
  await user.step(user.page.reload());
  assert.deepEqual(await user.diagram('small'), before);
});

test('long tables come a page at a time, and cycles are drawn', async (t) => {
  const user = await visit(t);
  await user.open(
    'cycle.db',
    fileOf(`CREATE TABLE a(id INTEGER PRIMARY KEY, c REFERENCES c);
    CREATE TABLE b(id INTEGER PRIMARY KEY, a REFERENCES a);
    CREATE TABLE c(id INTEGER PRIMARY KEY, b REFERENCES b);
    WITH n(i) AS (VALUES (1) UNION ALL SELECT i + 1 FROM n LIMIT 52) INSERT INTO a(id) SELECT i FROM n`),
  );
  assert.equal(await user.page.locator('.relation').count(), 3);
  await user.click('Next page');
  assert.deepEqual(await user.cells(1), ['51', '52']);
  await user.click('Sample');
  assert.equal(await user.text('#file-name'), 'sample.db');
});

test('a second tab says that it is not saved, and harms nothing', async (t) => {
  const first = await visit(t);
  await first.click('Undo last delete');
  const second = await visit(t, first.page.context());
  assert.equal(await second.text('#saved'), 'Not saved: the playground is open in another tab');
  await second.open('other.db', fileOf('CREATE TABLE t(x)'));
  assert.deepEqual(await second.diagram('small'), { t: '0 rows' });
  await first.step(first.page.reload());
  assert.equal((await first.diagram('small')).comments, '16 rows');
});

test('the server gives out only the page', async () => {
  for (const path of ['serve.mjs', 'worker/..%2fserve.mjs', 'ext/bindings/wasm/host.c']) {
    assert.equal((await fetch(server.url + path)).status, 404);
  }
});
