/* The rows that a plain statement is changing one by one.
 *
 * A row trigger adds its row to _tombstone_pending, and takes it out when it has changed. That
 * table's own triggers do what is the same for every table: they check the schema, write the log
 * entry and send the events. A row that is left there, by a user's RAISE(IGNORE) or RAISE(FAIL),
 * tells the extension what to repair. */
#ifndef TOMBSTONE_RULES_PENDING_H
#define TOMBSTONE_RULES_PENDING_H

#include "ext/rules/rule.h"

#define NEXT_LOG_ID "(SELECT ifnull(max(id), 0) + 1 FROM _tombstone_log)"

/* The bracketed part of its CREATE TABLE. */
const char *pending_definition(Task *task, const Catalog *catalog);

void add_pending_rules(Rules *rules, const Writer *w);

/* The columns and values of a row of _tombstone_pending. One whose `stamp` is NULL is restored. */
typedef struct Pending {
  Text names, values;
} Pending;

/* `op` is its log entry. */
Pending pending_row(const Writer *w, Place place, const char *row, const char *op);
void pending_add(Pending *pending, const char *name, const char *value);

/* The row is then left out if the schema has changed; or only if the table has a new child. */
void pending_check_schema(Pending *pending, const Writer *w, const Table *table);
void pending_check_children(Pending *pending, const Writer *w, const Table *table);

void write_pending(Text *body, const Pending *pending);

/* The id of the row that the previous statement has added. It refuses if that was left out. */
const char *just_pending(const Writer *w, const Table *table);

/* The condition that a row of _tombstone_pending stands for the writer's own row. */
const char *is_pending_row(const Writer *w, Place place);

/* The same, and it was added in this millisecond. One that an earlier statement has left counts
 * too, and then the row only joins that statement's deletion. */
const char *is_fresh_pending_row(const Writer *w, Place place);

/* The same, with an alias for _tombstone_pending. */
const char *is_listed_row(const Writer *w, Place place, const char *alias);

/* The id of that row, which a cascade may have added. It `refuses` if there is none. */
const char *own_pending(const Writer *w, Place place, bool refuses);

#endif
