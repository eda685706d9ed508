/* xUpdate for the three virtual tables. */
#include "ext/ops/write.h"

#include "ext/base/query.h"
#include "ext/rules/deleted.h"
#include "vtab/table.h"

static const char *conflict_clause(sqlite3 *handle) {
  /* SQLite itself applies FAIL and ROLLBACK to the error that we return. */
  int policy = sqlite3_vtab_on_conflict(handle);
  return policy == SQLITE_IGNORE ? " OR IGNORE" : policy == SQLITE_REPLACE ? " OR REPLACE" : "";
}

/* A user's trigger may write to this table while the verb runs, so the batch is put aside. */
static void run_batch(Task *task, VirtualTable *table, VerbFunction verb, void *detail) {
  Batch batch = table->batch;
  table->batch = (Batch){0};
  Call call = {.connection = table->connection,
               .table = copy_text(task, table->table->name),
               .rows = &batch.rows,
               .located = true,
               .nested = true,
               .entry = batch.entry,
               .detail = detail};
  if (!failed(task)) verb(task, &call);
  packed_free(&batch.rows);
  packed_free(&table->batch.rows);
  table->batch = (Batch){.entry = call.entry, .overdue = batch.overdue};
}

static void delete_row(Task *task, VirtualTable *table, Int64 handle) {
  const char *name = table->table->name;
  if (table->kind == KIND_ALL) {
    task_fail(
        task, SQLITE_ERROR,
        "cannot delete from %s_all; delete from %s_live, or destroy rows with tombstone_hard_delete",
        name, name);
  }
  handle_locate(task, &table->handles, handle, &table->batch.rows);
  if (failed(task) || table_may_end_with(table, handle)) {
    run_batch(task, table, table->kind == KIND_LIVE ? verb_delete : verb_purge_rows, NULL);
  }
}

static void add_field(Task *task, const VirtualTable *table, Write *write, int field, Value value,
                      bool updating) {
  static const char *const names[] = {"_key", "_deleted_at", "_deletion", "_actor", "_reason"};
  int hidden = field - table->column_count;
  if (hidden < 0) {
    write->values[write->columns.count] = value;
    PUSH(task, write->columns.items, write->columns.count,
         copy_text(task, table->table->shape.columns[field].name));
  } else if (hidden >= HIDDEN_ROWID) {
    write->rowid = value;
  } else if (updating && hidden == HIDDEN_DELETED_AT && !value.type) {
    write->restores = true;
  } else {
    task_fail(task, SQLITE_ERROR, "cannot set the hidden column %s of %s%s", names[hidden],
              table->table->name,
              hidden == HIDDEN_DELETED_AT ? ", but to NULL, which restores the row"
                                          : "; leave it out");
  }
}

/* UPDATE ... FROM passes every column, changed or not. The row as it stands tells which are. */
static bool *find_unchanged(Task *task, VirtualTable *table, int count, sqlite3_value **values) {
  Writer w = direct_writer(task, table->catalog);
  bool *unchanged = task_alloc(task, (size_t)count, sizeof(bool));
  Value *locator = task_alloc(task, (size_t)table->catalog->work_width, sizeof(Value));
  if (failed(task)) return NULL;
  bool marked = false;
  for (int i = 0; i < count; i++) {
    marked |= unchanged[i] = sqlite3_value_nochange(values[i]);
  }
  if (marked) return unchanged;
  size_t offset = 0;
  Place place = {table->table, packed_next(&table->batch.rows, &offset).integer != 0};
  for (int i = 0; i < name_width(place, LOCATOR); i++) {
    locator[i] = packed_next(&table->batch.rows, &offset);
  }
  Text fields = {.task = task};
  for (int i = 0; i < count; i++) {
    text_join(&fields, ", ", "%s", field_sql(&w, table, i, place, false));
  }
  const char *sql = format(task, "SELECT %s FROM %s c WHERE %s", text_of(&fields),
                           place_name(&w, place), has_bound_locator(&w, place, "c", 1));
  for (Query q = query_open(task, sql, (Values){locator, name_width(place, LOCATOR)});
       query_next(&q);) {
    for (int i = 0; i < count; i++) {
      unchanged[i] = value_identical(column_borrow(&q, i), value_borrow(task, values[i]));
    }
  }
  /* An earlier row of the statement may have changed what the log says of this one. */
  for (int i = table->column_count; i < table->column_count + HIDDEN_ROWID; i++) {
    unchanged[i] |= sqlite3_value_type(values[i]) != SQLITE_NULL;
  }
  return unchanged;
}

/* Returns whether the row was left out, as OR IGNORE asks. */
static bool write_row(Task *task, VirtualTable *table, int argc, sqlite3_value **argv,
                      Int64 *rowid) {
  bool updating = sqlite3_value_type(argv[0]) != SQLITE_NULL;
  int count = argc - 2;
  if (!updating && table->kind == KIND_TRASH) {
    task_fail(task, SQLITE_ERROR,
              "cannot insert into %s_trash; insert into %s_live, and then delete the row",
              table->table->name, table->table->name);
  }
  table_refresh(task, table, 0);
  if (updating)
    handle_locate(task, &table->handles, sqlite3_value_int64(argv[0]), &table->batch.rows);
  const bool *unchanged = updating ? find_unchanged(task, table, count, argv + 2) : NULL;
  Write write = {.values = task_alloc(task, (size_t)count, sizeof(Value)),
                 .conflict = conflict_clause(task->db->handle)};
  for (int i = 0; i < count && !failed(task); i++) {
    Value value = value_borrow(task, argv[i + 2]);
    /* An omitted column arrives as NULL, and must get its default. */
    if (unchanged ? !unchanged[i] : value.type != 0)
      add_field(task, table, &write, i, value, updating);
  }
  run_batch(task, table, updating ? verb_update : verb_insert, &write);
  *rowid = write.inserted_rowid;
  return write.ignored;
}

int table_update(sqlite3_vtab *base, int argc, sqlite3_value **argv, sqlite3_int64 *rowid) {
  VirtualTable *table = (VirtualTable *)base;
  Task task = {.db = &table->connection->db};
  if (argc == 1) {
    delete_row(&task, table, sqlite3_value_int64(argv[0]));
    return module_result(base, &task);
  }
  bool ignoring = sqlite3_vtab_on_conflict(task.db->handle) == SQLITE_IGNORE;
  bool ignored = write_row(&task, table, argc, argv, rowid);
  int rc = module_result(base, &task);
  if (!ignoring) return rc;
  /* Under OR IGNORE, SQLite takes SQLITE_CONSTRAINT to mean a skipped row. A refusal is not one. */
  if ((rc & 0xff) == SQLITE_CONSTRAINT) return SQLITE_ERROR;
  return rc == SQLITE_OK && ignored ? SQLITE_CONSTRAINT : rc;
}
