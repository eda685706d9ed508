/* What makes a step refuse.
 *
 * RAISE takes only a literal, so a stored check can name tables but not rows. When one fails under
 * a function of ours, the same check is run again as a query, for a message that names them. */
#ifndef TOMBSTONE_RULES_CHECKS_H
#define TOMBSTONE_RULES_CHECKS_H

#include "ext/rules/steps.h"

typedef struct Check {
  const char *rows;    /* what follows FROM; any row is a reason to refuse */
  const char *message; /* what is raised */
  const char *detail;  /* an expression over the rows, for the fuller message */
  bool native;         /* SQLite raises the message itself, so the check is not stored */
} Check;

typedef struct Checks {
  Check *items;
  int count;
} Checks;

void checks_add(Task *task, Checks *checks, Check check);

void add_delete_checks(Checks *checks, const Writer *w, const Table *table, Verb verb);
void add_parent_checks(Checks *checks, const Writer *w, Place place);
void add_clash_checks(Checks *checks, const Writer *w, Place place);
void add_key_check(Checks *checks, const Writer *w, const Table *table); /* of its trash */

/* Every check of a group's STEP_APPLY. */
Checks step_checks(const Writer *w, Tables group, Verb verb);

void write_checks(Text *body, Checks checks);

/* Whether a reused rowid can be replaced by a new one: not where it is also a foreign key. */
bool can_renumber(const Table *table);

/* The rowid of a trash row, as a column of `row`. */
const char *trash_rowid(const Writer *w, const Table *table, const char *row);

/* Whether the returning trash row c, with its work row w, cannot have its rowid back. */
const char *rowid_is_taken(const Writer *w, const Table *table);

#endif
