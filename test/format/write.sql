-- Fills a database with something in each stored table. See format.mk.
PRAGMA page_size = 1024;
CREATE TABLE users(id INTEGER PRIMARY KEY, email TEXT UNIQUE COLLATE NOCASE);
CREATE TABLE posts(id INTEGER PRIMARY KEY, author INT REFERENCES users ON DELETE CASCADE, body);
CREATE TABLE tags(post INT REFERENCES posts ON DELETE CASCADE, tag TEXT, PRIMARY KEY(post, tag))
  WITHOUT ROWID;
CREATE TABLE votes(post INT REFERENCES posts ON DELETE CASCADE, score REAL);
CREATE TABLE files(id INTEGER PRIMARY KEY, bytes BLOB);
CREATE TABLE avatars(id INTEGER PRIMARY KEY, file INT REFERENCES files ON DELETE SET NULL);
CREATE TABLE notes(id INTEGER PRIMARY KEY, kind TEXT, subject INT, removed INT NOT NULL DEFAULT 0);
INSERT INTO users VALUES (1, 'a@example.org'), (2, 'b@example.org');
INSERT INTO posts VALUES (10, 1, 'ten'), (11, 1, 11), (20, 2, x'20');
INSERT INTO tags VALUES (10, 'x'), (10, 'y'), (20, 'x');
INSERT INTO votes VALUES (10, 1.5), (10, 1.5), (11, -1), (20, 2);
INSERT INTO files VALUES (5, x'00ff'), (6, NULL);
INSERT INTO avatars VALUES (1, 5), (2, 6);
INSERT INTO notes VALUES (1, 'post', 10, 0), (2, 'user', 10, 0), (3, 'post', 20, 1700000000);

SELECT tombstone_enable('users', '{"cascade": true, "unique": "live"}');
SELECT tombstone_enable('posts', '{"cascade": true}');
SELECT tombstone_enable('votes');
SELECT tombstone_enable('tags', '{"strategy": "trash", "trash_table": "bin"}');
SELECT tombstone_enable('files', '{"strategy": "trash"}');
SELECT tombstone_enable('notes', '{"column": "removed", "format": "unix", "live": 0}');
SELECT tombstone_relate('notes', 'subject', 'posts', '{"on_delete": "cascade", "match": {"kind": "post"}}');

SELECT tombstone_delete('posts', 11, '{"reason": "spam", "actor": "moderator"}');
SELECT tombstone_delete('users', 1);
SELECT tombstone_delete('files', 5);
SELECT tombstone_delete('posts', 11, '{"restamp": true}');
SELECT tombstone_delete('posts', 20, '{"strategy": "trash"}');
VACUUM;
