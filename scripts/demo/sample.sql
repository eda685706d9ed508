-- A small blog: two posts, and comments that belong to them.
PRAGMA foreign_keys = ON;
CREATE TABLE posts(id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT);
CREATE TABLE comments(id INTEGER PRIMARY KEY AUTOINCREMENT, post INT REFERENCES posts ON DELETE CASCADE, body TEXT);
INSERT INTO posts VALUES (1, 'Hello, world'), (2, 'Second thoughts');
INSERT INTO comments VALUES (1, 1, 'Welcome!'), (2, 1, 'Buy my pills'), (3, 1, 'Well said'), (4, 2, 'Agreed');

-- Give every table a trash. No column is added, and no query has to change.
SELECT tombstone_enable_all('{"strategy": "trash"}');

-- Now be a program that has never heard of Tombstone: a new connection, without the extension.
.open demo.db

-- It removes the spam, on purpose. Then it forgets a WHERE.
DELETE FROM comments WHERE id = 2;
DELETE FROM posts;
SELECT (SELECT count(*) FROM posts) AS posts, (SELECT count(*) FROM comments) AS comments;

-- The file has kept the rows, and lists each statement as one action.
SELECT id, at, row_count FROM tombstone_actions;

-- One call brings back all that the last action took. The spam stays deleted.
.load ./tombstone
SELECT tombstone_undo_action();
SELECT title, body FROM posts JOIN comments ON post = posts.id;

-- Only deletes are undone, not UPDATEs. And the trash is in the same file, so it is no backup.

-- The other strategy, soft, stamps a deleted row and leaves it in its table.
SELECT tombstone_enable_all('{"strategy": "soft", "cascade": true}');

-- A plain DELETE is now refused.
DELETE FROM posts WHERE id = 1;
SELECT tombstone_last_denial();

-- What would deleting the first post take? A dry run changes nothing.
SELECT tombstone_delete('posts', 1, '{"dry_run": true}');

-- Deletes and queries go through the _live tables.
DELETE FROM posts_live WHERE id = 1;
SELECT title, body FROM posts_live JOIN comments_live ON post = posts_live.id;

-- The _trash tables show the deleted rows, and which deletion took each.
SELECT body, _deletion, _deleted_at FROM comments_trash;

-- The same call brings them back.
SELECT tombstone_undo_action();
SELECT title, body FROM posts_live JOIN comments_live ON post = posts_live.id;
