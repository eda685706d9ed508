/* A table's unique constraints: guarding them against REPLACE, and finding what a restore would run
 * into. */
#ifndef TOMBSTONE_RULES_UNIQUE_H
#define TOMBSTONE_RULES_UNIQUE_H

#include "ext/rules/rules.h"

/* Whether restoring from the place can break a unique constraint. If so, a view lists the
 * conflicts of each running operation: (op, message). It is stored, so that an index's expressions
 * run with the schema's rights and not the caller's. */
bool can_clash(Task *task, Place place);
const char *clash_view_name(const Writer *w, Place place);
void add_clash_view(Rules *rules, const Writer *w, Place place);

/* The identity of a trash row, with the collations under which it is unique. */
const char *identity_index_terms(const Writer *w, const Table *table, const char *row);

/* REPLACE fires no trigger for the row that it destroys. So a BEFORE trigger notes each conflict
 * with a protected row in _tombstone_clashes. An ordinary conflict never gets as far as the AFTER
 * trigger; one that does was settled by REPLACE, and is refused there. */
void add_replace_guards(Rules *rules, const Writer *w, const Table *table);
void add_clash_rules(Rules *rules, const Writer *w);

/* The AFTER trigger's part. */
void write_replace_refusal(Text *body, const Writer *w, const Table *table, bool updating);

/* Marks the columns whose update can cause a conflict, in an array with one flag a column. */
void mark_unique_columns(Task *task, const Table *table, bool *columns);

/* "UPDATE OF ..." for those columns, and for the rowid by any of its names. */
const char *update_event(const Writer *w, const Table *table, const bool *columns);

#endif
