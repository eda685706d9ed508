/* A cascade that plain SQL carries out row by row. The row that the statement names first lists its
 * descendants in _tombstone_pending. Each then joins its deletion when its own trigger fires. */
#ifndef TOMBSTONE_RULES_TRIGGERS_ROW_CASCADE_H
#define TOMBSTONE_RULES_TRIGGERS_ROW_CASCADE_H

#include "ext/rules/pending.h"

bool cascades_by_row(const Writer *w, const Relation *relation);
bool has_row_children(const Writer *w, const Table *table);
bool is_in_row_cascade(const Writer *w, const Table *table);

/* The steps that list the children of a table in the middle of such a cascade, if it is in one. */
void add_listing_steps(Rules *rules, const Writer *w, const Table *table);

/* These are for the triggers of the writer's own row, once that is in _tombstone_pending. */
void write_listing(Text *body, const Writer *w, const Table *table);

/* Refuses if any of `children`, to follow FROM, is left. */
void write_left_check(Text *body, const char *children, bool breaks_key);

/* Ends the operation, if the row has started one. `own` is a condition on _tombstone_pending. */
void write_row_closing(Text *body, const Writer *w, const Table *table, const char *own);

#endif
