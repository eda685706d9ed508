#include "ext/catalog/options.h"

#include "ext/base/query.h"
#include "ext/base/times.h"

const char *const unique_names[] = {"all", "live", NULL};

const OptionRule table_options[] = {TABLE_OPTION_RULES, END_OF_RULES};

const OptionRule database_defaults[] = {{"strategy", JSON_TEXT | JSON_NULL, strategy_names},
                                        {"cascade", JSON_BOOL | JSON_NULL, NULL},
                                        {"retention", JSON_TEXT | JSON_NULL, NULL},
                                        {"trash_table", JSON_TEXT | JSON_NULL, NULL},
                                        {"bypass", JSON_ARRAY | JSON_NULL, NULL},
                                        END_OF_RULES};

void options_check_values(Task *task, Json options) {
  static const char *const names[] = {"column", "reason_column", "trash_table"};
  for (int i = 0; i < COUNT_OF(names); i++) {
    check_name_length(task, option_text(options, names[i]));
    if (!same_text(option_text(options, names[i]), "")) continue;
    task_fail(task, SQLITE_ERROR, "option \"%s\" is empty; give a name", names[i]);
  }
  const char *trash = option_text(options, "trash_table");
  if (trash && name_is_internal(trash)) {
    task_fail(task, SQLITE_ERROR, "the name %s is reserved; choose another trash_table", trash);
  }
  const char *retention = option_text(options, "retention");
  if (retention) duration_read(task, retention, "retention");
  option_names(task, options, "bypass");
}

static const char *json_of_item(Task *task, const JsonItem *item) {
  if (item->type == JSON_BOOL) return item->value.integer ? "true" : "false";
  if (item->type == JSON_ARRAY || item->type == JSON_OBJECT) return item->value.bytes;
  return json_of_value(task, item->value);
}

const char *options_merge(Task *task, Json stored, Json changes, const OptionRule *rules) {
  Text members = text_new(task);
  for (const OptionRule *rule = rules; *rule->name; rule++) {
    const JsonItem *item = option_find(changes, rule->name);
    if (!item) item = option_find(stored, rule->name);
    /* "live": null is a value of its own: NULL alone means live. */
    if (!item || (item->type == JSON_NULL && !same_text(rule->name, "live"))) continue;
    text_join(&members, ",", "\"%s\":%s", rule->name, json_of_item(task, item));
  }
  return format(task, "{%s}", text_of(&members));
}

/* The table's options if they name `name`, else the defaults. */
static Json source_of(const Catalog *catalog, const Table *table, const char *name) {
  return option_given(table->options, name) ? table->options : catalog->defaults;
}

void options_apply(const Catalog *catalog, Table *table) {
  table->strategy = (Strategy)option_choice(source_of(catalog, table, "strategy"), "strategy",
                                            strategy_names, STRATEGY_SOFT);
  table->cascade = option_flag(source_of(catalog, table, "cascade"), "cascade", false);
  table->retention = option_text(source_of(catalog, table, "retention"), "retention");
  table->guard_parents = option_flag(table->options, "guard_parents", true);
  table->strict = option_flag(table->options, "strict", false);
  table->indexes = option_flag(table->options, "indexes", true);
  table->reuse_keys = option_flag(table->options, "reuse_keys", true);
  table->guard_drop = option_flag(table->options, "guard_drop", false);
  table->unique_live = option_choice(table->options, "unique", unique_names, 0) != 0;
}

const char *options_trash_table(const Catalog *catalog, const Table *table) {
  return option_text(source_of(catalog, table, "trash_table"), "trash_table");
}
