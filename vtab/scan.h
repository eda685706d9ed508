/* The query on the base table, and on the trash table, that carries out a plan. */
#ifndef TOMBSTONE_VTAB_SCAN_H
#define TOMBSTONE_VTAB_SCAN_H

#include "vtab/plan.h"

/* A statement for the caller alone, until scan_release; or NULL. */
Scan *scan_acquire(Task *task, VirtualTable *table, Plan *plan, Variant variant);
void scan_release(Plan *plan, Scan *scan);

/* The query for the place and locator of every row, followed by one field. */
const char *lookup_sql(Task *task, const VirtualTable *table, const Plan *plan, int field);

#endif
