/* xUpdate for the three virtual tables. */
#include "ext/verbs/write.h"

#include "ext/base/query.h"
#include "ext/rules/deleted.h"
#include "vtab/conflict.h"

/* A user's trigger may write to this table while the verb runs, so the batch is taken out first. */
static void run_verb(Task *task, VirtualTable *table, VerbFunction verb, const Packed *rows,
                     Int64 *entry, void *detail) {
  Call call = {.connection = table->connection,
               .table = copy_text(task, table->table->name),
               .rows = rows,
               .located = true,
               .nested = true,
               .one_write = verb == verb_insert || verb == verb_update,
               .entry = *entry,
               .detail = detail};
  if (!failed(task)) verb(task, &call);
  *entry = call.entry;
}

static Batch take_batch(VirtualTable *table) {
  Batch batch = table->batch;
  table->batch = (Batch){0};
  return batch;
}

/* Runs the verb on the batch's rows if they may be the last, and gives the batch back. */
static void return_batch(Task *task, VirtualTable *table, Batch batch, VerbFunction verb,
                         bool may_end) {
  if (may_end && batch.rows.length) run_verb(task, table, verb, &batch.rows, &batch.entry, NULL);
  if (may_end || failed(task)) packed_free(&batch.rows);
  packed_free(&table->batch.rows);
  table->batch = batch;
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
  bool may_end = table_may_end_with(table, handle, false);
  return_batch(task, table, take_batch(table),
               table->kind == KIND_LIVE ? verb_delete : verb_purge_rows, may_end);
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

static bool has_unchanged(int count, sqlite3_value **values) {
  for (int i = 0; i < count; i++) {
    if (sqlite3_value_nochange(values[i])) return true;
  }
  return false;
}

/* UPDATE ... FROM passes every column, changed or not. The row as it stands tells which are. */
static bool *find_unchanged(Task *task, VirtualTable *table, const Packed *row, int count,
                            sqlite3_value **values) {
  Writer w = direct_writer(task, table->catalog);
  bool *unchanged = task_alloc(task, (size_t)count, sizeof(bool));
  Value *locator = task_alloc(task, (size_t)table->catalog->work_width, sizeof(Value));
  if (failed(task)) return NULL;
  for (int i = 0; i < count; i++) {
    unchanged[i] = sqlite3_value_nochange(values[i]);
  }
  if (has_unchanged(count, values)) return unchanged;
  size_t offset = 0;
  Place place = {table->table, packed_next(row, &offset).integer != 0};
  for (int i = 0; i < name_width(place, LOCATOR); i++) {
    locator[i] = packed_next(row, &offset);
  }
  Text fields = text_new(task);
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
  /* An earlier row of the statement may have changed what is worked out for this one. */
  for (int i = 0; i < table->column_count + HIDDEN_ROWID; i++) {
    bool hidden = i >= table->column_count;
    unchanged[i] |= hidden ? sqlite3_value_type(values[i]) != SQLITE_NULL
                           : table->table->shape.columns[i].generated;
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
  Packed row = {0};
  Int64 handle = sqlite3_value_int64(argv[0]);
  if (updating) handle_locate(task, &table->handles, handle, &row);
  const bool *unchanged = updating ? find_unchanged(task, table, &row, count, argv + 2) : NULL;
  /* Rows are restored together, so that a child may come before its parent. */
  bool may_end =
      !updating || !has_unchanged(count, argv + 2) || table_may_end_with(table, handle, true);
  Batch batch = take_batch(table);
  Write write = {.values = task_alloc(task, (size_t)count, sizeof(Value)),
                 .conflict = conflict_clause(task, table),
                 .to_restore = &batch.rows};
  for (int i = 0; i < count && !failed(task); i++) {
    Value value = value_borrow(task, argv[i + 2]);
    /* An omitted column arrives as NULL, and must get its default. */
    if (unchanged ? !unchanged[i] : value.type != 0)
      add_field(task, table, &write, i, value, updating);
  }
  run_verb(task, table, updating ? verb_update : verb_insert, &row, &batch.stamp_entry, &write);
  packed_free(&row);
  return_batch(task, table, batch, verb_restore, may_end);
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
