CREATE TABLE posts(id INTEGER PRIMARY KEY);
INSERT INTO posts VALUES (1);
SELECT tombstone_enable('posts');
DELETE FROM posts_live;
CREATE TABLE seen AS SELECT count(*) AS deleted FROM posts_trash;
SELECT tombstone_undo();
SELECT 'deleted ' || deleted || ', live ' || (SELECT count(*) FROM posts_live) AS outcome FROM seen;
