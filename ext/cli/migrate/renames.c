#include "ext/cli/migrate/renames.h"

#include "ext/cli/base/memory.h"
#include "ext/cli/base/query.h"

/* Each table that is gone, with each that is new; first those that share a trash of their own. */
#define CANDIDATES                                                                                                                                  \
  "WITH old AS MATERIALIZED (SELECT value ->> 'name' AS name, value ->> 'trash_table' AS trash, value ->> 'live_rows' AS live FROM json_each(?1))," \
  " new AS MATERIALIZED (SELECT value ->> 'name' AS name, value ->> 'trash_table' AS trash FROM json_each(?2))"                                     \
  " SELECT old.name, new.name, ifnull(old.trash = new.trash AND old.trash GLOB '_tombstone_*', 0) AS has_trash FROM old, new"                       \
  " WHERE old.name COLLATE NOCASE NOT IN (SELECT name FROM sqlite_schema WHERE type = 'table')"                                                     \
  " AND new.name COLLATE NOCASE NOT IN (SELECT name FROM old) ORDER BY has_trash DESC, old.live DESC"

/* A rename keeps the columns in their places, and a rebuild keeps most of their names. */
static const char *shared_columns(Run *run, const char *old, const char *new, const char *side) {
  return query(
      run,
      format(
          "WITH old AS (SELECT cid, name FROM pragma_table_info(?1, 'copy')),"
          " new AS (SELECT cid, name FROM pragma_table_info(?2, 'main'))"
          " SELECT iif(count(*) * 2 > (SELECT count(*) FROM old), group_concat(printf('\"%%w\" COLLATE BINARY', name)), NULL)"
          " FROM (SELECT %s.name FROM old JOIN new ON old.name = new.name COLLATE NOCASE"
          " OR (old.cid = new.cid AND old.name COLLATE NOCASE NOT IN (SELECT name FROM new)"
          " AND new.name COLLATE NOCASE NOT IN (SELECT name FROM old)) ORDER BY old.cid)",
          side),
      WITH(old, new));
}

/* The authorizer goes, since under `strict` it would refuse these reads. */
static void attach_copy(Run *run, const char *copy) {
  query_check(run, run->db, sqlite3_set_authorizer(run->db, NULL, NULL));
  query(run, "ATTACH ?1 AS copy", WITH(copy));
  recover(run);
}

/* Any doubt, such as a copy that is gone, is a no. */
static bool has_rows_of(Run *run, const char *old, const char *new) {
  if (failed(run)) return false;
  const char *old_columns = shared_columns(run, old, new, "old");
  const char *new_columns = shared_columns(run, old, new, "new");
  const char *sql = format(
      "SELECT EXISTS (SELECT 1 FROM copy.\"%w\") AND NOT EXISTS"
      " (SELECT %s FROM copy.\"%w\" EXCEPT SELECT %s FROM main.\"%w\")",
      old, old_columns, old, new_columns, new);
  bool has_all = old_columns && query_number(run, sql, NO_PARAMETERS);
  recover(run);
  return has_all;
}

const char *find_renames(Run *run, const Note *note, const char *census) {
  const char *renames = "[]";
  if (query(run, CANDIDATES, WITH(note->census, census))) attach_copy(run, note->copy);
  sqlite3_stmt *pairs = query_open(run, CANDIDATES, WITH(note->census, census));
  while (query_next(run, pairs)) {
    const char *old = query_column(pairs, 0);
    const char *new = query_column(pairs, 1);
    if (query(run, "SELECT 1 FROM json_each(?1) WHERE value ->> 0 = ?2 OR value ->> 1 = ?3",
              WITH(renames, old, new)))
      continue;
    if (sqlite3_column_int(pairs, 2) || has_rows_of(run, old, new))
      renames =
          query(run, "SELECT json_insert(?1, '$[#]', json_array(?2, ?3))", WITH(renames, old, new));
  }
  return query(run, "SELECT json_group_object(value ->> 0, value ->> 1) FROM json_each(?1)",
               WITH(renames));
}
