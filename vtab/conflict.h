/* Passing a statement's OR clause on to the base table. */
#ifndef TOMBSTONE_VTAB_CONFLICT_H
#define TOMBSTONE_VTAB_CONFLICT_H

#include "vtab/table.h"

/* What follows INSERT or UPDATE: "", or a clause such as " OR IGNORE". Call it within xUpdate. */
const char *conflict_clause(Task *task, const VirtualTable *table);

#endif
