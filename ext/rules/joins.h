/* Following a relation between a parent p and a child c, by a foreign key's own rules: the parent's
 * affinity and collation decide what is equal.
 *
 * A key can be reused once its row is in the trash, so a trashed child also has a link column for
 * each relation. It names the deletion that moved the child's parent to the trash. A negative link
 * says that the parent is in its table, and LINK_GONE that it no longer exists. A link is older
 * than the child's own move only if the parent left first, as it can under a deferred or unenforced
 * key, or in one statement or trigger. During a restore a link may name a parent that has just
 * returned, so the steps look for that row rather than go by the sign. */
#ifndef TOMBSTONE_RULES_JOINS_H
#define TOMBSTONE_RULES_JOINS_H

#include "ext/rules/rows.h"

enum { LINK_GONE = 0, LINK_TO_TABLE = -1, LINK_NONE = -2 /* it had no parent when it left */ };

const char *link_column(const Writer *w, const Relation *relation);

/* Rows of the parent's trash never have children in the child's table. */
static inline bool can_join(Place parent, Place child) {
  return !parent.trash || child.trash;
}

/* Whether a trashed parent keeps in the trash rows that others carried there, but takes none. */
static inline bool keeps_carried_rows(const Relation *relation) {
  return (relation->action == ACTION_RESTRICT || relation->action == ACTION_NOTHING) &&
         relation->parent->trash && relation->child->trash && has_stamp(relation->child);
}

/* The condition for finding c, given `parent_row`; and for finding p, given `child_row`. */
const char *child_of(const Writer *w, const Relation *relation, Place parent, Place child,
                     const char *parent_row);
const char *parent_of(const Writer *w, const Relation *relation, Place parent, Place child,
                      const char *child_row);

/* The same by values alone, for a row of any alias. */
const char *parent_by_key(const Writer *w, const Relation *relation, Place parent,
                          const char *parent_row, const char *child_row);

/* "table p WHERE ...", to follow FROM: the same, and the parents of `new`. The columns are bare,
 * which SQLite compiles faster; the alias hides a table that is named like the row. */
const char *parents_by_key(const Writer *w, const Relation *relation, Place parent,
                           const char *child_row);
const char *parents_of_new(const Writer *w, const Relation *relation, Place parent);

/* " CROSS JOIN table c ON ...", and the same for p. */
const char *join_child(const Writer *w, const Relation *relation, Place parent, Place child);
const char *join_parent(const Writer *w, const Relation *relation, Place parent, Place child);

/* Whether the row refers to a parent at all. */
const char *refers_to_parent(const Writer *w, const Relation *relation, Place child,
                             const char *row);

/* Whether c, in its table, or else the writer's own row, refers to a parent that the parent's table
 * lacks. */
const char *lacks_parent(const Writer *w, const Relation *relation);

/* Where no foreign key is enforced, a parent can go to the trash and leave c behind, deleted in
 * place. This is the condition that p, a row of the trash with c's key, is that parent: the first
 * to go there after c was deleted, or else the last. */
const char *left_child_behind(const Writer *w, const Relation *relation);

/* The link of c, with its work row w, as it goes to the trash. */
const char *first_link(const Writer *w, const Relation *relation);

/* The same for the writer's own row, which records no `dangling` beside it. */
const char *row_link(const Writer *w, const Relation *relation);

/* Whether the trashed row c cannot return while its trashed parent stays. It can if it was live
 * without that parent, and no stranger has the key. */
const char *needs_trashed_parent(const Writer *w, const Relation *relation);

/* Whether c, with its work row w, lacks a parent of any relation. */
const char *is_dangling(const Writer *w, const Table *table);

/* The terms of an index that serves child_of, or parent_of in the trash. */
const char *child_index_terms(const Writer *w, const Relation *relation, Place child);
const char *parent_index_terms(const Writer *w, const Relation *relation);

/* Whether one of the user's indexes serves child_of; and whether we may add one if not. */
bool child_is_indexed(const Relation *relation);
bool may_index_child(const Relation *relation);

/* Whether no index at all can serve SQLite's own check of the foreign key. */
bool defeats_native_index(const Relation *relation);

/* The condition for finding a child by values alone; and a trashed one in a row trigger's UPDATE of
 * its table.
 */
const char *child_by_key(const Writer *w, const Relation *relation, Place child,
                         const char *parent_row, const char *child_row);
const char *trashed_child_of(const Writer *w, const Relation *relation, Place parent,
                             const char *parent_row);

/* The condition for finding the children of `row` in an UPDATE or DELETE of their table. */
const char *children_of(const Writer *w, const Relation *relation, const char *row);

/* Whether SQLite's own check may convert the parent's key before an AFTER trigger sees it. */
bool may_convert_parent_key(const Relation *relation);

/* Whether a unique index has a condition, an expression or a generated column. */
bool has_unique_expression(const Table *table);

#endif
