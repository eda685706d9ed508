#include "ext/rules/triggers/trash_row.h"

#include "ext/rules/links.h"

const char *nested_delete_refusal(Task *task, const Table *table) {
  return format(task,
                "RAISE(ABORT, 'tombstone: a trigger deletes from %q during a DELETE on it; turn"
                " recursive_triggers on')",
                table->name);
}

/* A trigger or a listener may have updated the row since `old` was read. */
void write_trash_copy(Text *body, const Writer *of_row, Place place, const char *pending) {
  Task *task = of_row->task;
  Writer of_source = row_writer(of_row, place.trash ? of_row->row : "c");
  const Writer *w = &of_source;
  const Table *table = place.table;
  Text names = text_new(task);
  Text values = text_new(task);
  text_add(&names, "_deletion, _ts_moved, _ts_since, _ts_named, _deleted_at");
  if (place.trash) {
    text_add(&values, "%s, %s, %s, 1, %s", w->op, w->op, w->op, NOW);
  } else {
    text_add(&values, "w.op, w.op, w.op, NOT w.cascaded, w.at");
  }
  for (int i = 0; i < table->parents.count; i++) {
    text_add(&names, ", %s", link_column(w, table->parents.items[i]));
    text_add(&values, ",\n      %s", row_link(w, table->parents.items[i]));
  }
  if (table->trash_shared) {
    text_add(&names, ", _table");
    text_add(&values, ", %Q", table->name);
  }
  if (table->shape.rowid && !table->shape.integer_key) {
    text_add(&names, ", _ts_rowid");
    text_add(&values, ", %s",
             place.trash ? trash_rowid(w, table, w->row) : name_part(w, place, LOCATOR, w->row, 0));
  }
  text_add(&names, "%s", reason_field(table, ", _ts_reason"));
  text_add(&values, "%s", reason_value(w, table, w->row));
  for (int i = 0; i < table->shape.column_count; i++) {
    text_add(&names, ", %s", sql_name(task, table->shape.columns[i].name));
    text_add(&values, ",%s%s", i ? " " : "\n      ",
             sql_column(task, w->row, &table->shape.columns[i]));
  }
  text_add(body, "  INSERT INTO %s(%s)\n    SELECT %s", place_name(w, in_trash(table)),
           text_of(&names), text_of(&values));
  if (!place.trash) {
    text_add(body, "\n    FROM _tombstone_pending w CROSS JOIN %s c ON %s WHERE w.id = %s",
             place_name(w, place), row_named_by(w, place, LOCATOR, "c", "w"), pending);
  }
  text_add(body, ";\n");
  for (int i = 0; i < table->parents.count; i++) {
    if (!keeps_links(table->parents.items[i])) continue;
    text_add(body, "  UPDATE %s SET entry = last_insert_rowid() WHERE entry = 0 AND %s;\n",
             links_name(w, table->parents.items[i]),
             holder_naming(w, place, IDENTITY, of_row->row, NULL));
  }
}

void write_parent_trashed(Text *body, const Writer *w, const Table *table, const char *id) {
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (!relation->child->trash) continue;
    text_add(body, "  UPDATE %s SET %s = %s\n    WHERE %s;\n",
             place_name(w, in_trash(relation->child)), link_column(w, relation), id,
             trashed_child_of(w, relation, in_base(table), w->row));
  }
}

const char *trashed_by(const Writer *w, Place place) {
  Place trash = in_trash(place.table);
  const char *same_key =
      format(w->task, name_width(trash, IDENTITY) > 1 ? "(%s) = (%s)" : "%s = %s",
             identity_index_terms(w, place.table, NULL),
             name_list(w, place, IDENTITY, format(w->task, "+%s", w->row)));
  return format(w->task, "(SELECT max(_ts_moved) FROM %s WHERE %s%s)", place_name(w, trash),
                same_key, place_filter(w, trash, NULL));
}
