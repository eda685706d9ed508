#include "ext/setup/core_tables.h"

#include "ext/base/query.h"
#include "ext/catalog/actions.h"
#include "ext/setup/install.h"
#include "ext/setup/rebuild.h"

#include <string.h>

typedef struct Definition {
  const char *type, *name, *rest;
} Definition;

/* A view's SELECT is on one line, since drizzle-kit cannot read one that is not. */
static const Definition definitions[] = {
    {"TABLE", "_tombstone_meta", "(name TEXT PRIMARY KEY, value) WITHOUT ROWID"},
    {"TABLE", "_tombstone_tables",
     "(\n  id INTEGER PRIMARY KEY, name TEXT NOT NULL, options TEXT, stamp TEXT, trash TEXT,\n"
     "  columns TEXT, key TEXT, state TEXT)"},
    {"TABLE", "_tombstone_log",
     "(\n  id INTEGER PRIMARY KEY, op TEXT, table_name TEXT, strategy TEXT, at TEXT, actor TEXT,\n"
     "  reason TEXT, row_count INTEGER DEFAULT 0, undone_by INTEGER, held INTEGER DEFAULT 0,\n"
     "  cascading INTEGER DEFAULT 0, skipped TEXT DEFAULT '', done INTEGER DEFAULT 0)"},
    {"TABLE", "_tombstone_clashes",
     "(\n  id INTEGER PRIMARY KEY AUTOINCREMENT, t INTEGER, newcomer, deleted_row, at REAL)"},
    {"VIEW", "tombstone_log",
     " AS SELECT id, op, table_name, strategy, at, actor, reason, row_count, undone_by FROM _tombstone_log WHERE op IS NOT NULL"},
    {"VIEW", "tombstone_actions", " AS " ACTIONS_QUERY("")},
    {"VIEW", "tombstone_events",
     "(event, id, table_name, row_key, strategy, cascaded, actor, reason)"
     " AS SELECT NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL WHERE 0"}};

bool is_public_view(const SchemaEntry *entry) {
  return entry && same_text(entry->type, "view") &&
         (same_name(entry->name, "tombstone_log") || same_name(entry->name, "tombstone_actions") ||
          same_name(entry->name, "tombstone_events")) &&
         text_contains(entry->sql, same_name(entry->name, "tombstone_events")
                                       ? "row_key, strategy, cascaded"
                                       : "FROM _tombstone_log");
}

bool lacks_core_table(const Catalog *catalog) {
  for (int i = 0; i < COUNT_OF(definitions); i++) {
    if (!schema_find(&catalog->schema, definitions[i].name)) return true;
  }
  return false;
}

/* Format 1 did not reserve tombstone_actions, so an application may keep that name. */
static void check_public_names(Task *task, const Schema *schema) {
  static const char names[][20] = {"tombstone_log", "tombstone_events", "tombstone_tables",
                                   "tombstone_relations", "tombstone_doctor"};
  for (int i = 0; i < COUNT_OF(names); i++) {
    const SchemaEntry *entry = schema_find(schema, names[i]);
    if (entry && !is_public_view(entry))
      task_fail(task, SQLITE_ERROR, "the name %s is reserved, but is in use here; rename it first",
                names[i]);
  }
}

/* A schema tool may have made tables of these names in its own way, as from Rails' schema.rb. */
static void drop_empty_leftovers(Setup *setup) {
  Task *task = setup->task;
  const Schema *schema = &setup->catalog->schema;
  Int64 changes = task->db->set_up_changes;
  rules_drop(task, schema, rules_strays(task, schema, (Rules){0}));
  for (int i = 0; i < schema->count; i++) {
    const SchemaEntry *entry = &schema->entries[i];
    if (has_prefix(entry->name, "_tombstone_") && schema_is_table(entry) &&
        !query_int(task, format(task, "SELECT 1 FROM main.\"%w\"", entry->name), NO_VALUES))
      drop_object(task, "TABLE", entry->name);
  }
  if (task->db->set_up_changes != changes) setup_load(setup);
}

static void create(Task *task, const Definition *definition) {
  query_change(
      task,
      format(task, "CREATE %s main.%s%s", definition->type, definition->name, definition->rest),
      NO_VALUES);
}

/* Dropping a view drops its triggers, which are the application's listeners. */
static void renew_view(Setup *setup, const Definition *view) {
  Task *task = setup->task;
  Names stored = dependents_in(task, "main", "'trigger'", view->name);
  Names temporary = dependents_in(task, "temp", "'trigger'", view->name);
  /* A change to the TEMP schema would stop the statement. */
  if (temporary.count && setup->within_statement) return;
  drop_object(task, "VIEW", view->name);
  create(task, view);
  for (int i = 0; i < stored.count; i++) {
    create_in_main(task, stored.items[i]);
  }
  for (int i = 0; i < temporary.count; i++) {
    if (has_prefix(temporary.items[i], "CREATE TRIGGER"))
      query_run(task, format(task, "CREATE TEMP%s", temporary.items[i] + strlen("CREATE")),
                NO_VALUES);
  }
}

void core_tables_ensure(Setup *setup) {
  Task *task = setup->task;
  if (!setup->catalog->installed) {
    check_public_names(task, &setup->catalog->schema);
    if (!setup->within_statement) drop_empty_leftovers(setup);
  }
  for (int i = 0; i < COUNT_OF(definitions) && !failed(task); i++) {
    const Definition *definition = &definitions[i];
    const SchemaEntry *entry = schema_find(&setup->catalog->schema, definition->name);
    if (!entry) create(task, definition);
    if (is_public_view(entry) && !text_contains(entry->sql, definition->rest))
      renew_view(setup, definition);
  }
  if (setup->catalog->installed && !setup->catalog->from_copy) return;
  query_change(
      task, "INSERT OR IGNORE INTO main._tombstone_meta VALUES ('format', ?1)",
      VALUES(int_value(setup->catalog->installed ? setup->catalog->format : FORMAT_VERSION)));
}
