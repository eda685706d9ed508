#include "ext/setup/hiding.h"

#include "ext/base/module.h"
#include "ext/base/query.h"
#include "ext/base/sql.h"
#include "ext/base/tokens.h"

/* RAISE would let a statement pass that finds no row, such as the UPDATE that restores one. This
 * table fails as the statement is compiled, with the value that it is asked for. */
static int refusal_plan(sqlite3_vtab *table, sqlite3_index_info *plan) {
  Task task = {0};
  sqlite3_value *message = NULL;
  int rc = sqlite3_vtab_rhs_value(plan, 0, &message);
  if (rc == SQLITE_NOMEM) return rc;
  if (rc != SQLITE_OK || sqlite3_value_type(message) != SQLITE_TEXT) return SQLITE_ERROR;
  task_fail(&task, SQLITE_ERROR, "%S", value_borrow(&task, message).bytes);
  return module_result(table, &task);
}

int hiding_register(Db *db) {
  static const sqlite3_module module = {.xConnect = module_connect_internal,
                                        .xBestIndex = refusal_plan,
                                        .xDisconnect = module_disconnect};
  return sqlite3_create_module(db->handle, "_tombstone_refusal", &module, db);
}

static const char *refusal(Task *task, const char *message) {
  return format(task, "SELECT 1 FROM main._tombstone_refusal WHERE value = %Q", message);
}

static const char *unreadable_view(Task *task, const char *name, const char *why) {
  const char *message =
      format(task, "hide_deleted cannot hide the deleted rows of %s: %s", name, why);
  return format(task, " AS SELECT * FROM main.\"%w\" WHERE (%s)", name, refusal(task, message));
}

bool is_hidden_table(const Table *table) {
  return table && table->marked && (has_stamp(table) || table->strategy == STRATEGY_SOFT);
}

/* The column is qualified, or else it would turn into a string if it were renamed. */
static const char *table_view(Task *task, const Table *table) {
  if (!has_stamp(table))
    return unreadable_view(task, table->name, "its tombstone column is gone; run tombstone_sync()");
  return format(task, " AS SELECT * FROM main.\"%w\" t WHERE %s", table->name,
                stamp_is_live(task, &table->stamp, sql_column(task, "t", table->stamp.column)));
}

static Token name_of_view(const char *sql) {
  return token_next(token_next(token_at(sql)));
}

/* The name that follows `token`, if that is "main" and a dot. */
static Token name_in_main(Token token) {
  Token dot = token_next(token);
  return token_spells(token, "main") && token_is(dot, ".") ? token_next(dot) : (Token){0};
}

static bool is_among(Task *task, Token token, Names names) {
  return token_kind(token) != TOKEN_END && names_find(names, token_name(task, token)) >= 0;
}

/* It may take a column for a table, which only hides a view that has nothing to hide. */
static bool reads_any(Task *task, const char *sql, Names names) {
  for (Token token = name_of_view(sql); token_kind(token) != TOKEN_END; token = token_next(token)) {
    if (is_among(task,
                 token_in(token, "FROM JOIN IN , (") ? token_next(token) : name_in_main(token),
                 names))
      return true;
  }
  return false;
}

static Names hidden_names(Task *task, const Catalog *catalog) {
  Names names = {0};
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (is_hidden_table(table)) names_add(task, &names, table->name);
  }
  /* Each round adds the views over what the one before has added. */
  for (int done = 0; done < names.count;) {
    Names newest = {names.items + done, names.count - done};
    done = names.count;
    for (int i = 0; i < catalog->schema.count; i++) {
      const SchemaEntry *view = &catalog->schema.entries[i];
      if (same_text(view->type, "view") && view->sql && !name_is_internal(view->name) &&
          names_find(names, view->name) < 0 && reads_any(task, view->sql, newest))
        names_add(task, &names, view->name);
    }
  }
  return names;
}

/* A stored view's own text, whose plain names now find the TEMP views first. */
static const char *copied_view(Task *task, const SchemaEntry *view, Names hidden, Names taken) {
  if (reads_any(task, view->sql, taken))
    return unreadable_view(task, view->name,
                           "a TEMP table or view has the name of one that it reads; rename that");
  /* SQLite trusts a TEMP view with functions that it denies to a stored one. */
  Task trial = {.db = task->db};
  (void)sqlite3_finalize(db_prepare(&trial, format(task, "SELECT * FROM main.\"%w\"", view->name)));
  bool compiles = trial.rc != SQLITE_ERROR;
  if (!compiles) task_end(&trial);
  task_merge(task, &trial);
  if (!compiles)
    return unreadable_view(task, view->name, "it had an error; set hide_deleted again");

  Text copy = text_new(task);
  Token last = name_of_view(view->sql);
  for (Token token; token_kind(token = token_next(last)) != TOKEN_END; last = token) {
    bool redirects = is_among(task, name_in_main(token), hidden);
    text_add(&copy, "%.*s%s", (int)((redirects ? token.start : token_end(token)) - token_end(last)),
             token_end(last), redirects ? " temp" : "");
  }
  return text_of(&copy);
}

/* The tables and views of the TEMP schema. */
typedef struct TempSchema {
  Names ours, definitions; /* what follows the mark in each of ours */
  Names taken;             /* the user's, where the main schema has the name too */
} TempSchema;

static TempSchema read_temp_schema(Task *task, const Catalog *catalog) {
  TempSchema temp = {0};
  for (Query q = query_open(
           task, "SELECT name, sql FROM temp.sqlite_master WHERE type IN ('table', 'view')",
           NO_VALUES);
       query_next(&q);) {
    const char *name = column_text(&q, 0), *sql = column_text(&q, 1);
    const char *rest = sql ? token_end(name_of_view(sql)) : NULL;
    if (has_prefix(rest, HIDING_MARK)) {
      names_add(task, &temp.ours, name);
      names_add(task, &temp.definitions, rest + strlen(HIDING_MARK));
    } else if (schema_find(&catalog->schema, name)) {
      names_add(task, &temp.taken, name);
    }
  }
  return temp;
}

static void add_creation(Task *task, Names *statements, const Catalog *catalog, const char *name,
                         const char *definition) {
  static const char verbs[][7] = {"INSERT", "UPDATE", "DELETE"};
  names_add(task, statements,
            format(task, "CREATE TEMP VIEW \"%w\"" HIDING_MARK "%s", name, definition));
  const char *message = format(
      task,
      "%s is read-only under hide_deleted; write to main.%s%s, or run tombstone_set('hide_deleted', 0)",
      name, name, catalog_find(catalog, name) ? format(task, " or %s_live", name) : "");
  for (int i = 0; i < COUNT_OF(verbs); i++) {
    names_add(task, statements,
              format(task,
                     "CREATE TEMP TRIGGER \"_tombstone_hidden %s %w\" INSTEAD OF %s ON temp.\"%w\""
                     " BEGIN %s; END",
                     verbs[i], name, verbs[i], name, refusal(task, message)));
  }
}

/* query_only is there to protect the file, which these leave alone. */
static void run_statements(Task *task, Hiding *hiding, Names statements) {
  hiding->owes_query_only |= statements.count && query_int(task, "PRAGMA query_only", NO_VALUES);
  if (hiding->owes_query_only) query_run(task, "PRAGMA query_only = 0", NO_VALUES);
  for (int i = 0; i < statements.count; i++) {
    query_run(task, statements.items[i], NO_VALUES);
  }
  if (!hiding->owes_query_only) return;
  db_set_pragma(task->db, "PRAGMA[query_only]=1;");
  hiding->owes_query_only = !query_int(task, "PRAGMA query_only", NO_VALUES);
}

static TempSchema install_views(Task *task, Connection *connection, Names hidden) {
  const Catalog *catalog = connection->known.catalog;
  TempSchema temp = read_temp_schema(task, catalog);
  Names definitions = {0}, statements = {0};
  for (int i = 0; i < hidden.count; i++) {
    const Table *table = catalog_find(catalog, hidden.items[i]);
    names_add(task, &definitions,
              table ? table_view(task, table)
                    : copied_view(task, schema_find(&catalog->schema, hidden.items[i]), hidden,
                                  temp.taken));
  }
  Names kept = {0};
  for (int i = 0; i < temp.ours.count && !failed(task); i++) {
    const char *name = temp.ours.items[i];
    int wanted = names_find(hidden, name);
    if (wanted >= 0 && wanted < definitions.count &&
        same_text(definitions.items[wanted], temp.definitions.items[i])) {
      names_add(task, &kept, name);
    } else {
      names_add(task, &statements, format(task, "DROP VIEW temp.\"%w\"", name));
    }
  }
  for (int i = 0; i < hidden.count && !failed(task); i++) {
    const char *name = hidden.items[i];
    if (names_find(kept, name) >= 0 || names_find(temp.taken, name) >= 0) continue;
    add_creation(task, &statements, catalog, name, definitions.items[i]);
    names_add(task, &kept, name);
  }
  run_statements(task, &connection->hiding, statements);
  temp.ours = kept;
  return temp;
}

void hiding_lift(Task *task, Connection *connection) {
  connection->hiding.in_doubt = true;
  install_views(task, connection, (Names){0});
  if (task->db->escape) db_renew_escape(task);
}

static void remember(Task *task, Packed *list, Names names) {
  list->length = 0;
  for (int i = 0; i < names.count; i++) {
    packed_add(task, list, text_value(names.items[i]));
  }
}

void hiding_update(Task *task, Connection *connection) {
  Hiding *hiding = &connection->hiding;
  const Catalog *catalog = connection->known.catalog;
  hiding->migrating &= catalog->suspended;
  if (hiding->migrating) {
    hiding->views.length = 0;
    hiding_lift(task, connection);
    return;
  }
  TempSchema temp =
      install_views(task, connection, hiding->on ? hidden_names(task, catalog) : (Names){0});
  for (int i = 0; i < temp.ours.count; i++) {
    hiding->uncommitted |= !packed_has_name(&hiding->views, temp.ours.items[i]);
  }
  hiding->uncommitted &= !sqlite3_get_autocommit(task->db->handle);
  if (!failed(task)) {
    remember(task, &hiding->views, temp.ours);
    remember(task, &hiding->taken, temp.taken);
    hiding->new_views.length = 0;
    hiding->unknown_reader = 0;
  }
  hiding->in_doubt = failed(task);
}
