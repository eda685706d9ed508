#include "ext/setup/configure.h"

#include "ext/catalog/derive.h"
#include "ext/catalog/options.h"
#include "ext/catalog/relations.h"
#include "ext/setup/deferred.h"
#include "ext/setup/setup.h"
#include "ext/setup/storage.h"

typedef struct Relate {
  const char *child, *columns, *parent, *given;
  Json options;
  const char *result;
} Relate;

static bool relate_tables(Setup *setup, void *argument) {
  Task *task = setup->task;
  Relate *relate = argument;
  const char *deferred =
      defer_if_suspended(setup, DEFER_RELATE,
                         VALUES(text_value(relate->child), text_value(relate->columns),
                                text_value(relate->parent), text_value(relate->given)));
  if (deferred) {
    relate->result = deferred;
    return true;
  }
  Catalog *catalog = setup_begin(setup);
  Table *child = catalog ? catalog_require(task, catalog, relate->child) : NULL;
  Table *parent = child ? catalog_require(task, catalog, relate->parent) : NULL;
  if (!parent) return false;
  if (child->bypassed) {
    task_fail(task, SQLITE_ERROR, "%s is bypassed; take it out of the default \"bypass\" first",
              child->name);
  }
  Names columns = {&relate->columns, 1};
  if (!shape_column(&child->shape, relate->columns) && json_is(task, relate->columns, JSON_ARRAY)) {
    columns = json_names(task, relate->columns, "the columns");
  }
  const Relation *relation =
      relations_declare(task, catalog, child, columns, parent, relate->options);
  catalog_derive(task, catalog);
  if (!relation || failed(task)) return false;
  Int64 unlinked = keeps_links(relation) ? 0 : storage_count_links(task, relation->id);
  if (unlinked) {
    task_fail(task, SQLITE_ERROR,
              "%lld row(s) of %s are unlinked from trashed rows of %s, and would stay so; restore "
              "or purge those first",
              unlinked, child->name, parent->name);
  }
  const char *members = format(task, "\"name\":%s,\"child\":%s,\"parent\":%s,\"on_delete\":\"%s\"",
                               json_quoted(task, relation->name), json_quoted(task, child->name),
                               json_quoted(task, parent->name), action_names[relation->action]);
  setup_complete(setup);
  relate->result = setup_result(setup, members);
  return true;
}

const char *setup_relate(Task *task, Connection *connection, const char *child, const char *columns,
                         const char *parent, const char *options) {
  Relate relate = {child, columns, parent, options, options_read(task, options, relation_options),
                   ""};
  if (!failed(task)) setup_run(task, connection, relate_tables, &relate);
  return relate.result;
}

static bool store_default(Setup *setup, void *argument) {
  Task *task = setup->task;
  Json change = {argument, 1};
  Catalog *catalog = setup_begin(setup);
  if (!catalog) return false;
  Names bypass = option_names(task, change, "bypass");
  for (int i = 0; i < bypass.count; i++) {
    const Table *table = catalog_find(catalog, bypass.items[i]);
    if (!table || !table->marked) continue;
    task_fail(task, SQLITE_ERROR, "%s is marked; run tombstone_disable(%Q) before you bypass it",
              table->name, table->name);
  }
  catalog->defaults_json = options_merge(task, catalog->defaults, change, database_defaults);
  catalog->defaults = options_read(task, catalog->defaults_json, database_defaults);
  setup_complete(setup);
  return true;
}

void setup_default(Task *task, Connection *connection, JsonItem setting) {
  options_check_values(task, (Json){&setting, 1});
  if (!failed(task)) setup_run(task, connection, store_default, &setting);
}
