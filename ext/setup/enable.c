#include "ext/setup/enable.h"

#include "ext/base/host.h"
#include "ext/base/journal.h"
#include "ext/base/query.h"
#include "ext/catalog/adopt.h"
#include "ext/catalog/options.h"
#include "ext/catalog/shadows.h"
#include "ext/catalog/tool_tables.h"
#include "ext/rules/deleted.h"
#include "ext/setup/constraints/unique_live.h"
#include "ext/setup/deferred.h"
#include "ext/setup/script.h"
#include "ext/setup/setup.h"

typedef struct Enable {
  const char *table; /* or NULL for all */
  const char *given; /* the options, as text */
  Json options;
  Advise advise; /* or NULL */
  Text *script;  /* if set, the change is recorded here and not kept */
  Text *assumptions;
  bool foreign_keys; /* as the caller has them; a rebuild turns them off */
  const char *result;
} Enable;

static bool changes_option(Task *task, const Table *table, Json options, const char *name) {
  const JsonItem *wanted = option_find(options, name);
  const JsonItem *stored = option_find(table->options, name);
  if (!wanted) return false;
  if (same_text(name, "column")) {
    return !same_name(wanted->value.type ? wanted->value.bytes : DEFAULT_COLUMN,
                      table->stamp.column->name);
  }
  if (!stored) return wanted->value.type || same_text(name, "live");
  return !same_text(json_of_value(task, wanted->value), json_of_value(task, stored->value));
}

/* What is true of a status, or of a flag that is set for live rows, must not pass to another
 * column. */
static Json without_values(Task *task, Json options) {
  Json rest = {0};
  for (int i = 0; i < options.count; i++) {
    JsonItem item = options.items[i];
    if (!same_text(item.name, "live") && !same_text(item.name, "deleted"))
      PUSH(task, rest.items, rest.count, item);
  }
  return rest;
}

/* Forgets the stamp, to have it adopted anew, if the options change what it is. */
static void reconsider_stamp(Setup *setup, Table *table, Json options) {
  Task *task = setup->task;
  Writer w = direct_writer(task, setup->catalog);
  bool new_column = changes_option(task, table, options, "column");
  bool new_values = changes_option(task, table, options, "live") ||
                    changes_option(task, table, options, "deleted");
  bool new_format = changes_option(task, table, options, "format");
  if (!new_column && !new_values && !new_format) return;
  for (int trash = 0; trash < place_count(table) && new_column; trash++) {
    const char *sql = format(task, "SELECT 1 FROM %s", deleted_rows(&w, (Place){table, trash}));
    script_assume_none(setup, sql, format(task, "%s has deleted rows here", table->name));
    if (!query_int(task, sql, NO_VALUES)) continue;
    task_fail(
        task, SQLITE_ERROR,
        "%s has deleted rows, stamped in %s; restore or purge them before you change \"column\"",
        table->name, table->stamp.column->name);
  }
  /* Rows that may be live must be settled even where the indexes can no longer be widened. */
  if (has_live_uniques(table) &&
      (new_column ||
       (new_values && !stamp_unknown_live(task, &table->shape, &table->stamp).type))) {
    task_fail(task, SQLITE_ERROR,
              "the unique indexes of %s depend on its tombstone; set \"unique\" to \"all\" first",
              table->name);
  }
  if (new_column && table->stamp.lists_deleted)
    table->options = without_values(task, table->options);
  if (new_column ? !option_given(options, "format") : !new_format) {
    Stamp former = new_column ? (Stamp){0} : table->stamp;
    PUSH(task, setup->vouched, setup->vouched_count,
         (Vouched){copy_text(task, table->name), former.vouched_from, former.vouched_to});
  }
  table->stamp = (Stamp){0};
}

static void mark(Setup *setup, Table *table, Json options) {
  Task *task = setup->task;
  script_assume_same_columns(setup, table);
  if (has_stamp(table)) reconsider_stamp(setup, table, options);
  table->marked = true;
  table->options_json = options_merge(task, table->options, options, table_options);
  table->options = options_read(task, table->options_json, table_options);
}

static Names choose_tables(Setup *setup, const Enable *enable) {
  Task *task = setup->task;
  const Catalog *catalog = setup->catalog;
  Names shadows = shadow_tables(task, catalog);
  Names chosen = {0};
  if (enable->table) {
    const Table *table = catalog_require(task, catalog, enable->table);
    if (!table) return chosen;
    if (table->bypassed) {
      task_fail(task, SQLITE_ERROR, "%s is bypassed; take it out of the default \"bypass\" first",
                table->name);
    } else if (!table->marked && names_find(shadows, table->name) >= 0) {
      task_fail(task, SQLITE_ERROR, "%s belongs to a virtual table; name an ordinary table",
                table->name);
    }
    names_add(task, &chosen, copy_text(task, table->name));
    return chosen;
  }
  Names except = option_names(task, enable->options, "except");
  for (int i = 0; i < except.count; i++) {
    if (!schema_find(&catalog->schema, except.items[i]))
      catalog_require(task, catalog, except.items[i]);
  }
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (table->bypassed || names_find(except, table->name) >= 0) continue;
    if (names_find(shadows, table->name) >= 0) continue;
    if (!option_flag(enable->options, "tool_tables", true) && is_tool_table(table)) continue;
    names_add(task, &chosen, copy_text(task, table->name));
  }
  return chosen;
}

static const char *describe(Task *task, const Table *table) {
  const char *members = format(task, "\"table\":%s,\"strategy\":\"%s\"",
                               json_quoted(task, table->name), strategy_names[table->strategy]);
  if (!has_stamp(table)) return members;
  const char *deleted = table->stamp.lists_deleted ? format(task, ",\"deleted\":%s",
                                                            json_of_value(task, table->stamp.mark))
                                                   : "";
  return format(task, "%s,\"column\":%s,\"format\":\"%s\",\"live\":%s%s", members,
                json_quoted(task, table->stamp.column->name), format_names[table->stamp.format],
                json_of_value(task, table->stamp.live), deleted);
}

static const char *describe_rows(const Setup *setup, Names tables) {
  Task *task = setup->task;
  Writer w = direct_writer(task, setup->catalog);
  Int64 live = 0;
  Int64 deleted = 0;
  for (int i = 0; i < tables.count && !failed(task); i++) {
    const Table *table = catalog_find(setup->catalog, tables.items[i]);
    const char *sql =
        format(task, "VALUES (%s, %s + %s)", count_of_live(&w, table),
               count_of_deleted(&w, in_base(table)), count_of_deleted(&w, in_trash(table)));
    for (Query q = query_open(task, sql, NO_VALUES); query_next(&q);) {
      live += column_int(&q, 0);
      deleted += column_int(&q, 1);
    }
  }
  return format(task, "\"live_rows\":%lld,\"deleted_rows\":%lld", live, deleted);
}

static void warn_of_taken_names(Setup *setup, const Table *table) {
  for (int kind = 0; kind < KIND_COUNT; kind++) {
    if (!is_name_taken(setup->task, setup->catalog, table->name, (Kind)kind)) continue;
    setup_warn(
        setup,
        format(setup->task,
               "%s%s is a table or view of your own, so the virtual table of that name is left out",
               table->name, kind_suffixes[kind]));
  }
}

static bool delete_reaches_children(const Table *table) {
  for (int i = 0; i < table->children.count && table->strategy != STRATEGY_SOFT; i++) {
    const Relation *relation = table->children.items[i];
    bool acts = relation->native == ACTION_CASCADE || relation->native == ACTION_SET_NULL;
    if (acts && relation->action == relation->native && !relation->child->bypassed) return true;
  }
  return false;
}

/* An application that has never turned foreign keys on may rely on their doing nothing. */
static void warn_of_awakened_keys(Setup *setup, Names tables) {
  Task *task = setup->task;
  Names parents = {0};
  for (int i = 0; i < tables.count && !failed(task); i++) {
    if (delete_reaches_children(catalog_find(setup->catalog, tables.items[i])))
      names_add(task, &parents, tables.items[i]);
  }
  if (!parents.count) return;
  const char *others =
      parents.count > 1 ? format(task, " and %d other table(s)", parents.count - 1) : "";
  setup_warn(
      setup,
      format(
          task,
          "foreign keys are off on this connection, but ON DELETE CASCADE and SET NULL now act all the same when rows of %s%s are deleted",
          parents.items[0], others));
}

static bool enable_tables(Setup *setup, void *argument) {
  Task *task = setup->task;
  Enable *enable = argument;
  Value arguments[] = {text_value(enable->table), text_value(enable->given)};
  const char *deferred =
      enable->script  ? NULL
      : enable->table ? defer_if_suspended(setup, DEFER_ENABLE, (Values){arguments, 2})
                      : defer_if_suspended(setup, DEFER_ENABLE_ALL, (Values){arguments + 1, 1});
  if (deferred) {
    enable->result = deferred;
    return true;
  }
  script_assume_same_setup(setup);
  if (!setup_begin(setup)) return false;
  Names chosen = choose_tables(setup, enable);
  for (int i = 0; i < chosen.count && !failed(task); i++) {
    mark(setup, catalog_find(setup->catalog, chosen.items[i]), enable->options);
  }
  setup_complete(setup);
  if (enable->advise) enable->advise(setup, chosen);
  for (int i = 0; i < chosen.count && !failed(task); i++) {
    warn_of_taken_names(setup, catalog_find(setup->catalog, chosen.items[i]));
  }
  if (!enable->foreign_keys) warn_of_awakened_keys(setup, chosen);
  if (failed(task) || (enable->table && !chosen.items)) return false;
  const char *marked = enable->table ? describe(task, catalog_find(setup->catalog, chosen.items[0]))
                                     : format(task, "\"tables\":%s", json_of_names(task, chosen));
  enable->result = setup_result(setup, format(task, "%s,%s", marked, describe_rows(setup, chosen)));
  return !enable->script;
}

/* The first attempt may stop, to be run again with foreign keys off. */
static bool enable_recorded(Setup *setup, void *argument) {
  Text *script = ((Enable *)argument)->script;
  setup->assumptions = ((Enable *)argument)->assumptions;
  *setup->assumptions = text_new(script->task);
  bool keep = enable_tables(setup, argument);
  if (setup->wants_foreign_keys_off) *script = text_new(script->task);
  return keep;
}

static const char *run(Task *task, Connection *connection, Enable enable, const char *options,
                       const OptionRule *rules) {
  enable.options = options_read(task, options, rules);
  enable.given = options;
  enable.result = "";
  enable.foreign_keys = host_foreign_keys(task->db->handle);
  options_check_values(task, enable.options);
  if (!failed(task))
    setup_run(task, connection, enable.script ? enable_recorded : enable_tables, &enable);
  return enable.result;
}

const char *setup_enable(Task *task, Connection *connection, const char *table, const char *options,
                         Advise advise) {
  return run(task, connection, (Enable){.table = table, .advise = advise}, options, table_options);
}

const char *setup_enable_all(Task *task, Connection *connection, const char *options,
                             Advise advise) {
  static const OptionRule rules[] = {TABLE_OPTION_RULES,
                                     {"except", JSON_ARRAY | JSON_TEXT, NULL},
                                     {"tool_tables", JSON_BOOL, NULL},
                                     END_OF_RULES};
  return run(task, connection, (Enable){.advise = advise}, options, rules);
}

const char *setup_ddl(Task *task, Connection *connection, const char *table, const char *options) {
  Task memory = {.db = task->db};
  Text script = text_new(&memory);
  Text assumptions = text_new(&memory);
  journal_require(task, "tombstone_ddl");
  task->db->script = &script;
  run(task, connection, (Enable){.table = table, .script = &script, .assumptions = &assumptions},
      options, table_options);
  task->db->script = NULL;
  const char *sql =
      format(task, "%s%s", script.length ? text_of(&assumptions) : "", text_of(&script));
  task_merge(task, &memory);
  return sql;
}
