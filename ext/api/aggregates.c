/* The _many functions: they gather keys, and act once, when SQLite asks for their result.
 *
 * SQLite also calls xFinal, only to free memory, when the query fails or is abandoned halfway.
 * Acting then would delete some rows of a statement that reports an error. No interface tells the
 * two calls apart, but the one for a result comes straight from the loop that called xStep, and the
 * other from deeper down. So we measure, once, how far apart the two are on the stack for a result.
 */
#include "ext/api/api.h"

#include "ext/base/host.h"
#include "ext/base/query.h"

typedef struct Gathered {
  bool started, failed;
  Int64 stack_position;
  unsigned statement;    /* see CurrentAction */
  char *table, *options; /* owned */
  Keys keys;
} Gathered;

static void gather(Invocation *invocation, Gathered *gathered) {
  Task *task = &invocation->task;
  const char *table = text_argument(invocation, 0, "the table's name", false);
  const char *options = text_argument(invocation, 2, "the options, a JSON object,", true);
  if (!gathered->table) {
    if (!invocation->connection->calibrating) refuse_if_discarded(invocation, options);
    CurrentAction *action = &invocation->connection->action;
    action_note_caller(action, invocation->context);
    gathered->statement = action->calling;
    action->calling = 0;
    replace_string(task, &gathered->table, table);
    replace_string(task, &gathered->options, options);
  } else if (!same_name(table, gathered->table) ||
             (options != gathered->options && !same_text(options, gathered->options))) {
    task_fail(task, SQLITE_ERROR,
              "%s takes the same table and options for every row; use GROUP BY to vary them",
              invocation->function->name);
  }
  /* Like any aggregate, it passes over NULL. */
  if (!failed(task) && sqlite3_value_type(invocation->argv[1]) != SQLITE_NULL)
    keys_add(invocation, &gathered->keys, table);
}

void aggregate_step(sqlite3_context *context, int argc, sqlite3_value **argv) {
  sqlite3_value *none = NULL;
  Invocation invocation = invocation_begin(context, argc, argc ? argv : &none);
  Gathered *gathered = sqlite3_aggregate_context(context, sizeof *gathered);
  if (!gathered) {
    task_out_of_memory(&invocation.task);
  } else {
    if (!gathered->started) gathered->stack_position = host_stack_position();
    gathered->started = true;
    if (!failed(&invocation.task)) gather(&invocation, gathered);
    gathered->failed |= failed(&invocation.task);
  }
  invocation_end(&invocation);
}

static void calibrate(Task *task, Connection *connection) {
  if (connection->calibrated) return;
  connection->calibrating = true;
  query_run(task, "VALUES ((SELECT tombstone_delete_many('', NULL)))", NO_VALUES);
  connection->calibrating = false;
  connection->calibrated = !failed(task);
}

/* Without a row, SQLite has told us neither the table nor the options. */
static void return_empty_receipt(Invocation *invocation) {
  Task *task = &invocation->task;
  VerbFunction verb = invocation->function->verb;
  Receipt receipt = {.op = verb == verb_delete    ? "delete"
                           : verb == verb_restore ? "restore"
                                                  : "hard_delete"};
  if (verb == verb_restore) receipt.renumbered = "";
  connection_refresh(task, invocation->connection);
  value_result(invocation->context, text_value(receipt_json(task, &receipt)));
}

void aggregate_final(sqlite3_context *context) {
  Int64 position = host_stack_position();
  Invocation invocation = invocation_begin(context, 0, NULL);
  Connection *connection = invocation.connection;
  bool in_transaction = !sqlite3_get_autocommit(connection->db.handle);
  Gathered none = {0};
  Gathered *gathered = sqlite3_aggregate_context(context, 0);
  if (!gathered) gathered = &none;
  Int64 depth = gathered->stack_position - position;
  if (!gathered->started) {
    return_empty_receipt(&invocation);
  } else if (connection->calibrating) {
    connection->final_depth = depth;
  } else if (!gathered->failed) {
    calibrate(&invocation.task, connection);
    if (depth != connection->final_depth) {
      task_fail(&invocation.task, SQLITE_ABORT,
                "the query did not run to its end, so %s changed nothing",
                invocation.function->name);
    }
    connection->action.calling = gathered->statement;
    run_verb_for_keys(&invocation, &(Call){.table = gathered->table}, &gathered->keys,
                      gathered->options);
  }
  sqlite3_free(gathered->table);
  sqlite3_free(gathered->options);
  keys_free(&gathered->keys);
  db_report_rollback(&invocation.task, in_transaction);
  invocation_end(&invocation);
}
