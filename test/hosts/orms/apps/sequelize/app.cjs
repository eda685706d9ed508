// A blog on Sequelize's paranoid models. paranoid.sh describes the commands.
'use strict';

const { DataTypes, Sequelize } = require('sequelize');

const sequelize = process.env.LOAD
  ? require('./sequelize-setup.cjs')
  : new Sequelize('sqlite:app.db');
sequelize.options.logging = false;

const options = { paranoid: true, underscored: true };
const Post = sequelize.define('post', { title: DataTypes.STRING }, options);
const Comment = sequelize.define('comment', { body: DataTypes.STRING }, options);
Post.hasMany(Comment, { onDelete: 'CASCADE' });

const findPost = (id) => Post.findByPk(id, { paranoid: false, rejectOnEmpty: true });
const ids = async (model) => (await model.findAll({ order: ['id'] })).map((row) => row.id);

const commands = {
  async create() {
    await sequelize.sync();
    for (const title of ['One', 'Two', 'Three']) {
      const post = await Post.create({ title });
      await post.createComment({ body: 'First' });
      await post.createComment({ body: 'Second' });
    }
  },
  delete: async (id) => (await findPost(id)).destroy(),
  restore: async (id) => (await findPost(id)).restore(),
  destroy: async (id) => (await findPost(id)).destroy({ force: true }),
  uncomment: (id) => Comment.destroy({ where: { id } }),
  live: async () => console.log(`posts ${await ids(Post)} comments ${await ids(Comment)}`),
  stamp: async (id) => console.log((await findPost(id)).deletedAt.toISOString()),
  select: (call) =>
    sequelize.transaction((transaction) => sequelize.query(`SELECT ${call}`, { transaction })),
};

async function main() {
  for (const [verb, argument] of process.argv.slice(2).map((command) => command.split(':'))) {
    await commands[verb](argument);
  }
  await sequelize.close();
}

main().catch((error) => {
  console.error((error.original ?? error).message);
  process.exitCode = 1;
});
