-- Writes the tour of the trash strategy to tour.sql, after prepare.sql.
.once tour.sql
SELECT format('
-- In the copy, %d of %d tables now have a trash, and their %d foreign keys cascade.',
              (SELECT count(*) FROM demo_marked), (SELECT count(*) FROM demo_tables),
              (SELECT count(*) FROM demo_keys))
  || format('
-- Be a program that has never heard of Tombstone: a new connection, without the extension.
.open demo.db
SELECT count(*) AS rows FROM "%w";

-- It forgets a WHERE.
DELETE FROM "%w";
SELECT count(*) AS rows FROM "%w";
', name, name, name)
  || format('
-- The file has kept the rows, and lists the statement as one action.
SELECT id, at, row_count FROM tombstone_actions ORDER BY id DESC LIMIT 1;

-- One call brings back all that it took.
.load ./tombstone
SELECT tombstone_undo_action();
SELECT count(*) AS rows FROM "%w";

-- Only deletes are undone, not UPDATEs. And the trash is in the same file, so it is no backup.', name)
FROM demo_row;
