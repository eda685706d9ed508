/* Moving the one row of a row trigger to the trash. */
#ifndef TOMBSTONE_RULES_TRASH_ROW_H
#define TOMBSTONE_RULES_TRASH_ROW_H

#include "ext/rules/rule.h"

/* The writer for such a trigger. Nothing after its log entry changes last_insert_rowid() for long.
 */
Writer row_writer(const Writer *w, const char *row);

/* `id` is the log entry. The row is shaped like those of the place. */
void write_event(Text *body, const Writer *w, Place place, const char *event, const char *id,
                 const char *strategy, const char *reason);

void write_trash_entry(Text *body, const Table *table);

/* Copies the row, and has our records follow it. Afterwards last_insert_rowid() is its entry in the
 * trash. */
void write_trash_copy(Text *body, const Writer *of_row, Place place);

/* Tells the row's children in the trash that the deletion `id` has moved it there. */
void write_parent_trashed(Text *body, const Writer *w, const Table *table, const char *id);

/* The deletion that has copied the row during this statement; NULL if none has. */
const char *trashed_by(const Writer *w, Place place);

#endif
