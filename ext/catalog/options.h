/* The options of a table, the defaults of a database, and which of them is in force. */
#ifndef TOMBSTONE_CATALOG_OPTIONS_H
#define TOMBSTONE_CATALOG_OPTIONS_H

#include "ext/catalog/catalog.h"

#define DEFAULT_COLUMN "deleted_at"

/* Null takes an option back to its default. */
#define TABLE_OPTION_RULES                                                                         \
  {"strategy", JSON_TEXT | JSON_NULL, strategy_names}, {"column", JSON_TEXT | JSON_NULL, NULL},    \
      {"format", JSON_TEXT | JSON_NULL, format_names}, {"live", JSON_SCALAR, NULL},                \
      {"reason_column", JSON_TEXT | JSON_NULL, NULL},                                              \
      {"trash_table", JSON_TEXT | JSON_NULL, NULL}, {"cascade", JSON_BOOL | JSON_NULL, NULL},      \
      {"unique", JSON_TEXT | JSON_NULL, unique_names},                                             \
      {"guard_parents", JSON_BOOL | JSON_NULL, NULL}, {"strict", JSON_BOOL | JSON_NULL, NULL},     \
      {"retention", JSON_TEXT | JSON_NULL, NULL}, {"deleted", JSON_SCALAR, NULL},                  \
      {"reuse_keys", JSON_BOOL | JSON_NULL, NULL}, {"guard_drop", JSON_BOOL | JSON_NULL, NULL}, {  \
    "indexes", JSON_BOOL | JSON_NULL, NULL                                                         \
  }

extern const char *const unique_names[];
extern const OptionRule table_options[];
extern const OptionRule database_defaults[];

/* Checks what the rules cannot: durations and names. */
void options_check_values(Task *task, Json options);

/* The JSON of `stored` with the members of `changes` that `rules` lists put in. */
const char *options_merge(Task *task, Json stored, Json changes, const OptionRule *rules);

/* Sets the table's fields from its options and the catalog's defaults. */
void options_apply(const Catalog *catalog, Table *table);

/* The trash table that the table's options or the defaults name, or NULL. */
const char *options_trash_table(const Catalog *catalog, const Table *table);

#endif
