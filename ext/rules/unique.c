#include "ext/rules/unique.h"

Uniques uniques_of(Task *task, const Table *table) {
  Uniques uniques = {0};
  const Index *index = NULL;
  for (int i = 0; i < table->shape.index_count; i++) {
    index = &table->shape.indexes[i];
    if (index->unique) PUSH(task, uniques.items, uniques.count, index);
  }
  index = NULL;
  if (table->shape.rowid) PUSH(task, uniques.items, uniques.count, index);
  return uniques;
}

bool is_in_unique(Task *task, const Shape *shape, const Column *column) {
  for (int i = 0; i < shape->index_count; i++) {
    if (shape->indexes[i].unique && index_mentions(task, &shape->indexes[i], column)) return true;
  }
  return column->key_position != 0;
}

bool is_key(const Table *table, const Index *index) {
  if (index) return index->origin == INDEX_PRIMARY_KEY;
  return table->shape.integer_key || is_keyless(table);
}

static const char *term_of(const Writer *w, const Table *table, Incoming incoming,
                           const IndexTerm *term) {
  return term->column ? incoming_value(w, table, incoming, term->column)
                      : incoming_expression(w, table, incoming, term->expression);
}

static const char *rivals_as(const Writer *w, const Table *table, Incoming incoming,
                             const Index *index, const char *row) {
  Place base = in_base(table);
  Text terms = text_new(w->task);
  if (!index) {
    text_add(&terms, "%s = %s", name_part(w, base, LOCATOR, row, 0),
             name_part(w, base, LOCATOR, incoming.row, 0));
  }
  for (int i = 0; index && i < index->term_count; i++) {
    const IndexTerm *term = &index->terms[i];
    text_join(&terms, " AND ", "%s = +%s%s",
              term->column ? sql_column(w->task, row, term->column)
                           : format(w->task, "(%s)", term->expression),
              term_of(w, table, incoming, term),
              sql_collate(w->task, term->collation, term->column ? term->column->collation : NULL));
  }
  if (index && index->where) {
    text_add(&terms, " AND (%s) AND %s", index->where,
             incoming_expression(w, table, incoming, index->where));
  }
  return format(w->task, "%s o WHERE %s", place_name(w, base), text_of(&terms));
}

const char *rivals(const Writer *w, const Table *table, Incoming incoming, const Index *index) {
  return rivals_as(w, table, incoming, index, "o");
}

const char *bare_rivals(const Writer *w, const Table *table, Incoming incoming,
                        const Index *index) {
  return rivals_as(w, table, incoming, index, NULL);
}

int readings_of_new(const Writer *w, const Table *table, const Index *index, bool updating,
                    Incoming readings[2]) {
  readings[0] = (Incoming){"new", NULL, true, false};
  readings[1] = (Incoming){"new", NULL, true, true};
  return updating || same_text(rivals(w, table, readings[0], index),
                               rivals(w, table, readings[1], index))
             ? 1
             : 2;
}

const char *print_of(const Writer *w, const Table *table, Incoming incoming, const Index *index) {
  if (!index) return name_part(w, in_base(table), LOCATOR, incoming.row, 0);
  Text print = text_new(w->task);
  for (int i = 0; i < index->term_count; i++) {
    text_join(&print, " || ',' || ", "quote(%s)", term_of(w, table, incoming, &index->terms[i]));
  }
  return text_of(&print);
}

const char *terms_in_index(const Writer *w, const Table *table, Incoming incoming,
                           const Index *index) {
  if (!index) return print_of(w, table, incoming, index);
  Text terms = text_new(w->task);
  for (int i = 0; i < index->term_count; i++) {
    text_join(&terms, ", ", "%s%s", term_of(w, table, incoming, &index->terms[i]),
              sql_collate(w->task, index->terms[i].collation, NULL));
  }
  return text_of(&terms);
}

const char *takes_unique_value(const Writer *w, const Table *table, Incoming incoming,
                               const Index *index) {
  Text terms = text_new(w->task);
  text_add(&terms, "%s",
           index && index->where ? incoming_expression(w, table, incoming, index->where) : "1");
  for (int i = 0; index && i < index->term_count; i++) {
    text_add(&terms, " AND %s NOT NULL", term_of(w, table, incoming, &index->terms[i]));
  }
  return text_of(&terms);
}

void mark_unique_columns(Task *task, const Table *table, bool *columns) {
  const Shape *shape = &table->shape;
  bool all = false;
  for (int i = 0; i < shape->column_count; i++) {
    const Column *column = &shape->columns[i];
    bool used = is_in_unique(task, shape, column);
    columns[i] |= used;
    all |= used && column->generated;
  }
  for (int i = 0; i < shape->column_count && all; i++) {
    columns[i] = true;
  }
}

const char *update_event(const Writer *w, const Table *table, const bool *columns) {
  const Shape *shape = &table->shape;
  Text names = text_new(w->task);
  int count = 0;
  for (int i = 0; i < shape->column_count; i++) {
    if (!columns[i]) continue;
    /* Which columns a generated one is made of is not known, so any update may change it. */
    if (shape->columns[i].generated) return "UPDATE";
    text_join(&names, ", ", "\"%w\"", shape->columns[i].name);
    count++;
  }
  if (count == shape->column_count && is_keyless(table)) return "UPDATE";
  if (shape->rowid) text_join(&names, ", ", "rowid, _rowid_, oid");
  return format(w->task, "UPDATE OF %s", text_of(&names));
}
