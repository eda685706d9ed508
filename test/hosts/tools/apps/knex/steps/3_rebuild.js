exports.up = (knex) =>
  knex.schema.alterTable('posts', (table) => table.text('body').notNullable().alter());

exports.down = (knex) => knex.schema.alterTable('posts', (table) => table.text('body').alter());
