/* What a row will hold once it is in its table, and what the table's own expressions make of that.
 * Outside a stored rule, such SQL needs add_rights_check first. */
#ifndef TOMBSTONE_RULES_INCOMING_ROW_H
#define TOMBSTONE_RULES_INCOMING_ROW_H

#include "ext/rules/rows.h"

typedef struct Incoming {
  const char *row;
  const char *stamp;   /* what its tombstone column will hold, or NULL if what it does */
  bool written;        /* by the user, so REPLACE may put a default in the place of NULL */
  bool may_lack_rowid; /* a rowid of -1 stands for one that SQLite is yet to choose */
} Incoming;

const char *incoming_value(const Writer *w, const Table *table, Incoming incoming,
                           const Column *column);

/* `expression` is that of an index or a generated column. */
const char *incoming_expression(const Writer *w, const Table *table, Incoming incoming,
                                const char *expression);

typedef struct Columns {
  const Column **items;
  int count;
} Columns;

/* Each comes after those that it is made from. */
Columns generated_columns(Task *task, const Shape *shape);

/* Whether it can be written into a rule. Before SQLite 3.46 the parser's stack is small. */
bool formula_fits(const Column *column);

/* For each of `generated` that is marked, marks what it is made from. There is a flag a column. */
void mark_sources(Task *task, const Shape *shape, Columns generated, bool *marks);

#endif
