/* A key carries a subtype, which SQLite hands on to a function but drops on the way through a sort
 * or a stored subquery. Without it, or if the cursor has moved on, the row is not known. */
#include "vtab/trash_keys.h"

#include "vtab/plan.h"

/* A subtype has eight bits, and SQLite's own are letters. */
enum { FIRST_TAG = 128, TAG_COUNT = 128 };

void trash_reader_open(TrashReader *reader, VirtualTable *table) {
  if (table->kind == KIND_LIVE) return;
  *reader = (TrashReader){.next = table->connection->trash_readers, .table = table};
  table->connection->trash_readers = reader;
}

void trash_reader_close(TrashReader *reader) {
  if (!reader->table) return;
  TrashReader **link = &reader->table->connection->trash_readers;
  while (*link != reader) {
    link = &(*link)->next;
  }
  *link = reader->next;
}

static bool is_key(const VirtualTable *table, int field) {
  const Shape *shape = &table->table->shape;
  if (field == table->column_count + HIDDEN_KEY) return true;
  if (!shape->key_count) return field_is_rowid(table, field);
  return shape->key_count == 1 && field_column(table, field) == shape->key[0].column;
}

void trash_reader_tag(TrashReader *reader, sqlite3_context *context, const Plan *plan,
                      sqlite3_stmt *statement, int field) {
  const Column *column = field_column(reader->table, field);
  bool whole = is_key(reader->table, field);
  reader->has_read_key |= whole || (column && column->key_position);
  if (!whole) return;
  if (!reader->statement)
    reader->tag = FIRST_TAG + reader->table->connection->keys_read++ % TAG_COUNT;
  reader->plan = plan;
  reader->statement = statement;
  reader->key_position = plan->positions[field];
  sqlite3_result_subtype(context, reader->tag);
}

bool trash_is_being_read(const Connection *connection, const char *table) {
  for (const TrashReader *reader = connection->trash_readers; reader; reader = reader->next) {
    if (!table || (reader->has_read_key && names_table(table, reader->table->table))) return true;
  }
  return false;
}

bool locate_trash_key(Task *task, const Connection *connection, const char *table,
                      sqlite3_value *key, Packed *rows) {
  const TrashReader *source = NULL;
  for (const TrashReader *reader = connection->trash_readers; reader; reader = reader->next) {
    if (!reader->statement || reader->tag != sqlite3_value_subtype(key) ||
        !names_table(table, reader->table->table))
      continue;
    Value read = value_borrow(task, sqlite3_column_value(reader->statement, reader->key_position));
    if (!value_identical(read, value_borrow(task, key))) continue;
    if (source) return false;
    source = reader;
  }
  if (!source) return false;
  Int64 handle = plan_handle(task, source->table, source->plan, source->statement);
  handle_locate(task, &source->table->handles, handle, rows);
  return true;
}
