/* tool_table, dropped_table and stranded_rows: what migration tools have, or have left behind. */
#include "ext/catalog/tool_tables.h"
#include "ext/doctor/families.h"

#include <string.h>

void doctor_tool_table(Findings *findings, Task *task, const Table *table) {
  if (!is_tool_table(table)) return;
  report(
      findings, task,
      (Finding){
          "warning", "tool_table", table->name,
          format(
              task,
              "%s belongs to a migration tool, which expects its deletes to be final; leave it out with \"tool_tables\": false",
              table->name),
          format(task, "SELECT tombstone_disable(%Q, '{\"deleted\": \"purge\"}');", table->name)});
}

void doctor_losses(Findings *findings, Task *task, const Catalog *catalog) {
  for (int i = 0; i < catalog->loss_count; i++) {
    report(findings, task,
           (Finding){"error", "dropped_table", catalog->losses[i].table, catalog->losses[i].message,
                     SYNC});
  }
}

/* A rebuild copies the rows to a table such as __new_posts or _knex_temp_alter123. */
static bool may_be_copy_of(const Table *other, const Table *gone) {
  if (other->record.name) return false;
  int shared = 0;
  for (int i = 0; i < gone->tracked.count; i++) {
    shared += shape_column(&other->shape, gone->tracked.items[i]) != NULL;
  }
  bool looks_temporary = text_contains(other->name, "new") || text_contains(other->name, "tmp") ||
                         text_contains(other->name, "temp");
  return shared * 2 >= gone->tracked.count && looks_temporary &&
         (text_contains(other->name, gone->name) || has_prefix(other->name, "_"));
}

const Table *stranded_copy(const Catalog *catalog, const Table *gone) {
  const Table *best = NULL;
  for (int i = 0; i < catalog->present_count && gone->missing && gone->marked; i++) {
    const Table *other = catalog->tables.items[i];
    if (may_be_copy_of(other, gone) && (!best || text_contains(other->name, gone->name)))
      best = other;
  }
  return best;
}

static void report_stranded(Findings *findings, Task *task, const char *name, const Table *copy,
                            const char *more) {
  report(
      findings, task,
      (Finding){
          "error", "stranded_rows", name,
          format(
              task,
              "a rebuild of %s stopped halfway, and its rows seem to be in %s; rename that, create its indexes"
              " and triggers again, and %s",
              name, copy->name, more),
          format(task,
                 "SELECT tombstone_suspend(); ALTER TABLE main.\"%w\" RENAME TO \"%w\"; " SYNC,
                 copy->name, name)});
}

/* The set-up of the table may have gone with it. Then only these names tell. */
static void report_unrecorded(Findings *findings, Task *task, const Catalog *catalog,
                              const Table *copy) {
  static const char prefixes[][16] = {"__new_", "_alembic_tmp_"};
  for (int i = 0; i < COUNT_OF(prefixes); i++) {
    const char *name = has_prefix(copy->name, prefixes[i]) ? copy->name + strlen(prefixes[i]) : "";
    bool is_known = !*name || schema_find(&catalog->schema, name);
    for (int j = catalog->present_count; j < catalog->tables.count; j++) {
      is_known |= stranded_copy(catalog, catalog->tables.items[j]) == copy;
    }
    if (!is_known) report_stranded(findings, task, name, copy, "mark it again if it was marked");
  }
}

void doctor_stranded_rows(Findings *findings, Task *task, const Catalog *catalog) {
  for (int i = catalog->present_count; i < catalog->tables.count; i++) {
    const Table *gone = catalog->tables.items[i];
    const Table *copy = stranded_copy(catalog, gone);
    if (copy)
      report_stranded(findings, task, gone->name, copy,
                      "look in tombstone_actions for children that the DROP took");
  }
  for (int i = 0; i < catalog->present_count; i++) {
    report_unrecorded(findings, task, catalog, catalog->tables.items[i]);
  }
}
