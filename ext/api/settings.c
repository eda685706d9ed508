/* tombstone_default and tombstone_set. Each returns the value as it now stands. */
#include "ext/api/api.h"

#include "ext/base/query.h"
#include "ext/catalog/options.h"
#include "ext/setup/configure.h"
#include "ext/setup/temp_objects.h"

static const OptionRule connection_settings[] = {
    {"actor", JSON_TEXT | JSON_INTEGER | JSON_NULL, NULL},
    {"reason", JSON_TEXT | JSON_NULL, NULL},
    {"strategy", JSON_TEXT | JSON_NULL, strategy_names},
    {"cascade", JSON_BOOL | JSON_NULL, NULL},
    {"allow_raw", JSON_BOOL | JSON_NULL, NULL},
    {"hide_deleted", JSON_BOOL | JSON_NULL, NULL},
    END_OF_RULES};

/* The name and the value, checked. Without a value, it is null. */
static JsonItem read_setting(Invocation *invocation, const OptionRule *rules, const char *kind) {
  Task *task = &invocation->task;
  JsonItem item = {text_argument(invocation, 0, "the name", false), JSON_NULL, {0}};
  const OptionRule *rule = rules;
  while (*rule->name && !same_name(rule->name, item.name)) {
    rule++;
  }
  if (*rule->name) item.name = rule->name;
  if (invocation->argc > 1) item.value = value_borrow(task, invocation->argv[1]);
  /* Some drivers bind every number as a real. */
  if (item.value.type == SQLITE_FLOAT &&
      item.value.real == (double)sqlite3_value_int64(invocation->argv[1])) {
    item.value = int_value(sqlite3_value_int64(invocation->argv[1]));
  }
  const char *text = item.value.type == SQLITE_TEXT ? item.value.bytes : NULL;
  if (item.value.type)
    item.type = text ? JSON_TEXT : item.value.type == SQLITE_INTEGER ? JSON_INTEGER : JSON_REAL;
  if (rule->types & JSON_BOOL && (same_name(text, "true") || same_name(text, "false"))) {
    item = (JsonItem){item.name, JSON_BOOL, int_value(same_name(text, "true"))};
  }
  if (rule->types & JSON_ARRAY && text && json_is(task, text, JSON_ARRAY)) item.type = JSON_ARRAY;
  if (item.value.length > LONGEST_OPTIONS)
    task_fail(task, SQLITE_ERROR, "a %s is limited to 64 KiB; pass less", kind);
  return option_check(task, item, rules, kind);
}

void call_default(Invocation *invocation) {
  Task *task = &invocation->task;
  JsonItem setting = read_setting(invocation, database_defaults, "default");
  if (invocation->argc > 1) setup_default(task, invocation->connection, setting);
  const Catalog *catalog =
      invocation->argc > 1 ? NULL : connection_refresh(task, invocation->connection);
  if (failed(task)) return;
  value_result(invocation->context,
               catalog ? option_value(catalog->defaults, setting.name) : setting.value);
}

static void change_setting(Task *task, Connection *connection, JsonItem setting) {
  Settings *settings = &connection->settings;
  Json change = {&setting, 1};
  if (same_text(setting.name, "hide_deleted")) {
    temp_objects_hide(task, connection, option_int(change, setting.name, 0) != 0);
  } else if (same_text(setting.name, "strategy")) {
    settings->strategy = option_choice(change, setting.name, strategy_names, -1);
  } else if (same_text(setting.name, "cascade")) {
    settings->cascade = (int)option_int(change, setting.name, -1);
  } else if (same_text(setting.name, "allow_raw")) {
    /* The authorizer is asked only while a statement is prepared. */
    if (settings->allow_raw == 1 && option_int(change, setting.name, -1) != 1)
      db_expire_statements(task);
    if (!failed(task)) settings->allow_raw = (int)option_int(change, setting.name, -1);
  } else {
    replace_string(task, same_text(setting.name, "actor") ? &settings->actor : &settings->reason,
                   setting.type == JSON_INTEGER ? format(task, "%lld", setting.value.integer)
                                                : option_text(change, setting.name));
  }
}

static Value setting_value(const Connection *connection, const char *name) {
  const Settings *settings = &connection->settings;
  if (same_text(name, "hide_deleted")) return int_value(connection->hiding.on);
  if (same_text(name, "actor")) return text_value(settings->actor);
  if (same_text(name, "reason")) return text_value(settings->reason);
  if (same_text(name, "strategy"))
    return text_value(settings->strategy < 0 ? NULL : strategy_names[settings->strategy]);
  int flag = same_text(name, "cascade") ? settings->cascade : settings->allow_raw;
  return flag < 0 ? (Value){0} : int_value(flag);
}

void call_set(Invocation *invocation) {
  Task *task = &invocation->task;
  Connection *connection = invocation->connection;
  JsonItem setting = read_setting(invocation, connection_settings, "setting");
  connection_refresh(task, connection);
  if (invocation->argc > 1 && !failed(task)) change_setting(task, connection, setting);
  if (!failed(task)) value_result(invocation->context, setting_value(connection, setting.name));
}
