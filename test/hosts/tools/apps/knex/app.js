// A Knex blog that knows nothing of Tombstone. project.sh describes the commands.
const knex = require('knex')(require('./knexfile.js'));
const reset = require('./knex-reset.js');

const commands = {
  async fill() {
    for (const title of ['One', 'Two', 'Three']) {
      const [id] = await knex('posts').insert({ title, body: `About ${title}` });
      await knex('comments').insert(['First', 'Second'].map((text) => ({ post_id: id, text })));
    }
  },
  async upsert(title) {
    const insert = knex('posts').insert({ title, body: 'New' });
    const [post] = await insert.onConflict('title').merge({ body: 'Edited' }).returning('body');
    console.log(post.body);
  },
  // Knex's builder leaves RETURNING out of a DELETE for SQLite.
  async delete(id) {
    const [post] = await knex.raw('DELETE FROM posts WHERE id = ? RETURNING title', [id]);
    console.log(post.title);
  },
  async load() {
    const db = await knex.client.acquireConnection();
    db.loadExtension(process.env.EXTENSION);
    await knex.client.releaseConnection(db);
  },
  migrate: () => knex.migrate.latest(),
  reset: () => reset(knex),
};

async function main() {
  for (const command of process.argv.slice(2)) {
    const [verb, argument] = command.split(':');
    await commands[verb](argument);
  }
}

main().finally(() => knex.destroy());
