/* The tables of ours that hold data about rows: work, ledgers, trash and links. */
#ifndef TOMBSTONE_SETUP_STORAGE_H
#define TOMBSTONE_SETUP_STORAGE_H

#include "ext/setup/change.h"

/* Checks the names that the catalog needs, and creates the work, trash and links tables. */
void storage_prepare(Setup *setup);

/* Creates the ledgers and the tables for displaced rows, and stamps the trashed rows of a table
 * that had no stamp before. */
void storage_ensure_ledgers(Setup *setup);

/* Whether a table is missing that holds nothing that lasts. */
bool storage_lacks_scratch(Task *task, const Catalog *catalog);

/* Makes room for the values that deletions overwrite in a new reason column. */
void storage_keep_reasons(Setup *setup);

/* "trash WHERE ..." for the trashed rows of a table, by the names in its record. */
const char *storage_recorded_rows(Task *task, const Table *table);

/* How many children the relation with this id has unlinked, and is to link again. */
Int64 storage_count_links(Task *task, Int64 relation);

void storage_drop_unused(Setup *setup);

/* The bracketed part of a ledger's CREATE TABLE. */
const char *ledger_definition(Task *task, const Table *table);

/* Adds any columns that the table's trash lacks. */
void storage_widen_trash(Setup *setup, const Table *table);

/* Whether a column may not be called this, because a virtual table or a trash table uses the name.
 */
bool is_reserved_column(const char *name);

/* Empties the scratch tables of REPLACE, whose copies follow their rows only under the rules. */
void storage_forget_copies(Task *task, const Catalog *catalog);

/* Before that, sends to the trash those that REPLACE displaced while a user's trigger stopped ours.
 */
void storage_settle_copies(Task *task, const Catalog *catalog);

/* Whether the main database has this table just now. */
bool has_table(Task *task, const char *table);

#endif
