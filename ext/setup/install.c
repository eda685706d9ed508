#include "ext/setup/install.h"

#include "ext/base/query.h"

static const SchemaEntry *find_rule(const Schema *schema, const Rule *rule) {
  const SchemaEntry *entry = same_text(rule->type, "TRIGGER")
                                 ? schema_find_trigger(schema, rule->name)
                                 : schema_find(schema, rule->name);
  if (!entry || !entry->sql || !same_name(entry->type, rule->type)) return NULL;
  size_t start = strlen("CREATE ") + strlen(rule->type) + 1;
  return strlen(entry->sql) > start && same_text(entry->sql + start, rule->text) ? entry : NULL;
}

bool rule_is_installed(const Schema *schema, const Rule *rule) {
  return find_rule(schema, rule) != NULL;
}

void rule_create(Task *task, const Rule *rule) {
  Task scratch = {.db = task->db};
  Text sql = text_new(&scratch);
  text_add(&sql, "CREATE %s main.", rule->type);
  text_add_bytes(&sql, rule->text, strlen(rule->text));
  if (!failed(task)) query_change(&scratch, text_of(&sql), NO_VALUES);
  task_merge(task, &scratch);
}

void rule_drop(Task *task, const char *type, const char *name) {
  const char *keyword = same_name(type, "trigger") ? "TRIGGER"
                        : same_name(type, "view")  ? "VIEW"
                                                   : "INDEX";
  query_change(task, format(task, "DROP %s IF EXISTS main.\"%w\"", keyword, name), NO_VALUES);
}

Strays rules_strays(Task *task, const Schema *schema, Rules rules) {
  Strays strays = {0};
  bool *wanted = task_alloc(task, (size_t)schema->count, sizeof(bool));
  for (int i = 0; i < rules.count && wanted; i++) {
    const SchemaEntry *entry = find_rule(schema, &rules.items[i]);
    if (entry) wanted[entry - schema->entries] = true;
  }
  for (int i = 0; i < schema->count && wanted; i++) {
    const SchemaEntry *entry = &schema->entries[i];
    if (!wanted[i] && is_rule(entry)) PUSH(task, strays.items, strays.count, entry);
  }
  return strays;
}

static void drop_index(Task *task, const Catalog *catalog, const SchemaEntry *index) {
  /* Those on our own tables hinder no migration, and would only have to be built again. */
  if (catalog->suspended && !catalog_find(catalog, index->table)) return;
  rule_drop(task, index->type, index->name);
  if (task->rc == SQLITE_LOCKED) task_recover(task);
}

bool rules_install(Task *task, const Catalog *catalog, Rules rules) {
  Int64 changes = task->db->set_up_changes;
  Schema schema = schema_read(task);
  Strays strays = rules_strays(task, &schema, rules);
  bool views_dropped = false;
  for (int i = 0; i < strays.count; i++) {
    const SchemaEntry *stray = strays.items[i];
    views_dropped |= same_text(stray->type, "view");
    if (same_text(stray->type, "index")) {
      drop_index(task, catalog, stray);
    } else {
      rule_drop(task, stray->type, stray->name);
    }
  }
  /* A view takes its triggers with it. */
  if (views_dropped) schema = schema_read(task);
  /* Each CREATE reads all of sqlite_schema, so the long texts go in last. */
  for (int triggers = 0; triggers <= 1; triggers++) {
    for (int i = 0; i < rules.count && !failed(task); i++) {
      const Rule *rule = &rules.items[i];
      if (same_text(rule->type, "TRIGGER") == triggers && !rule_is_installed(&schema, rule))
        rule_create(task, rule);
    }
  }
  return task->db->set_up_changes != changes;
}
