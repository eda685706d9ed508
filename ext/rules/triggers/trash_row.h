/* Moving the one row of a row trigger to the trash. */
#ifndef TOMBSTONE_RULES_TRIGGERS_TRASH_ROW_H
#define TOMBSTONE_RULES_TRIGGERS_TRASH_ROW_H

#include "ext/rules/rule.h"

/* Copies the writer's row, which is shaped like those of the place, and has our records follow it.
 * `pending` is its id in _tombstone_pending, if it is still in its table. Afterwards
 * last_insert_rowid() is its entry in the trash. */
void write_trash_copy(Text *body, const Writer *of_row, Place place, const char *pending);

/* Tells the row's children in the trash that the deletion `id` has moved it there. */
void write_parent_trashed(Text *body, const Writer *w, const Table *table, const char *id);

/* The deletion that has last copied the row. */
const char *trashed_by(const Writer *w, Place place);

const char *nested_delete_refusal(Task *task, const Table *table);

#endif
