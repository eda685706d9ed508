-- A small blog: two posts, and comments that belong to them.
CREATE TABLE posts(id INTEGER PRIMARY KEY, title TEXT);
CREATE TABLE comments(id INTEGER PRIMARY KEY, post INT REFERENCES posts ON DELETE CASCADE, body TEXT);
INSERT INTO posts VALUES (1, 'Hello, world'), (2, 'Second thoughts');
INSERT INTO comments VALUES (1, 1, 'Welcome!'), (2, 1, 'Buy my pills'), (3, 1, 'Well said'), (4, 2, 'Agreed');

-- Mark both tables. Deleting a post will take its comments along.
SELECT tombstone_enable('comments');
SELECT tombstone_enable('posts', '{"cascade": true}');

-- A plain DELETE is now refused.
DELETE FROM posts WHERE id = 1;
SELECT tombstone_last_denial();

-- Deletes go through the _live table. Remove the spam.
DELETE FROM comments_live WHERE id = 2;

-- What would deleting the first post take? A dry run changes nothing.
SELECT tombstone_delete('posts', 1, '{"dry_run": true}');

-- Delete it. Its comments go too.
DELETE FROM posts_live WHERE id = 1;
SELECT title, body FROM posts_live JOIN comments_live ON post = posts_live.id;

-- Nothing is lost. The trash knows which deletion took each row.
SELECT body, _deletion, _deleted_at FROM comments_trash;

-- Undo brings back exactly what the last deletion took. The spam stays deleted.
SELECT tombstone_undo();
SELECT title, body FROM posts_live JOIN comments_live ON post = posts_live.id;
