/* The record of children that a trashed parent left unlinked, so that its restore can link them
 * again. Each set_null relation has a table of them: the child's identity in k1..., or its trash
 * `entry` if that is not 0; the `parent`'s trash entry; and the values to put back, in v1... */
#ifndef TOMBSTONE_RULES_LINKS_H
#define TOMBSTONE_RULES_LINKS_H

#include "ext/rules/joins.h"

const char *links_name(const Writer *w, const Relation *relation);

bool is_link_column(const Relation *relation, const Column *column);

/* The child's columns of the relation. `row` may be NULL. */
const char *link_values(const Writer *w, const Relation *relation, const char *row);

/* "holder.v1, holder.v2"; `holder` may be NULL. */
const char *link_slots(const Writer *w, const Relation *relation, const char *holder);

/* A child without a key is also known by its other values, in case its rowid changes. */
const char *link_print(const Writer *w, const Relation *relation, const char *row);

/* One of those values. */
const char *value_print(Task *task, const Column *column, const char *row);

/* How a REAL shows in a print: its whole part, and 32 bits of its fraction. The arithmetic is
 * exact, whereas the digits of quote() differ between releases of SQLite. */
const char *real_print(Task *task, const char *real);

/* For the remove step: unlinks the children of parents that leave; and follows children that do. */
void write_unlinking(Text *body, const Writer *w, const Relation *relation);
void write_child_leaving(Text *body, const Writer *w, const Relation *relation);

/* For the row `old`: records its children, once it has been copied; and unlinks them. */
void write_row_links(Text *body, const Writer *w, const Relation *relation);
void write_row_unlinking(Text *body, const Writer *w, const Relation *relation);

/* Records the children of the row that has just been set aside in `copies`, in case REPLACE removes
 * it. Until then their `parent` is that copy's entry, negated. */
void write_links_aside(Text *body, const Writer *w, const Relation *relation, const char *copies);

/* For the restore step: before and after children come back from the trash; and after parents have.
 */
void write_child_returning(Text *body, const Writer *w, const Relation *relation);
void write_child_returned(Text *body, const Writer *w, const Relation *relation);
void write_relinking(Text *body, const Writer *w, const Relation *relation);

/* Within one table, an unlinked child may have come by its parent's unique value. So it is linked
 * again before that returns, and is no rival: the condition on `row` is " AND ...", or "". */
bool relinks_first(Task *task, const Relation *relation);
void write_early_relinking(Text *body, const Writer *w, const Table *table);
const char *and_stays_as_it_is(const Writer *w, const Table *table, const char *row);

/* For row triggers on the child's table or its trash. */
void write_child_updated(Text *body, const Writer *w, const Relation *relation, Place child);
void write_child_deleted(Text *body, const Writer *w, const Relation *relation);

#endif
