/* Telling whether the WHERE of an application's own index already leaves deleted rows out. */
#ifndef TOMBSTONE_SETUP_CONSTRAINTS_LIVE_CONDITION_H
#define TOMBSTONE_SETUP_CONSTRAINTS_LIVE_CONDITION_H

#include "ext/catalog/catalog.h"

/* Whether one of the terms that AND joins in `where` reads the tombstone column alone, and holds
 * for no deleted row. The table has a stamp. */
bool excludes_deleted(Task *task, const Table *table, const char *where);

#endif
