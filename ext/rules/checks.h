/* What makes a step refuse. RAISE takes only a literal, so a stored check can name tables but not
 * rows. The extension runs the same check as a query, for a message that names them. */
#ifndef TOMBSTONE_RULES_CHECKS_H
#define TOMBSTONE_RULES_CHECKS_H

#include "ext/rules/steps/step_parts.h"

typedef struct Check {
  const char *rows;    /* what follows FROM; any row is a reason to refuse */
  const char *message; /* what is raised */
  const char *detail;  /* an expression over the rows, for the fuller message; or NULL */
  bool native;         /* SQLite raises the message itself, and the check only explains it */
  bool is_conflict;    /* a key or a unique value is taken */
} Check;

typedef struct Checks {
  Check *items;
  int count;
} Checks;

void checks_add(Task *task, Checks *checks, Check check);

/* For the extension, each is a query for the message and is_conflict. */
void write_checks(Text *body, const Writer *w, Checks checks);

void add_delete_checks(Checks *checks, const Writer *w, const Table *table, Verb verb);

/* Those that add_delete_checks leaves to the AFTER DELETE trigger of the writer's own row. */
void add_late_restrict_checks(Checks *checks, const Writer *w, const Table *table);

/* The children c of the writer's own row, to follow FROM. */
const char *children_of_row(const Writer *w, const Relation *relation);

/* Whether a part of the row's primary key is NULL; or NULL if none can be. */
const char *has_null_key(const Writer *w, const Table *table, const char *row);

/* The same for the child c, once it is unlinked. */
const char *has_null_key_when_unlinked(const Writer *w, const Relation *relation);

#endif
