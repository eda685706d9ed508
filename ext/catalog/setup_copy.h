/* The copy of the set-up that travels with the schema, for when our tables are emptied or dropped.
 *
 * Each name trigger selects the format's number and its table's part, as JSON. While Tombstone is
 * suspended a rebuild may take that trigger away, so WHOLE_COPY then has all the parts. */
#ifndef TOMBSTONE_CATALOG_SETUP_COPY_H
#define TOMBSTONE_CATALOG_SETUP_COPY_H

#include "ext/catalog/catalog.h"

#define WHOLE_COPY "setup"

/* What such a trigger selects first. */
const char *copy_of_table(Task *task, const Catalog *catalog, const Table *table);
const char *copy_of_all(Task *task, const Catalog *catalog);

typedef struct SetupCopy {
  int format;        /* 0 if the schema has no copy */
  const char *parts; /* a JSON array, for the queries below to take as ?1 */
} SetupCopy;

SetupCopy copy_read(Task *task, const Schema *schema);

/* Like the rows of _tombstone_tables, but that `key` may be NULL. An id may come twice. */
extern const char copied_tables[];

#define COPIED_DEFAULTS "SELECT max(json_extract(value, '$.defaults')) FROM json_each(?1)"

/* The columns that a name trigger lists. */
Names names_in_trigger(Task *task, const char *sql);

#endif
