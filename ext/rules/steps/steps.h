/* The steps of an operation that may reach many rows. One generator has two outputs: statements
 * that the extension runs itself, and the bodies of triggers, for the cascades that plain SQL
 * starts.
 *
 * Each group of tables (one table, or those on a cycle) has two steps for each verb. An operation
 * plans every group, parents first, and then applies them: VERB_REMOVE children first, the others
 * parents first. Among the extension's statements, one that returns a row is a refusal. */
#ifndef TOMBSTONE_RULES_STEPS_STEPS_H
#define TOMBSTONE_RULES_STEPS_STEPS_H

#include "ext/rules/checks.h"

typedef void (*StepWriter)(Text *body, const Writer *w, Tables group);

StepWriter step_writer(Verb verb, Step step);

/* Every check of a group's STEP_APPLY. */
Checks step_checks(const Writer *w, Tables group, Verb verb);

/* The statement that sends an operation's events. The condition `after` says which. */
const char *announcement(const Writer *w, const char *after);

/* Keeps count of the rows that each deletion holds, after a restore or a purge. */
void write_settling(Text *body, const Writer *w);

/* Closes the log entry. The caller then deletes the work rows. */
void write_closing(Text *body, const Writer *w);

#endif
