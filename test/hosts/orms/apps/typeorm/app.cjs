// A blog on TypeORM's softRemove and recover. paranoid.sh describes the commands.
'use strict';

const { DataSource, EntitySchema } = require('typeorm');
const { keepOrder, loadTombstone } = require('./typeorm-setup.cjs');

const id = { type: 'integer', primary: true, generated: true };
const deletedAt = { name: 'deleted_at', type: 'datetime', deleteDate: true, nullable: true };

const Post = new EntitySchema({
  name: 'posts',
  columns: { id, title: { type: 'text' }, deletedAt },
  relations: {
    comments: { type: 'one-to-many', target: 'comments', inverseSide: 'post', cascade: true },
  },
});
const Comment = new EntitySchema({
  name: 'comments',
  columns: { id, body: { type: 'text' }, deletedAt },
  relations: {
    post: { type: 'many-to-one', target: 'posts', inverseSide: 'comments', onDelete: 'CASCADE' },
  },
});

const source = new DataSource({ type: 'sqlite', database: 'app.db', entities: [Post, Comment] });
const posts = source.getRepository(Post);
const comments = source.getRepository(Comment);

const findPost = (id, withDeleted) =>
  posts.findOneOrFail({ where: { id }, relations: { comments: true }, withDeleted });
const ids = async (rows) => (await rows.find({ order: { id: 'ASC' } })).map((row) => row.id);

const commands = {
  async create() {
    await source.synchronize();
    for (const title of ['One', 'Two', 'Three']) {
      await posts.save({ title, comments: [{ body: 'First' }, { body: 'Second' }] });
    }
  },
  delete: async (id) => posts.softRemove(await findPost(id, false)),
  restore: async (id) => posts.recover(await findPost(id, true)),
  destroy: async (id) => posts.remove(await findPost(id, true)),
  uncomment: (id) => comments.softDelete(id),
  live: async () => console.log(`posts ${await ids(posts)} comments ${await ids(comments)}`),
  stamp: async (id) => console.log((await findPost(id, true)).deletedAt.toISOString()),
  select: (call) => source.transaction((manager) => manager.query(`SELECT ${call}`)),
};

async function main() {
  await source.initialize();
  keepOrder(source);
  if (process.env.LOAD) await loadTombstone(source);
  for (const [verb, argument] of process.argv.slice(2).map((command) => command.split(':'))) {
    await commands[verb](argument);
  }
  await source.destroy();
}

main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
