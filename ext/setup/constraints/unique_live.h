/* The option unique: "live", which makes unique indexes and constraints cover live rows only.
 *
 * What it changes is marked by a comment in the schema itself, so it can be put back whatever has
 * been renamed since, and no SQL is ever run from a table of ours. */
#ifndef TOMBSTONE_SETUP_CONSTRAINTS_UNIQUE_LIVE_H
#define TOMBSTONE_SETUP_CONSTRAINTS_UNIQUE_LIVE_H

#include "ext/setup/change.h"

/* Narrows or widens the constraints of every table, as its options say. Returns whether it changed
 * any, and so whether the catalog must be loaded again. The `adopted` tables may have new
 * live values, which their narrowed indexes then follow. */
bool unique_live_apply(Setup *setup, Names adopted);

bool has_live_uniques(const Table *table);

/* Whether the index may hold deleted rows of a table that has a stamp. */
bool covers_deleted(Task *task, const Table *table, const Index *index);

#endif
