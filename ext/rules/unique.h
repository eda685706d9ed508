/* A table's unique constraints, and the rows that an incoming row would conflict with. */
#ifndef TOMBSTONE_RULES_UNIQUE_H
#define TOMBSTONE_RULES_UNIQUE_H

#include "ext/rules/incoming_row.h"

/* Its unique indexes and then, as NULL, its rowid. */
typedef struct Uniques {
  const Index **items;
  int count;
} Uniques;

Uniques uniques_of(Task *task, const Table *table);
bool is_in_unique(Task *task, const Shape *shape, const Column *column);
bool is_key(const Table *table, const Index *index);

/* What the row `new` of a BEFORE trigger may be in the index. An inserted rowid of -1 may be just
 * that, or stand for one that SQLite is yet to choose. Returns how many readings differ. */
int readings_of_new(const Writer *w, const Table *table, const Index *index, bool updating,
                    Incoming readings[2]);

/* "table o WHERE ..." for the rows that the incoming one conflicts with. */
const char *rivals(const Writer *w, const Table *table, Incoming incoming, const Index *index);

/* The same with bare columns, which SQLite compiles faster, for a query of that table alone. */
const char *bare_rivals(const Writer *w, const Table *table, Incoming incoming, const Index *index);

/* The incoming row's values in the index, as text. */
const char *print_of(const Writer *w, const Table *table, Incoming incoming, const Index *index);

/* The same as a list, each with the index's collation; and whether no other row may share them. */
const char *terms_in_index(const Writer *w, const Table *table, Incoming incoming,
                           const Index *index);
const char *takes_unique_value(const Writer *w, const Table *table, Incoming incoming,
                               const Index *index);

/* Marks the columns whose update can cause a conflict, in an array with one flag a column. */
void mark_unique_columns(Task *task, const Table *table, bool *columns);

/* "UPDATE OF ..." for the marked columns, and for the rowid by any of its names. */
const char *update_event(const Writer *w, const Table *table, const bool *columns);

#endif
