#include "ext/setup/install.h"

#include "ext/base/query.h"
#include "ext/base/schema_edit.h"
#include "ext/base/tokens.h"

static const SchemaEntry *find_rule(const Schema *schema, const Rule *rule) {
  const SchemaEntry *entry = same_text(rule->type, "TRIGGER")
                                 ? schema_find_trigger(schema, rule->name)
                                 : schema_find(schema, rule->name);
  if (!entry || !entry->sql || !same_name(entry->type, rule->type)) return NULL;
  size_t start = strlen("CREATE ") + strlen(rule->type) + 1;
  size_t length = strlen(rule->text);
  if (strlen(entry->sql) < start + length || memcmp(entry->sql + start, rule->text, length) != 0)
    return NULL;
  /* The shell's .schema puts a comment after a view. */
  return token_kind(token_at(entry->sql + start + length)) == TOKEN_END ? entry : NULL;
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

/* Returns false if it has left them to DROP statements. */
static bool remove_from_schema(Task *task, const Schema *schema, Strays strays) {
  int count = 0;
  for (int i = 0; i < strays.count; i++) {
    count += !same_text(strays.items[i]->type, "index");
  }
  if (!schema_edit_begin(task, count)) return false;
  const char **texts = task_alloc(task, (size_t)schema->count, sizeof *texts);
  for (int i = 0; i < strays.count && texts; i++) {
    if (!same_text(strays.items[i]->type, "index")) texts[strays.items[i] - schema->entries] = "";
  }
  /* A view takes its triggers with it. */
  for (int i = 0; i < schema->count && texts; i++) {
    if (!same_text(schema->entries[i].type, "trigger")) continue;
    const SchemaEntry *owner = schema_find(schema, schema->entries[i].table);
    if (owner && texts[owner - schema->entries]) texts[i] = "";
  }
  schema_edit_replace(task, schema, texts);
  schema_edit_end(task);
  return true;
}

void rules_drop(Task *task, const Schema *schema, Strays strays) {
  if (remove_from_schema(task, schema, strays)) return;
  for (int i = 0; i < strays.count; i++) {
    const SchemaEntry *stray = strays.items[i];
    if (!same_text(stray->type, "index")) rule_drop(task, stray->type, stray->name);
  }
}

/* The row that CREATE would write. */
static SchemaEntry entry_of(Task *task, const Rule *rule) {
  SchemaEntry entry = {"view", rule->name, rule->name,
                       format(task, "CREATE %s %s", rule->type, rule->text)};
  if (same_text(rule->type, "VIEW")) return entry;
  entry.type = "trigger";
  entry.table = token_name(task, token_next(token_seek(token_at(rule->text), "ON")));
  return entry;
}

/* Returns false if it has left them to CREATE statements. */
static bool add_to_schema(Task *task, Rules rules) {
  if (!schema_edit_begin(task, rules.count)) return false;
  for (int i = 0; i < rules.count && !failed(task); i++) {
    Task scratch = {.db = task->db};
    schema_edit_add(&scratch, entry_of(&scratch, &rules.items[i]));
    task_merge(task, &scratch);
  }
  schema_edit_end(task);
  return true;
}

/* Each CREATE reads all of sqlite_schema, so the long texts go in last. */
static Rules missing_rules(Task *task, const Schema *schema, Rules rules) {
  static const char types[][8] = {"INDEX", "VIEW", "TRIGGER"};
  Rules missing = {.task = task};
  for (int type = 0; type < COUNT_OF(types); type++) {
    for (int i = 0; i < rules.count; i++) {
      const Rule *rule = &rules.items[i];
      if (same_text(rule->type, types[type]) && !rule_is_installed(schema, rule))
        PUSH(task, missing.items, missing.count, *rule);
    }
  }
  return missing;
}

bool rules_install(Task *task, const Catalog *catalog, Rules rules) {
  Int64 changes = task->db->set_up_changes;
  Schema schema = schema_read(task);
  Strays strays = rules_strays(task, &schema, rules);
  rules_drop(task, &schema, strays);
  bool views_dropped = false;
  for (int i = 0; i < strays.count; i++) {
    views_dropped |= same_text(strays.items[i]->type, "view");
    if (same_text(strays.items[i]->type, "index")) drop_index(task, catalog, strays.items[i]);
  }
  /* A view takes its triggers with it. */
  if (views_dropped) schema = schema_read(task);
  Rules missing = missing_rules(task, &schema, rules);
  for (; missing.count && same_text(missing.items->type, "INDEX"); missing.count--) {
    rule_create(task, missing.items++);
  }
  if (add_to_schema(task, missing)) return true;
  for (int i = 0; i < missing.count && !failed(task); i++) {
    rule_create(task, &missing.items[i]);
  }
  return task->db->set_up_changes != changes;
}
