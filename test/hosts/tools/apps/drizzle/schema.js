// The blog's tables as of the environment's STEP.
import { integer, sqliteTable, text } from 'drizzle-orm/sqlite-core';

const step = Number(process.env.STEP);

export const posts = sqliteTable('posts', {
  id: integer().primaryKey({ autoIncrement: true }),
  // Not unique: drizzle-kit 0.31 creates an index twice when it pushes a rebuild, and fails.
  title: text().notNull(),
  body: step >= 3 ? text().notNull() : text(),
  ...(step >= 2 && { stars: integer().default(3) }),
});

export const comments = sqliteTable('comments', {
  id: integer().primaryKey({ autoIncrement: true }),
  post_id: integer()
    .notNull()
    .references(() => posts.id, { onDelete: 'cascade' }),
  text: text().notNull(),
});
