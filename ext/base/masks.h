/* A host's authorizer may answer SQLITE_IGNORE. SQLite then reads the column as NULL, or skips the
 * write, without a word and in our statements too. These functions find that out. They compile a
 * statement at each call, for an authorizer is asked only then. */
#ifndef TOMBSTONE_BASE_MASKS_H
#define TOMBSTONE_BASE_MASKS_H

#include "ext/base/db.h"

typedef enum MaskKind { MASK_READ, MASK_UPDATE, MASK_INSERT } MaskKind;

/* False if our own authorizer is the one installed, which masks nothing. */
bool masks_are_possible(Task *task);

/* `column` is any column of the table for MASK_INSERT. What is denied outright does not count,
 * since SQLite refuses that by itself. */
bool is_masked(Task *task, MaskKind kind, const char *table, const char *column);

void fail_masked(Task *task, MaskKind kind, const char *table, const char *column);

/* Fails if it is masked. */
void require_unmasked(Task *task, MaskKind kind, const char *table, const char *column);

/* Fails if `sql` creates an index on a masked column: SQLite would fill it with NULLs. */
void require_unmasked_index(Task *task, const char *sql);

#endif
