/* The checks at the head of a tombstone_ddl script. It is written for the database as it stands,
 * but may be run on a copy with other rows or columns, where it could lose them. These do nothing
 * unless a script is being written. */
#ifndef TOMBSTONE_SETUP_SCRIPT_H
#define TOMBSTONE_SETUP_SCRIPT_H

#include "ext/setup/change.h"

/* A statement that fails with `message` if the query `rows` returns any. */
const char *script_check(Task *task, const char *rows, const char *message);

/* The script is to run only where the query `rows` returns none; `otherwise` says what is wrong. */
void script_assume_none(Setup *setup, const char *rows, const char *otherwise);

/* The same where the table's columns, or our records, are as they are now. */
void script_assume_same_columns(Setup *setup, const Table *table);
void script_assume_same_setup(Setup *setup);

#endif
