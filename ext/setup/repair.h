/* Bringing our records back in line with tables that changed while no rule was watching. */
#ifndef TOMBSTONE_SETUP_REPAIR_H
#define TOMBSTONE_SETUP_REPAIR_H

#include "ext/setup/change.h"

/* Makes a ledger agree with the stamps in its table. */
void repair_ledger(Task *task, const Catalog *catalog, const Table *table);

/* Renews the prints by which unlinked children without a key are known. */
void repair_links(Task *task, const Catalog *catalog);

/* RAISE(FAIL) can stop plain SQL in the middle of an operation, and keep what it had done. */
bool has_unfinished_work(Task *task, const Catalog *catalog);
void repair_unfinished_work(Task *task, const Catalog *catalog);

/* Forgets the unlinked children whose parent or own copy has left the trash unseen. After
 * unfinished work, a child without its copy is still in its table. */
void repair_stale_links(Task *task, const Catalog *catalog);

/* Gives each deletion that holds a row an entry again, if the log has lost it. */
void repair_log(Task *task, const Catalog *catalog);

/* Counts anew the rows that each deletion holds. */
void repair_counts(Task *task, const Catalog *catalog);

#endif
