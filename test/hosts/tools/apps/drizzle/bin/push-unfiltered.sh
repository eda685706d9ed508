#!/bin/sh
# Pushes without the filter, and agrees to every loss: 0.31 takes --force, and 1.0 a hint a table.
set -- push --dialect sqlite --schema schema.js --url app.db --force
if drizzle-kit push --help | grep -q -e --hints; then
  set -- "$@" --hints "$(sqlite3 app.db "SELECT json_group_array(json_object(
    'type', 'confirm_data_loss', 'kind', 'table', 'entity', json_array('public', name)))
    FROM sqlite_schema WHERE type = 'table' AND name GLOB '_tombstone_*'")"
fi
exec drizzle-kit "$@"
