// TypeORM cascades softRemove and recover to the relations that are loaded.
'use strict';

const { DataSource, EntitySchema } = require('typeorm');
const timed = require('./timed.cjs');

const [database, verb] = process.argv.slice(2);
const text = { type: 'text' };
const integer = { type: 'integer' };

function entity(name, columns, relations) {
  const id = { ...integer, primary: true };
  const deleted_at = { type: 'datetime', deleteDate: true, nullable: true };
  return new EntitySchema({ name, columns: { id, ...columns, deleted_at }, relations });
}

const hasMany = (target, inverseSide) => ({
  type: 'one-to-many',
  target,
  inverseSide,
  cascade: ['soft-remove', 'recover'],
});
const belongsTo = (target, name) => ({ type: 'many-to-one', target, joinColumn: { name } });

const entities = [
  entity('authors', { name: text, email: text }, { posts: hasMany('posts', 'author') }),
  entity(
    'posts',
    { title: text, slug: text, views: integer, created_at: text },
    { author: belongsTo('authors', 'author_id'), comments: hasMany('comments', 'post') },
  ),
  entity(
    'comments',
    { name: text, body: text, score: integer, created_at: text },
    { post: belongsTo('posts', 'post_id') },
  ),
];

const source = new DataSource({ type: 'sqlite', database, entities });

// Given the author's whole tree at once, TypeORM takes quadratic time, and from 1,000 posts on it
// exceeds SQLite's limit on expressions. Its answer to that is the `chunk` option.
const chunk = 10;
const postsOfAuthor = { where: { author: { id: 1 } }, relations: { comments: true } };

const verbs = {
  async delete(manager) {
    await manager.softRemove('posts', await manager.find('posts', postsOfAuthor), { chunk });
    await manager.softRemove('authors', await manager.findOneBy('authors', { id: 1 }));
  },
  async restore(manager) {
    const author = await manager.findOne('authors', { where: { id: 1 }, withDeleted: true });
    const posts = await manager.find('posts', { ...postsOfAuthor, withDeleted: true });
    // Otherwise the posts that were deleted long before would come back too.
    const taken = posts.filter((post) => author.deleted_at - post.deleted_at < 3600e3);
    await manager.recover('authors', author);
    await manager.recover('posts', taken, { chunk });
  },
};

async function main() {
  await source.initialize();
  await source.query('PRAGMA synchronous = OFF');
  await timed(() => source.transaction(verbs[verb]));
  await source.destroy();
}

main();
