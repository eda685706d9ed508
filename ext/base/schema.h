/* The rows of the main database's sqlite_schema, in the task's memory. */
#ifndef TOMBSTONE_BASE_SCHEMA_H
#define TOMBSTONE_BASE_SCHEMA_H

#include "ext/base/task.h"

/* A row of sqlite_schema. */
typedef struct SchemaEntry {
  const char *type, *name, *table, *sql;
} SchemaEntry;

/* Sorted by name. */
typedef struct Schema {
  SchemaEntry *entries;
  int count;
} Schema;

Schema schema_read(Task *task);

/* Triggers have names of their own, so they are looked up apart. NULL if there is none. */
const SchemaEntry *schema_find(const Schema *schema, const char *name);
const SchemaEntry *schema_find_trigger(const Schema *schema, const char *name);

/* Neither a view nor a virtual table. */
bool schema_is_table(const SchemaEntry *entry);

#endif
