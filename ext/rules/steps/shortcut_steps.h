/* The statements that undo deletions without a work list: see ext/verbs/undo/shortcut.h.
 *
 * They take the rows that the log entries from ?4 to ?5 hold. Some checks come after the change,
 * and all only say that the shortcut does not apply, so the caller must be able to roll back. */
#ifndef TOMBSTONE_RULES_STEPS_SHORTCUT_STEPS_H
#define TOMBSTONE_RULES_STEPS_SHORTCUT_STEPS_H

#include "ext/rules/steps/step_parts.h"

/* Whether the statements serve for the rows of this place. At most one place of a table does. */
bool has_shortcut(const Writer *w, Place place);

/* To follow FROM: the records r of the rows to take. */
const char *records_to_undo(const Writer *w, Place place);

/* Parents first: brings back the group's rows, of which there must be ?6. */
void write_shortcut_return(Text *body, const Writer *w, Tables group);

/* Then children first: drops their records. */
void write_shortcut_cleanup(Text *body, const Writer *w, Tables group);

#endif
