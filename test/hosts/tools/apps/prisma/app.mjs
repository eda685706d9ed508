// A Prisma blog that knows nothing of Tombstone. project.sh describes the commands.
import { PrismaBetterSQLite3 } from '@prisma/adapter-better-sqlite3';
import { PrismaClient } from './client/index.js';
import { reset } from './prisma-reset.mjs';

const prisma = new PrismaClient({ adapter: new PrismaBetterSQLite3({ url: 'file:app.db' }) });

const commands = {
  async fill() {
    for (const title of ['One', 'Two', 'Three']) {
      const comments = { create: [{ text: 'First' }, { text: 'Second' }] };
      await prisma.posts.create({ data: { title, body: `About ${title}`, comments } });
    }
  },
  async upsert(title) {
    const change = { create: { title, body: 'New' }, update: { body: 'Edited' } };
    console.log((await prisma.posts.upsert({ where: { title }, ...change })).body);
  },
  async delete(id) {
    console.log((await prisma.posts.delete({ where: { id: Number(id) } })).title);
  },
  reset: () => reset(prisma),
};

for (const command of process.argv.slice(2)) {
  const [verb, argument] = command.split(':');
  await commands[verb](argument);
}
await prisma.$disconnect();
