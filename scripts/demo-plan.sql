-- Prepares a scratch copy of any database for the demo, and writes the tour for it to tour.sql.
-- Each step writes the SQL of the next, since the tables' names are not known beforehand.
.mode list
.headers off

CREATE TEMP VIEW demo_tables AS
SELECT name FROM pragma_table_list
WHERE schema = 'main' AND type = 'table' AND name NOT GLOB 'sqlite_*'
  AND name NOT GLOB 'tombstone_*' AND name NOT GLOB '_tombstone_*';

-- One table at a time, so that a table that cannot be marked is only left out.
.once step.sql
SELECT format('SELECT tombstone_enable(%Q, ''{"cascade": true}'');', name) FROM demo_tables;
.read step.sql

CREATE TEMP TABLE demo_marked AS
SELECT name, live_rows FROM tombstone_tables WHERE name COLLATE NOCASE IN demo_tables;

SELECT tombstone_default('bypass', (
  SELECT json_group_array(name) FROM demo_tables
  WHERE name COLLATE NOCASE NOT IN (SELECT name FROM demo_marked)));

-- Most schemas leave their foreign keys at NO ACTION, which would show no cascade.
CREATE TEMP TABLE demo_keys AS
SELECT child, parent, json_group_array("from") AS columns
FROM (SELECT child.name AS child, parent.name AS parent, key.id, key."from"
      FROM demo_marked AS child, pragma_foreign_key_list(child.name) AS key
      JOIN demo_marked AS parent ON parent.name = key."table" COLLATE NOCASE
      ORDER BY child.name, key.id, key.seq)
GROUP BY child, id;

.once step.sql
SELECT format('SELECT tombstone_relate(%Q, %Q, %Q, ''{"on_delete": "cascade"}'');',
              child, columns, parent)
FROM demo_keys;
.read step.sql

-- The tour deletes the first row of the table that most others refer to. It shows a statement on
-- one line, so the table's name and the row's key must fit on one.
.once step.sql
SELECT format('CREATE TEMP TABLE demo_row AS SELECT %Q AS name, quote(_key) AS key'
              || ' FROM "%w_live" WHERE NOT instr(quote(_key), char(10)) LIMIT 1;', name, name)
FROM demo_marked
WHERE live_rows > 0 AND NOT instr(name, char(10))
ORDER BY (SELECT count(*) FROM demo_keys WHERE parent = name) DESC, live_rows DESC, name
LIMIT 1;
.read step.sql

.once tour.sql
SELECT format('-- In the copy, %d of %d tables are now marked, and their %d foreign keys cascade.',
              (SELECT count(*) FROM demo_marked), (SELECT count(*) FROM demo_tables),
              (SELECT count(*) FROM demo_keys))
  || format('
SELECT count(*) AS live_rows FROM "%w_live";

-- A plain DELETE is now refused.
DELETE FROM "%w";
SELECT tombstone_last_denial();
', name, name)
  || format('
-- What would deleting one row take? A dry run changes nothing.
SELECT tombstone_delete(%Q, %s, ''{"dry_run": true}'');

-- Delete it, with all that depends on it.
SELECT tombstone_delete(%Q, %s);
', name, key, name, key)
  || format('
-- Nothing is lost. It is in the trash.
SELECT _key, _deletion, _deleted_at FROM "%w_trash" ORDER BY _deletion DESC LIMIT 5;

-- Undo brings back exactly what the deletion took.
SELECT tombstone_undo();
SELECT count(*) AS live_rows FROM "%w_live";', name, name)
FROM demo_row;
