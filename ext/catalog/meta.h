/* The rows of _tombstone_meta besides its settings. They need no table of their own, which the
 * shell would list in every file, or which a call would have to create as it ran.
 *
 *   relation ID          its JSON
 *   ~restamp ID FIELD    one of op, previous, stamp and reason
 *   ~restamps            the last such ID
 *   ~rows TABLE          how many it had when Tombstone was suspended
 *   ~rows TABLE COLUMN   whether that column of a foreign key had a value then
 *   ~later NUMBER        a call that waits for the sync
 *   ~key TABLE KEY #OP   a key for which the log entry OP gave a reason
 *
 * Names with a tilde grow with the history. They sort last, so that loading can stop short. */
#ifndef TOMBSTONE_CATALOG_META_H
#define TOMBSTONE_CATALOG_META_H

#include "ext/base/task.h"

#define SET_UP_ROWS "main._tombstone_meta WHERE name < '~'"
#define RELATION_ROWS "main._tombstone_meta WHERE name GLOB 'relation *'"
#define RESTAMP_ROWS "main._tombstone_meta WHERE name GLOB '~restamp *'"
#define COUNT_ROWS "main._tombstone_meta WHERE name GLOB '~rows *'"
#define DEFERRED_ROWS "main._tombstone_meta WHERE name GLOB '~later *'"
#define KEY_ROWS "main._tombstone_meta WHERE name GLOB '~key *'"

/* The numbers in a row's name. ROW_ID serves relations and restamps. */
#define ROW_ID "(substr(name, 10) + 0)"
#define KEY_TABLE "(substr(name, 6) + 0)"
#define KEY_OP "(substr(name, instr(name, '#') + 1) + 0)"

/* One row for each restamp, whose value is its log entry. */
#define RESTAMP_OPS "main._tombstone_meta WHERE name GLOB '~restamp * op'"
#define LAST_RESTAMP "(SELECT value FROM main._tombstone_meta WHERE name = '~restamps')"

/* The relations of a file of format 1, as rows of this one. */
#define FORMAT_1_RELATIONS                                                                         \
  "(SELECT 'relation ' || id AS name, json_set(definition, '$.child', child, '$.parent', parent)"  \
  " AS value FROM main._tombstone_relations)"

/* The id and definition of each relation in the schema's copy of the set-up, whose parts are ?1. */
#define COPIED_RELATIONS                                                                           \
  "SELECT DISTINCT r.key + 0, json_set(r.value, '$.child', json_extract(t.value, '$.id'))"         \
  " FROM json_each(?1) t, json_each(t.value, '$.relations') r ORDER BY 1"

/* These take and return SQL. */

/* One field of a restamp, or NULL. `schema` is "main." or empty. */
const char *meta_restamp_field(Task *task, const char *schema, const char *id, const char *field);

/* The statement that stores a restamp for each row of `rows`: a FROM clause, less that word. */
const char *meta_store_restamps(Task *task, const char *id, const char *op, const char *previous,
                                const char *stamp, const char *reason, const char *rows);

/* The name and value of a key's row, as two result columns. */
const char *meta_key_row(Task *task, const char *table, const char *key, const char *op);

#endif
