#include "ext/setup/deferred.h"

#include "ext/base/query.h"
#include "ext/catalog/meta.h"

static const char *const calls[] = {[DEFER_ENABLE] = "VALUES (tombstone_enable(?1, ?2))",
                                    [DEFER_ENABLE_ALL] = "VALUES (tombstone_enable_all(?1))",
                                    [DEFER_RELATE] = "VALUES (tombstone_relate(?1, ?2, ?3, ?4))"};

const char *defer_if_suspended(Setup *setup, Deferrable call, Values arguments) {
  Task *task = setup->task;
  const Catalog *catalog = connection_refresh(task, setup->connection);
  if (!catalog || !catalog->suspended) return NULL;
  if (call != DEFER_ENABLE_ALL) catalog_require(task, catalog, arguments.items[0].bytes);
  if (call == DEFER_RELATE) catalog_require(task, catalog, arguments.items[2].bytes);
  Text json = text_new(task);
  for (int i = 0; i < arguments.count; i++) {
    text_add(&json, ",%s", json_of_value(task, arguments.items[i]));
  }
  query_run(
      task,
      "INSERT INTO main._tombstone_meta SELECT '~later ' || (1000000 + count(*)), ?1 FROM " DEFERRED_ROWS,
      VALUES(text_value(format(task, "[%d%s]", call, text_of(&json)))));
  setup_warn(setup, "Tombstone is suspended, so this takes effect at tombstone_sync()");
  return setup_result(setup, "\"deferred\":true");
}

static void run_call(Task *task, const char *stored, Names *warnings) {
  Json call = json_read(task, stored, JSON_ARRAY, "a deferred call");
  Value arguments[4] = {0};
  for (int i = 1; i < call.count && i <= COUNT_OF(arguments); i++) {
    arguments[i - 1] = call.items[i].value;
  }
  Int64 kind = call.count && call.items[0].type == JSON_INTEGER ? call.items[0].value.integer : -1;
  if (kind < 0 || kind >= COUNT_OF(calls)) return;
  const char *result = query_text(task, calls[kind], (Values){arguments, COUNT_OF(arguments)});
  if (task->rc == SQLITE_ERROR || (task->rc & 0xff) == SQLITE_CONSTRAINT) {
    const char *why = task_recover(task);
    names_add(task, warnings,
              format(task, "a call that waited for the sync has failed, and must be made again: %s",
                     why));
    return;
  }
  Names more = option_names(task, json_read(task, result, JSON_OBJECT, "a result"), "warnings");
  for (int i = 0; i < more.count; i++) {
    names_add(task, warnings, more.items[i]);
  }
}

void run_deferred(Task *task, Names *warnings) {
  for (const char *name;
       (name = query_text(task, "SELECT min(name) FROM " DEFERRED_ROWS, NO_VALUES)) != NULL;) {
    Values row = VALUES(text_value(name));
    run_call(task, query_text(task, "SELECT value FROM main._tombstone_meta WHERE name = ?1", row),
             warnings);
    query_run(task, "DELETE FROM main._tombstone_meta WHERE name = ?1", row);
  }
}
