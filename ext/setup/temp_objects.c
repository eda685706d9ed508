#include "ext/setup/temp_objects.h"

#include "ext/base/query.h"
#include "ext/catalog/meta.h"
#include "ext/setup/hiding.h"

static void add_log_triggers(Task *task) {
  query_run(
      task,
      "CREATE TEMP TRIGGER IF NOT EXISTS _tombstone_action AFTER INSERT ON main._tombstone_log\n"
      "WHEN new.done GLOB '* *'\n"
      "BEGIN\n"
      "  UPDATE _tombstone_log SET done = _tombstone_action(id) || ';' || done,\n"
      "    actor = _tombstone_setting('actor'), reason = ifnull(reason, _tombstone_setting('reason'))\n"
      "    WHERE id = new.id;\n"
      "END",
      NO_VALUES);
  /* An erasure finds a reason by its key, even after the row has been restored. */
  query_run(
      task,
      format(
          task,
          "CREATE TEMP TRIGGER IF NOT EXISTS _tombstone_reason INSTEAD OF INSERT ON main.tombstone_events\n"
          "WHEN new.reason = _tombstone_setting('reason') AND NOT new.cascaded AND new.event GLOB '*ed'\n"
          "BEGIN\n"
          "  INSERT INTO _tombstone_meta VALUES (%s) ON CONFLICT DO NOTHING;\n"
          "END",
          meta_key_row(task,
                       "(SELECT total(id) | 0 FROM _tombstone_tables WHERE name = new.table_name)",
                       "new.row_key", "new.id")),
      NO_VALUES);
}

static bool may_differ(const Connection *connection) {
  return connection->temp_epoch != connection->epoch || connection->hiding.in_doubt;
}

static void update_hiding(Task *task, Connection *connection) {
  if (connection->hiding.used && connection_refresh(task, connection))
    hiding_update(task, connection);
}

void temp_objects_refresh(Connection *connection) {
  Task task = {.db = &connection->db};
  if (!may_differ(connection) || task.db->depth || expiry_may_stop_a_statement(task.db->handle))
    return;
  update_hiding(&task, connection);
  const Catalog *catalog = connection_refresh(&task, connection);
  /* The rules of format 1 count rows in `done`. */
  if (catalog && catalog->format == FORMAT_VERSION &&
      !query_int(&task, "PRAGMA query_only", NO_VALUES))
    add_log_triggers(&task);
  if (connection_refresh(&task, connection)) connection->temp_epoch = connection->epoch;
  task_end(&task);
}

static bool may_change_views(Task *task, bool must) {
  bool may = !task->db->depth && !expiry_may_stop_a_statement(task->db->handle);
  if (must && !may) {
    task_fail(task, SQLITE_ERROR,
              "hide_deleted cannot change its views while a statement is running; call this from "
              "a SELECT without FROM, with no other statement open");
  }
  return may;
}

void temp_objects_hide(Task *task, Connection *connection, bool on) {
  Hiding *hiding = &connection->hiding;
  bool was_on = hiding->on;
  if (!may_change_views(task, on != was_on || (on && may_differ(connection)))) return;
  hiding->on = on;
  hiding->used |= on;
  hiding->migrating = false;
  update_hiding(task, connection);
  if (!failed(task)) return;
  hiding->on = was_on;
  temp_objects_refresh(connection);
}

void temp_objects_lift(Task *task, Connection *connection, bool must) {
  if (connection->hiding.on && may_change_views(task, must)) hiding_lift(task, connection);
}
