/* The named connections to a test file's database, and the records that open and close them. */
#include "test/runner/commands.h"
#include "test/runner/reload.h"

static OpenOptions default_options(const Run *run) {
  return (OpenOptions){.extension = run->settings->extension,
                       .untrusted = run->settings->untrusted};
}

/* Makes the named connection the current one, without opening it. */
static Connection *switch_to(Run *run, const char *name) {
  size_t index = 0;
  while (index < run->connection_count && !text_equal(run->connections[index].name, name))
    index++;
  if (index == run->connection_count) {
    run->connections = grow_array(run->connections, index, sizeof *run->connections);
    run->connections[run->connection_count++] = (Connection){name, default_options(run), NULL};
  }
  run->current_connection = index;
  return &run->connections[index];
}

static Connection *current_connection(Run *run) {
  if (run->connection_count == 0) return switch_to(run, "main");
  return &run->connections[run->current_connection];
}

static void open_current(Run *run) {
  Connection *connection = current_connection(run);
  if (connection->db) return;
  char *error = NULL;
  connection->db = database_open(run->database_path, &connection->options, &error);
  if (connection->db) return;
  run_fail(run, "cannot open connection %s: %s", connection->name, error);
  sqlite3_free(error);
  run->halted = true;
}

sqlite3 *current_database(Run *run) {
  open_current(run);
  return current_connection(run)->db;
}

void close_connections(Run *run) {
  for (size_t i = 0; i < run->connection_count; i++) {
    Connection *connection = &run->connections[i];
    if (sqlite3_close(connection->db) != SQLITE_OK) {
      run_fail(run, "connection %s does not close: %s", connection->name,
               sqlite3_errmsg(connection->db));
    }
    connection->db = NULL;
  }
}

static bool same_options(const OpenOptions *left, const OpenOptions *right) {
  return left->extension == right->extension && left->noauth == right->noauth &&
         left->readonly == right->readonly;
}

void command_connection(Run *run) {
  const char *name = take_word(&run->record.arguments);
  const char *word = take_word(&run->record.arguments);
  bool has_options = *word != '\0';
  OpenOptions options = default_options(run);
  if (text_equal(word, "plain")) options.extension = NULL;
  bool released = run->settings->released && text_equal(word, "released");
  if (released) options.extension = run->settings->released;
  options.noauth = text_equal(word, "noauth");
  if (released || options.noauth || !options.extension) word = take_word(&run->record.arguments);
  options.readonly = text_equal(word, "readonly");
  if (options.readonly) word = take_word(&run->record.arguments);
  if (!*name || *word) {
    run_fail(run, "usage: connection NAME [plain|noauth|released] [readonly]");
    return;
  }

  Connection *connection = switch_to(run, name);
  if (has_options && connection->db && !same_options(&connection->options, &options)) {
    run_fail(run, "connection %s is already open in another way", name);
    return;
  }
  if (has_options) connection->options = options;
  open_current(run);
}

void command_reopen(Run *run) {
  if (!run_arguments_end(run)) return;
  close_connections(run);
  open_current(run);
}

void command_reload(Run *run) {
  if (!run_arguments_end(run)) return;
  close_connections(run);
  char *error = reload_database(run->database_path);
  if (error) run_fail(run, "cannot dump and reload: %s", error);
  sqlite3_free(error);
  open_current(run);
}

void command_unauthorize(Run *run) {
  sqlite3 *db = run_arguments_end(run) ? current_database(run) : NULL;
  if (db && sqlite3_set_authorizer(db, NULL, NULL) != SQLITE_OK) {
    run_fail(run, "cannot remove the authorizer: %s", sqlite3_errmsg(db));
  }
}
