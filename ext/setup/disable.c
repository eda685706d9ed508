#include "ext/setup/disable.h"

#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/rules/deleted.h"
#include "ext/setup/repair.h"
#include "ext/setup/setup.h"

const char *const outcome_names[] = {"restore", "purge", "keep", NULL};

typedef struct Disable {
  const char *table;
  Outcome outcome;
  EmptyTrash empty_trash;
  const char *result;
} Disable;

static Int64 count_deleted(const Writer *w, Place place) {
  return query_int(w->task, format(w->task, "SELECT %s", count_of_deleted(w, place)), NO_VALUES);
}

void settle_deleted_rows(Setup *setup, const Table *table, Outcome outcome,
                         EmptyTrash empty_trash) {
  Task *task = setup->task;
  Writer w = direct_writer(task, setup->catalog);
  Int64 moved = count_deleted(&w, in_trash(table));
  Int64 count = moved + (table->missing ? 0 : count_deleted(&w, in_base(table)));
  if (!count || (outcome == OUTCOME_KEEP && !moved)) return;
  if (outcome >= OUTCOME_KEEP || (table->missing && outcome != OUTCOME_PURGE)) {
    task_fail(task, SQLITE_ERROR, "%s has %lld deleted row(s)%s; set the option \"deleted\" to %s",
              table->name, count, moved ? " in its trash table" : "",
              table->missing ? "\"purge\""
              : moved        ? "\"restore\" or \"purge\""
                             : "\"restore\", \"purge\" or \"keep\"");
  } else if (table->missing) {
    query_run(task,
              format(task, "DELETE FROM %s WHERE 1%s", place_name(&w, in_trash(table)),
                     place_filter(&w, in_trash(table), NULL)),
              NO_VALUES);
  } else {
    empty_trash(task, setup->connection, table->name, outcome == OUTCOME_RESTORE);
  }
}

static Table *find_table(Task *task, const Catalog *catalog, const char *name) {
  for (int i = catalog->present_count; i < catalog->tables.count; i++) {
    Table *table = catalog->tables.items[i];
    if (table->marked && same_name(table->name, name)) return table;
  }
  return catalog_require_marked(task, catalog, name);
}

static void forget_declarations(Relations relations) {
  for (int i = 0; i < relations.count; i++) {
    Relation *relation = relations.items[i];
    if (relation->parent->marked || relation->child->marked) continue;
    relation->given_name = NULL;
    relation->given_action = -1;
  }
}

void unmark(Table *table) {
  table->marked = false;
  table->stamp = (Stamp){0};
  table->options = (Json){0};
  forget_declarations(table->parents);
  forget_declarations(table->children);
}

static bool disable_table(Setup *setup, void *argument) {
  Task *task = setup->task;
  Disable *disable = argument;
  if (!setup_begin(setup)) return false;
  /* Restoring and purging go through the rules, so those must be up to date first. */
  setup_complete(setup);
  if (!failed(task)) setup_reload(setup);
  Table *table = failed(task) ? NULL : find_table(task, setup->catalog, disable->table);
  if (!table) return false;
  settle_deleted_rows(setup, table, disable->outcome, disable->empty_trash);
  const char *members = format(task, "\"table\":%s", json_quoted(task, table->name));
  query_run(task, "DELETE FROM " KEY_ROWS " AND " KEY_TABLE " = ?1", VALUES(int_value(table->id)));
  unmark(table);
  setup_complete(setup);
  if (!failed(task)) repair_counts(task, setup->catalog);
  disable->result = setup_result(setup, members);
  return true;
}

const char *setup_disable(Task *task, Connection *connection, const char *table,
                          const char *options, EmptyTrash empty_trash) {
  static const OptionRule rules[] = {{"deleted", JSON_TEXT, outcome_names}, END_OF_RULES};
  Json given = options_read(task, options, rules);
  Disable disable = {table, (Outcome)option_choice(given, "deleted", outcome_names, OUTCOME_UNSAID),
                     empty_trash, ""};
  if (!failed(task)) setup_run(task, connection, disable_table, &disable);
  return disable.result;
}
