#include "ext/setup/change.h"

#include "ext/catalog/load.h"
#include "ext/catalog/store.h"

void setup_warn(Setup *setup, const char *warning) {
  if (names_find(setup->warnings, warning) >= 0) return;
  const char *copy = copy_text(setup->task, warning);
  names_add(setup->task, &setup->warnings, copy);
}

const char *setup_result(const Setup *setup, const char *members) {
  return format(setup->task, "{%s%s\"warnings\":%s}", members, *members ? "," : "",
                json_of_names(setup->task, setup->warnings));
}

bool setup_may_restructure(Setup *setup) {
  if (setup->within_statement) {
    task_fail(setup->task, SQLITE_ERROR, "the schema has changed; run tombstone_sync()");
  }
  return !failed(setup->task);
}

void setup_load(Setup *setup) {
  Catalog *catalog = catalog_load(setup->task, true);
  if (!catalog) return;
  catalog_release(setup->catalog);
  setup->catalog = catalog;
}

void setup_reload(Setup *setup) {
  store_save(setup->task, setup->catalog);
  setup_load(setup);
  /* Until its rules are installed, a table looks as if it had lost them. */
  for (int i = 0; i < setup->catalog->tables.count; i++) {
    setup->catalog->tables.items[i]->drift = NULL;
  }
}
