#include "ext/verbs/write.h"

#include "ext/base/journal.h"
#include "ext/base/query.h"
#include "ext/rules/deleted.h"
#include "ext/verbs/edit.h"
#include "ext/verbs/free_key.h"
#include "ext/verbs/keys.h"

static bool insert_row(Operation *operation) {
  Task *task = operation->task;
  Write *write = operation->call->detail;
  const Table *table = operation_table(operation, true);
  Value *values = task_alloc(task, (size_t)write->columns.count + 2, sizeof(Value));
  if (table) table = free_key(operation, table, write->columns, write->values, NULL);
  if (!table || !values) return false;
  Text names = text_new(task);
  Text parameters = text_new(task);
  int count = 0;
  for (int i = 0; i <= write->columns.count; i++) {
    bool is_rowid = i == write->columns.count;
    if (is_rowid && !(write->rowid.type && table->shape.rowid)) continue;
    values[count++] = is_rowid ? write->rowid : write->values[i];
    text_join(&names, ", ", "\"%w\"", is_rowid ? table->shape.rowid : write->columns.items[i]);
    text_join(&parameters, ", ", "?");
  }
  /* The column may have no default, and an ORM may not take NULL for live. */
  const Column *stamp = table->stamp.column;
  bool has_own_default =
      table->stamp.lists_deleted && (stamp->default_sql || !option_given(table->options, "live"));
  if (stamp && table->stamp.live.type && !has_own_default &&
      names_find(write->columns, stamp->name) < 0) {
    values[count++] = table->stamp.live;
    text_join(&names, ", ", "\"%w\"", stamp->name);
    text_join(&parameters, ", ", "?");
  }
  const char *row = count ? format(task, "(%s) VALUES (%s)", text_of(&names), text_of(&parameters))
                          : " DEFAULT VALUES";
  const char *sql = format(task, "INSERT%s INTO main.\"%w\"%s", write->conflict, table->name, row);
  write->ignored = !query_run(task, sql, (Values){values, count});
  write->inserted_rowid = sqlite3_last_insert_rowid(task->db->handle);
  return true;
}

void verb_insert(Task *task, Call *call) {
  operation_run(task, call, insert_row);
}

/* The row that is being updated. */
typedef struct Target {
  Place place;
  Value *locator;
  int width;
} Target;

static Target read_target(Task *task, const Table *table, const Packed *rows) {
  size_t offset = 0;
  Target target = {{table, packed_next(rows, &offset).integer != 0}, NULL, 0};
  target.width = name_width(target.place, LOCATOR);
  target.locator = task_alloc(task, (size_t)target.width, sizeof(Value));
  for (int i = 0; i < target.width && target.locator; i++) {
    target.locator[i] = packed_next(rows, &offset);
  }
  return target;
}

/* Sets the columns, and follows the row if that moves it. Returns whether there was such a row. */
static bool set_columns(Operation *operation, Target *target, const Column **columns,
                        const Value *values, int count, Value rowid) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  const Write *write = operation->call->detail;
  Place place = target->place;
  int first = target->width + 1;
  Value *bound = task_alloc(task, (size_t)first + (size_t)count, sizeof(Value));
  if (!bound) return false;
  memcpy(bound, target->locator, (size_t)target->width * sizeof(Value));
  memcpy(bound + target->width, values, (size_t)count * sizeof(Value));
  bound[target->width + count] = rowid;
  Text changes = text_new(task);
  text_add(&changes, "%s", edit_assignments(w, place, columns, count, first, true));
  if (rowid.type && place.table->shape.rowid) {
    text_join(&changes, ", ", "%s = CAST(?%d AS INTEGER)",
              place.trash ? trash_rowid(w, place.table, NULL)
                          : name_part(w, place, LOCATOR, NULL, 0),
              first + count);
  }
  bool moves = rowid.type != 0;
  for (int i = 0; i < count; i++) {
    if (place.trash) edit_check(task, place.table, columns[i], values[i]);
    moves |= columns[i]->key_position != 0;
  }
  const char *sql =
      format(task, "UPDATE%s %s AS c SET %s WHERE %s", place.trash ? "" : write->conflict,
             place_name(w, place), text_of(&changes), has_bound_locator(w, place, NULL, 1));
  Values all = {bound, first + count};
  if (place.trash) {
    edit_children(w,
                  (Edit){place.table, has_bound_locator(w, place, "c", 1), columns, count, first,
                         rowid.type != 0},
                  all);
  }
  if (!moves) return query_run(task, sql, all) > 0;
  bool found = false;
  for (Query q = query_open(
           task, format(task, "%s RETURNING %s", sql, name_list(w, place, LOCATOR, NULL)), all);
       query_next(&q); found = true) {
    for (int i = 0; i < target->width; i++) {
      target->locator[i] = column_value(&q, i);
    }
  }
  return found;
}

static bool target_is(Operation *operation, const Target *target, const char *condition) {
  const Writer *w = &operation->w;
  return query_int(w->task,
                   format(w->task, "SELECT 1 FROM %s c WHERE %s AND %s",
                          place_name(w, target->place), has_bound_locator(w, target->place, "c", 1),
                          condition),
                   (Values){target->locator, target->width}) != 0;
}

static void add_target(Task *task, Packed *rows, const Target *target) {
  packed_add(task, rows, int_value(target->place.trash));
  for (int i = 0; i < target->width; i++) {
    packed_add(task, rows, target->locator[i]);
  }
}

static void delete_in_place(Operation *operation, const Target *target) {
  const Call *outer = operation->call;
  JsonItem soft = {"strategy", JSON_TEXT, text_value(strategy_names[STRATEGY_SOFT])};
  Packed rows = {0};
  add_target(operation->task, &rows, target);
  Call call = {.connection = outer->connection,
               .table = outer->table,
               .options = {&soft, 1},
               .rows = &rows,
               .located = true,
               .nested = true,
               .entry = outer->entry};
  verb_delete(operation->task, &call);
  operation->id = call.entry;
  packed_free(&rows);
}

static bool means_live(Operation *operation, const Table *table, Value value) {
  Task *task = operation->task;
  const char *stored =
      format(task, "(%s)", sql_with_affinity(task, "?1", table->stamp.column->affinity));
  return !value.type ||
         query_int(task, format(task, "SELECT %s", stamp_is_live(task, &table->stamp, stored)),
                   VALUES(value));
}

/* A status has several live values, and the restore is to write the one that the UPDATE gives. */
static void set_live_value(Operation *operation, const Target *target, Value value) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Place place = target->place;
  Value *bound = task_alloc(task, (size_t)target->width + 1, sizeof(Value));
  if (!bound) return;
  bound[0] = value;
  memcpy(bound + 1, target->locator, (size_t)target->width * sizeof(Value));
  const char *row = has_bound_locator(w, place, "c", 2);
  query_run(
      task,
      place.trash
          ? format(task, "UPDATE %s AS c SET _ts_live = ?1 WHERE %s", place_name(w, place), row)
          : format(
                task,
                "INSERT INTO %s(%s, live) SELECT %s, ?1 FROM %s c WHERE %s ON CONFLICT DO UPDATE SET live = excluded.live",
                ledger_name(w, place.table), key_slots(w, name_width(place, IDENTITY), NULL),
                name_list(w, place, IDENTITY, "c"), place_name(w, place), row),
      (Values){bound, target->width + 1});
}

static bool update_row(Operation *operation) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Write *write = operation->call->detail;
  const Table *table = operation_table(operation, true);
  if (!table) return false;
  Target target = read_target(task, table, operation->call->rows);
  if (!target.place.trash && !failed(task))
    table = free_key(operation, table, write->columns, write->values, target.locator);
  if (!table) return false;
  target.place.table = table;
  const Column **columns = task_alloc(task, (size_t)write->columns.count, sizeof(const Column *));
  Value *values = task_alloc(task, (size_t)write->columns.count, sizeof(Value));
  if (failed(task)) return false;
  operation->id = operation->call->entry;
  int count = 0;
  bool restores = write->restores;
  const Value *stamp = NULL;
  for (int i = 0; i < write->columns.count; i++) {
    columns[count] = shape_column(&table->shape, write->columns.items[i]);
    values[count] = write->values[i];
    if (!columns[count]) {
      task_fail(task, SQLITE_ERROR, "%s has no column %s any more; run the statement again",
                table->name, write->columns.items[i]);
      return false;
    }
    if (columns[count] != table->stamp.column) {
      count++;
      continue;
    }
    bool live = means_live(operation, table, values[count]);
    bool was_live =
        !target.place.trash && target_is(operation, &target, row_is_live(w, table, "c"));
    restores |= live && !was_live;
    if (was_live && !live) stamp = &write->values[i];
    if (live && !was_live && table->stamp.lists_deleted)
      set_live_value(operation, &target, values[count]);
    count += live == was_live;
  }
  if (restores || stamp) journal_borrow_until_commit(task);
  /* The other columns come first: they may be what settles a conflict. */
  if ((count || write->rowid.type) &&
      !set_columns(operation, &target, columns, values, count, write->rowid)) {
    write->ignored = true;
    return true;
  }
  if (restores) add_target(task, write->to_restore, &target);
  if (stamp) {
    delete_in_place(operation, &target);
    columns[0] = table->stamp.column;
    set_columns(operation, &target, columns, stamp, 1, (Value){0});
  }
  return true;
}

void verb_update(Task *task, Call *call) {
  operation_run(task, call, update_row);
}
