/* The virtual tables' rowids. A handle says whether a row is in its table or in the trash, and what
 * its locator is. Most are plain arithmetic; other locators are numbered as they turn up. */
#ifndef TOMBSTONE_VTAB_HANDLES_H
#define TOMBSTONE_VTAB_HANDLES_H

#include "ext/base/value.h"

/* All zeroes is empty. */
typedef struct Handles {
  Packed rows;   /* for each: 1 for the trash or 0, and its locator */
  size_t *ends;  /* where each ends in `rows` */
  size_t *slots; /* a hash table of their numbers, from 1 */
  size_t count, capacity;
} Handles;

/* The handle of the row whose locator is in `width` columns of `statement`, from `first` on. */
Int64 handle_of_row(Task *task, Handles *handles, bool trash, sqlite3_stmt *statement, int first,
                    int width);

/* Appends the row to `rows`, as a Call takes it. */
void handle_locate(Task *task, const Handles *handles, Int64 handle, Packed *rows);

void handles_clear(Handles *handles);

#endif
