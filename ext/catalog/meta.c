#include "ext/catalog/meta.h"

const char *meta_restamp_field(Task *task, const char *schema, const char *id, const char *field) {
  return format(task,
                "(SELECT _r.value FROM %s_tombstone_meta _r"
                " WHERE _r.name = '~restamp ' || %s || ' %s')",
                schema, id, field);
}

const char *meta_store_restamps(Task *task, const char *id, const char *op, const char *previous,
                                const char *stamp, const char *reason, const char *rows) {
  return format(task,
                "INSERT OR REPLACE INTO main._tombstone_meta"
                " SELECT '~restamp ' || %s || ' ' || _f.column1, CASE _f.column1 WHEN 'op' THEN %s"
                " WHEN 'previous' THEN %s WHEN 'stamp' THEN %s ELSE %s END"
                " FROM (VALUES ('op'), ('previous'), ('stamp'), ('reason')) _f, %s",
                id, op, previous, stamp, reason, rows);
}

/* Keys are compared by value. The spelling only keeps names apart, which quote() would not do for
 * texts that differ after a NUL. */
const char *meta_key_row(Task *task, const char *table, const char *key, const char *op) {
  return format(task,
                "'~key ' || %s || ' ' || iif(typeof(%s) = 'text', 't' || hex(%s), quote(%s))"
                " || ' #' || %s, %s",
                table, key, key, key, op, key);
}
