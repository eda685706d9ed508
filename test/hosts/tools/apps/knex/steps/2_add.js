exports.up = (knex) =>
  knex.schema.alterTable('posts', (table) => table.integer('stars').defaultTo(3));

exports.down = (knex) => knex.schema.alterTable('posts', (table) => table.dropColumn('stars'));
