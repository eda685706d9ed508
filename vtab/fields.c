/* The columns of the three virtual tables. */
#include "vtab/table.h"

#include "ext/rules/deleted.h"

bool table_shows(const VirtualTable *table, bool trash) {
  if (trash) return table->kind != KIND_LIVE && table->table->record.trash;
  return table->kind != KIND_TRASH || has_stamp(table->table) || !table->table->record.trash;
}

const Column *field_column(const VirtualTable *table, int field) {
  const Shape *shape = &table->table->shape;
  if (field < table->column_count) return &shape->columns[field];
  bool is_key = field == table->column_count + HIDDEN_KEY && shape->key_count == 1;
  return is_key || (field_is_rowid(table, field) && shape->integer_key) ? shape->key[0].column
                                                                        : NULL;
}

bool field_is_rowid(const VirtualTable *table, int field) {
  const Shape *shape = &table->table->shape;
  int hidden = field - table->column_count;
  if (hidden < 0) return shape->integer_key && shape->key[0].column == shape->columns + field;
  if (hidden == HIDDEN_KEY) return shape->integer_key || !shape->key_count;
  return hidden >= HIDDEN_ROWID && shape->rowid;
}

Affinity field_affinity(const VirtualTable *table, int field) {
  const Column *column = field_column(table, field);
  if (!column) return field_is_rowid(table, field) ? AFFINITY_NUMERIC : AFFINITY_TEXT;
  return column->affinity == AFFINITY_REAL ? AFFINITY_NUMERIC : column->affinity;
}

const char *field_collation(const VirtualTable *table, int field) {
  const Column *column = field_column(table, field);
  return column ? column->collation : "BINARY";
}

const char *field_sql(const Writer *w, const VirtualTable *table, int field, Place place,
                      bool misaligned) {
  const Column *column = field_column(table, field);
  int hidden = field - table->column_count;
  if (column) return sql_column(w->task, "c", column);
  if (field_is_rowid(table, field)) {
    return place.trash ? "c._ts_rowid" : name_part(w, place, LOCATOR, "c", 0);
  }
  if (hidden == HIDDEN_KEY) return row_key(w, place, "c");
  if (table->kind == KIND_LIVE || hidden >= HIDDEN_ROWID) return "NULL";
  if (hidden == HIDDEN_DELETED_AT) return deleted_time(w, place, misaligned);
  if (hidden == HIDDEN_DELETION) return deleted_entry(w, place, misaligned);
  return deleted_log_value(w, place, hidden == HIDDEN_ACTOR ? "actor" : "reason", misaligned);
}

/* Drivers go by the declared type, so it is kept unless it would mean something else here. */
static const char *type_and_collation(Task *task, const Shape *shape, const Column *column) {
  const char *type = column->type;
  if (text_contains(type, "hidden") || (shape->strict && same_name(type, "ANY")))
    type = affinity_types[column->affinity];
  return format(task, "%s%s", *type ? format(task, " %Q", type) : "",
                sql_collate(task, column->collation, "BINARY"));
}

const char *table_declaration(Task *task, const Table *table) {
  const Shape *shape = &table->shape;
  Text columns = text_new(task);
  for (int i = 0; i < shape->column_count; i++) {
    text_add(&columns, "\"%w\"%s, ", shape->columns[i].name,
             type_and_collation(task, shape, &shape->columns[i]));
  }
  const Column *key = shape->key_count == 1 ? shape->key[0].column : NULL;
  const char *key_type = shape->key_count ? "TEXT" : "INTEGER";
  if (key) key_type = affinity_type_name(key->affinity);
  text_add(&columns, "_key %s HIDDEN%s", key_type,
           key ? sql_collate(task, key->collation, "BINARY") : "");
  text_add(
      &columns,
      ", _deleted_at TEXT HIDDEN, _deletion INTEGER HIDDEN, _actor TEXT HIDDEN, _reason TEXT HIDDEN");
  for (int i = 0; i < ROWID_NAME_COUNT; i++) {
    if (!shape_column(shape, rowid_names[i]))
      text_add(&columns, ", %s INTEGER HIDDEN", rowid_names[i]);
  }
  return format(task, "CREATE TABLE x(%s)", text_of(&columns));
}

bool declared_alike(const Table *a, const Table *b, int count) {
  const Shape *first = &a->shape;
  const Shape *second = &b->shape;
  if (first->column_count < count || second->column_count < count ||
      first->key_count != second->key_count || first->without_rowid != second->without_rowid ||
      first->strict != second->strict) {
    return false;
  }
  for (int i = 0; i < count; i++) {
    const Column *x = &first->columns[i];
    const Column *y = &second->columns[i];
    if (!same_text(x->name, y->name) || !same_text(x->type, y->type) ||
        !same_text(x->collation, y->collation) || x->key_position != y->key_position) {
      return false;
    }
  }
  return true;
}
