-- A blog kept by woodland animals. All of it is made up.
CREATE TABLE authors(id INTEGER PRIMARY KEY, name TEXT NOT NULL, email TEXT NOT NULL UNIQUE);
CREATE TABLE posts(
  id INTEGER PRIMARY KEY,
  title TEXT NOT NULL,
  author_id INTEGER NOT NULL REFERENCES authors ON DELETE CASCADE,
  published TEXT
);
CREATE TABLE comments(
  id INTEGER PRIMARY KEY,
  body TEXT NOT NULL,
  post_id INTEGER NOT NULL REFERENCES posts ON DELETE CASCADE,
  reply_to INTEGER REFERENCES comments ON DELETE CASCADE
);
CREATE TABLE reactions(
  id INTEGER PRIMARY KEY,
  kind TEXT NOT NULL,
  comment_id INTEGER NOT NULL REFERENCES comments ON DELETE CASCADE
);
CREATE TABLE tags(name TEXT PRIMARY KEY);
CREATE TABLE post_tags(
  post_id INTEGER REFERENCES posts ON DELETE CASCADE,
  tag TEXT REFERENCES tags ON DELETE CASCADE,
  PRIMARY KEY (post_id, tag)
);
CREATE TABLE invoices(
  id INTEGER PRIMARY KEY,
  acorns INTEGER NOT NULL,
  author_id INTEGER NOT NULL REFERENCES authors ON DELETE RESTRICT
);

INSERT INTO authors(name, email)
SELECT column1, lower(column1) || '@example.com'
FROM (VALUES ('Badger'), ('Heron'), ('Otter'), ('Wren'), ('Dormouse'));

INSERT INTO posts(title, author_id, published) VALUES
  ('Digging a second entrance', 1, '2026-01-12'),
  ('On standing very still', 2, '2026-01-26'),
  ('Ten pebbles, ranked', 3, '2026-02-09'),
  ('Small bird, loud opinions', 4, '2026-02-23'),
  ('What I missed while asleep', 5, '2026-04-06'),
  ('A defence of earthworms', 1, '2026-04-20'),
  ('The mudslide is open again', 3, '2026-05-04'),
  ('Moss as a building material', 4, '2026-05-18'),
  ('Fish I have nearly caught', 2, '2026-06-01'),
  ('Autumn plans (draft)', 1, NULL);

INSERT INTO tags VALUES ('homes'), ('food'), ('river'), ('opinion');
INSERT INTO post_tags VALUES
  (1, 'homes'), (1, 'opinion'), (2, 'river'), (3, 'river'), (3, 'opinion'), (4, 'opinion'),
  (6, 'food'), (6, 'opinion'), (7, 'river'), (8, 'homes'), (9, 'food'), (9, 'river');

INSERT INTO comments(body, post_id, reply_to) VALUES
  ('Does it let the rain in?', 1, NULL),
  ('Only when it rains.', 1, 1),
  ('Try a leaf.', 1, 2),
  ('CHEAP ACORNS, no questions asked', 1, NULL),
  ('It came up in my kitchen.', 1, NULL),
  ('I mistook you for a post.', 2, NULL),
  ('That is the idea.', 2, 6),
  ('Number four was robbed.', 3, NULL),
  ('Number four knows what it did.', 3, 8),
  ('We can all hear you.', 4, NULL),
  ('Mostly winter.', 5, NULL),
  ('Seconded.', 6, NULL),
  ('The worms were not consulted.', 6, NULL),
  ('Is there a height limit?', 7, NULL),
  ('Warm, but it keeps growing.', 8, NULL),
  ('Better luck next time. A fish', 9, NULL);

INSERT INTO reactions(kind, comment_id)
SELECT column1, id FROM comments, (VALUES ('like', 1), ('laugh', 2), ('hoot', 3))
WHERE id % column2 = 0 AND id <> 4;

INSERT INTO invoices(acorns, author_id) VALUES (40, 2), (25, 2), (12, 5);

SELECT tombstone_enable('reactions', '{"strategy": "trash"}');
SELECT tombstone_enable_all('{"cascade": true}');

-- Deleted on its own, so undoing the deletion of its post will not bring it back.
SELECT tombstone_delete('comments', 4, '{"reason": "spam", "actor": "Badger"}');
