// Sequelize does not cascade a paranoid delete, so the application makes one bulk call a table.
'use strict';

const { DataTypes, Op, Sequelize, literal } = require('sequelize');
const timed = require('./timed.cjs');

const [storage, verb] = process.argv.slice(2);
const sequelize = new Sequelize({
  dialect: 'sqlite',
  storage,
  logging: false,
  define: { paranoid: true, createdAt: false, updatedAt: false, deletedAt: 'deleted_at' },
});
const Author = sequelize.define('author', {});
const Post = sequelize.define('post', { author_id: DataTypes.INTEGER });
const Comment = sequelize.define('comment', { post_id: DataTypes.INTEGER });

const targets = [
  [Author, { id: 1 }],
  [Post, { author_id: 1 }],
  [Comment, { post_id: { [Op.in]: literal('(SELECT id FROM posts WHERE author_id = 1)') } }],
];

const verbs = {
  async delete() {
    for (const [model, where] of targets) await model.destroy({ where });
  },
  async restore() {
    const author = await Author.findByPk(1, { paranoid: false });
    const deleted_at = { [Op.gte]: new Date(author.deleted_at) };
    for (const [model, where] of targets) await model.restore({ where: { ...where, deleted_at } });
  },
};

async function main() {
  await sequelize.query('PRAGMA synchronous = OFF');
  // A managed transaction would open another connection, which lacks that setting.
  await timed(async () => {
    await sequelize.query('BEGIN');
    await verbs[verb]();
    await sequelize.query('COMMIT');
  });
  await sequelize.close();
}

main();
