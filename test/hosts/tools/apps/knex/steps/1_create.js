exports.up = (knex) =>
  knex.schema
    .createTable('posts', (table) => {
      table.increments();
      table.text('title').notNullable().unique();
      table.text('body');
    })
    .createTable('comments', (table) => {
      table.increments();
      table.integer('post_id').notNullable().references('posts.id').onDelete('CASCADE');
      table.text('text').notNullable();
    });

exports.down = (knex) => knex.schema.dropTable('comments').dropTable('posts');
