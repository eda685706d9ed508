/* One call of a SQL function: its arguments, its keys and its result. */
#include "ext/api/api.h"

#include "vtab/trash_keys.h"

Invocation invocation_begin(sqlite3_context *context, int argc, sqlite3_value **argv) {
  const Binding *binding = sqlite3_user_data(context);
  const Function *function = binding->function;
  Invocation invocation = {
      {.db = &binding->connection->db}, context, binding->connection, function, argv, argc};
  if (argv && (argc < function->fewest || argc > function->most)) {
    task_fail(&invocation.task, SQLITE_ERROR, "wrong number of arguments; call %s(%s)",
              function->name, function->usage);
  }
  return invocation;
}

void invocation_end(Invocation *invocation) {
  Task *task = &invocation->task;
  if (task->rc == SQLITE_NOMEM) {
    sqlite3_result_error_nomem(invocation->context);
  } else if (failed(task)) {
    sqlite3_result_error(invocation->context, task_message(task), -1);
    /* SQLITE_SCHEMA would have the caller's statement run again, and repeat what it has done. */
    sqlite3_result_error_code(invocation->context,
                              task->rc == SQLITE_SCHEMA ? SQLITE_ERROR : task->rc);
  }
  task_end(task);
}

const char *text_argument(Invocation *invocation, int position, const char *what, bool optional) {
  Task *task = &invocation->task;
  Value value =
      position < invocation->argc ? value_borrow(task, invocation->argv[position]) : (Value){0};
  if (!value.type && optional) return NULL;
  if (value.type == SQLITE_TEXT && strlen(value.bytes) == (size_t)value.length) return value.bytes;
  task_fail(task, SQLITE_ERROR, "%s must be text; call %s(%s)", what, invocation->function->name,
            invocation->function->usage);
  return "";
}

void return_text(Invocation *invocation, const char *text) {
  if (!failed(&invocation->task)) value_result(invocation->context, text_value(text));
}

void run_verb(Invocation *invocation, Call *call, const char *options) {
  Task *task = &invocation->task;
  call->connection = invocation->connection;
  call->options = options_read(task, options, invocation->function->options);
  CurrentAction *action = &call->connection->action;
  if (invocation->function->run) {
    refuse_if_discarded(invocation, options);
    action_note_caller(action, invocation->context);
  }
  if (!failed(task)) invocation->function->verb(task, call);
  action->calling = 0;
  return_text(invocation, receipt_json(task, &call->receipt));
}

void keys_add(Invocation *invocation, Keys *keys, const char *table) {
  Task *task = &invocation->task;
  if (failed(task)) return;
  Value key = value_borrow(task, invocation->argv[1]);
  if (key.length > LONGEST_KEY) {
    task_fail(
        task, SQLITE_ERROR,
        "a key is limited to 1 MiB, and this one has %d bytes; name its row in the WHERE of a statement",
        key.length);
  }
  packed_add(task, &keys->values, key);
  keys->lacks_source =
      keys->lacks_source || invocation->function->verb != verb_restore ||
      !locate_trash_key(task, invocation->connection, table, invocation->argv[1], &keys->sources);
}

void run_verb_for_keys(Invocation *invocation, Call *call, Keys *keys, const char *options) {
  /* A child's trash can lead to the wrong parent too, but a restore can be taken back. */
  bool any_table =
      invocation->function->verb != verb_restore && invocation->function->verb != verb_delete;
  call->from_trash = trash_is_being_read(invocation->connection, any_table ? NULL : call->table);
  call->rows = &keys->values;
  call->sources = keys->lacks_source ? NULL : &keys->sources;
  run_verb(invocation, call, options);
}

void keys_free(Keys *keys) {
  packed_free(&keys->values);
  packed_free(&keys->sources);
}
