// A Drizzle blog that knows nothing of Tombstone. project.sh describes the commands.
import { eq } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/better-sqlite3';
import { migrate } from 'drizzle-orm/better-sqlite3/migrator';
import { reset } from './drizzle-reset.js';
import { comments, posts } from './schema.js';

const db = drizzle('app.db');

const commands = {
  fill() {
    for (const title of ['One', 'Two', 'Three']) {
      const { id } = db.insert(posts).values({ title, body: `About ${title}` }).returning().get();
      const rows = ['First', 'Second'].map((text) => ({ post_id: id, text }));
      db.insert(comments).values(rows).run();
    }
  },
  upsert(title) {
    const id = db.select().from(posts).where(eq(posts.title, title)).get()?.id;
    const insert = db.insert(posts).values({ id, title, body: 'New' });
    const upsert = insert.onConflictDoUpdate({ target: posts.id, set: { body: 'Edited' } });
    console.log(upsert.returning().get().body);
  },
  delete: (id) => console.log(db.delete(posts).where(eq(posts.id, id)).returning().get().title),
  load: () => db.$client.loadExtension(process.env.EXTENSION),
  migrate: () => migrate(db, { migrationsFolder: 'drizzle' }),
  reset: () => reset(db),
};

for (const command of process.argv.slice(2)) {
  const [verb, argument] = command.split(':');
  commands[verb](argument);
}
