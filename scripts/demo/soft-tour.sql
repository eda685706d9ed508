-- Writes the tour of the soft strategy to tour.sql, after prepare.sql.
.once tour.sql
SELECT format('
-- The other strategy, soft, stamps a deleted row and leaves it in its table.
-- In a fresh copy, %d of %d tables now use it. Queries go through their _live tables.',
              (SELECT count(*) FROM demo_marked), (SELECT count(*) FROM demo_tables))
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
-- The _trash table shows the deleted rows, and which deletion took each.
SELECT _key, _deletion, _deleted_at FROM "%w_trash" ORDER BY _deletion DESC LIMIT 5;

-- The same call brings them back.
SELECT tombstone_undo_action();
SELECT count(*) AS live_rows FROM "%w_live";', name, name)
FROM demo_row;
