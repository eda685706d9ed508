-- Marks a scratch copy of any database with the strategy :strategy, and picks a row for the tour.
-- Each step writes the SQL of the next, since the tables' names are not known beforehand.
.mode list
.headers off
PRAGMA foreign_keys = ON;

CREATE TEMP VIEW demo_tables AS
SELECT name FROM pragma_table_list
WHERE schema = 'main' AND type = 'table' AND name NOT GLOB 'sqlite_*'
  AND name NOT GLOB 'tombstone_*' AND name NOT GLOB '_tombstone_*';

-- One table at a time, so that a table that cannot be marked is only left out.
.once step.sql
SELECT format('SELECT tombstone_enable(%Q, %Q);',
              name, json_object('strategy', :strategy, 'cascade', json('true')))
FROM demo_tables;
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

-- A tour deletes from the table that most others refer to. It shows a statement on one line,
-- so the table's name and the row's key must fit on one.
.once step.sql
SELECT format('CREATE TEMP TABLE demo_row AS SELECT %Q AS name, quote(_key) AS key'
              || ' FROM "%w_live" WHERE NOT instr(quote(_key), char(10)) LIMIT 1;', name, name)
FROM demo_marked
WHERE live_rows > 0 AND NOT instr(name, char(10))
ORDER BY (SELECT count(*) FROM demo_keys WHERE parent = name) DESC, live_rows DESC, name
LIMIT 1;
.read step.sql
