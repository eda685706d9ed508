/* The tables in which migration tools keep their own records. */
#ifndef TOMBSTONE_CATALOG_TOOL_TABLES_H
#define TOMBSTONE_CATALOG_TOOL_TABLES_H

#include "ext/catalog/catalog.h"

bool is_tool_table(const Table *table);

#endif
