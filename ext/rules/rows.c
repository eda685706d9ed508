#include "ext/rules/rows.h"

Writer stored_writer(Task *task, const Catalog *catalog) {
  return (Writer){.task = task,
                  .catalog = catalog,
                  .stored = true,
                  .schema = "",
                  .op = "new.op",
                  .flags =
                      FLAG_CASCADE | FLAG_KEYS | FLAG_FOREIGN_KEYS | FLAG_REFUSE_HELD | FLAG_MOVES};
}

Writer row_writer(const Writer *w, const char *row) {
  Writer writer = *w;
  writer.row = row;
  return writer;
}

Writer direct_writer(Task *task, const Catalog *catalog) {
  return (Writer){.task = task, .catalog = catalog, .schema = "main.", .op = "?1"};
}

int place_id(Place place) {
  return place.trash ? -place.table->id : place.table->id;
}

int place_count(const Table *table) {
  return table->trash ? 2 : 1;
}

bool holds_deleted(Place place) {
  return place.trash ? place.table->trash != NULL : has_stamp(place.table);
}

Places places_of_deleted(const Table *table) {
  Places places = {0};
  if (has_stamp(table)) places.items[places.count++] = in_base(table);
  if (table->trash) places.items[places.count++] = in_trash(table);
  return places;
}

const char *place_name(const Writer *w, Place place) {
  if (place.trash && !place.table->trash_shared && !place.table->missing)
    return format(w->task, "%s%s", w->schema, place.table->trash);
  return format(w->task, "%s\"%w\"", w->schema,
                place.trash ? place.table->trash : place.table->name);
}

static const char *member(const Writer *w, const char *row, const char *name) {
  return row ? format(w->task, "%s.%s", row, name) : name;
}

const char *place_filter(const Writer *w, Place place, const char *row) {
  if (!place.trash || !place.table->trash_shared) return "";
  return format(w->task, " AND %s = %Q", member(w, row, "_table"), place.table->name);
}

static bool named_by_key(Place place, Naming naming) {
  if (is_keyless(place.table)) return false;
  return naming == IDENTITY || (!place.trash && !place.table->shape.rowid);
}

int name_width(Place place, Naming naming) {
  return named_by_key(place, naming) ? place.table->shape.key_count : 1;
}

const char *name_part(const Writer *w, Place place, Naming naming, const char *row, int part) {
  const Shape *shape = &place.table->shape;
  if (named_by_key(place, naming)) return sql_column(w->task, row, shape->key[part].column);
  if (place.trash) return member(w, row, naming == LOCATOR ? "_ts_entry" : "_ts_rowid");
  if (shape->integer_key) return sql_column(w->task, row, shape->key[0].column);
  if (!shape->rowid) {
    task_fail(w->task, SQLITE_ERROR,
              "%s has no primary key, and its columns hide its rowid; give it a primary key",
              shape->name);
  }
  return member(w, row, shape->rowid ? shape->rowid : "");
}

const char *name_collation(const Writer *w, Place place, Naming naming, int part) {
  if (!named_by_key(place, naming)) return "";
  const IndexTerm *term = &place.table->shape.key[part];
  if (place.table->shape.integer_key) return "";
  return sql_collate(w->task, term->collation, place.trash ? "BINARY" : term->column->collation);
}

const char *name_list(const Writer *w, Place place, Naming naming, const char *row) {
  Text list = text_new(w->task);
  for (int i = 0; i < name_width(place, naming); i++) {
    text_join(&list, ", ", "%s", name_part(w, place, naming, row, i));
  }
  return text_of(&list);
}

const char *key_slots(const Writer *w, int width, const char *holder) {
  Text list = text_new(w->task);
  for (int i = 1; i <= width; i++) {
    text_join(&list, ", ", "%s%sk%d", holder ? holder : "", holder ? "." : "", i);
  }
  return text_of(&list);
}

const char *row_named_by(const Writer *w, Place place, Naming naming, const char *row,
                         const char *holder) {
  Text terms = text_new(w->task);
  for (int i = 0; i < name_width(place, naming); i++) {
    text_join(&terms, " AND ", "%s = %s.k%d%s", name_part(w, place, naming, row, i), holder, i + 1,
              name_collation(w, place, naming, i));
  }
  if (naming == IDENTITY) text_add(&terms, "%s", place_filter(w, place, row));
  return text_of(&terms);
}

const char *holder_naming(const Writer *w, Place place, Naming naming, const char *row,
                          const char *holder) {
  /* The + drops the row's affinity, which would keep the holder's index from being used. */
  Text terms = text_new(w->task);
  for (int i = 0; i < name_width(place, naming); i++) {
    text_join(&terms, " AND ", "%s = +%s", member(w, holder, format(w->task, "k%d", i + 1)),
              name_part(w, place, naming, row, i));
  }
  return text_of(&terms);
}

const char *row_key(const Writer *w, Place place, const char *row) {
  int width = name_width(place, IDENTITY);
  if (width == 1) return name_part(w, place, IDENTITY, row, 0);
  Text parts = text_new(w->task);
  for (int i = 0; i < width; i++) {
    text_join(&parts, " || ',' || ", "%s",
              sql_json(w->task, name_part(w, place, IDENTITY, row, i)));
  }
  return sql_json_finish(w->task, format(w->task, "'[' || %s || ']'", text_of(&parts)));
}

const char *row_label(const Writer *w, Place place, const char *row) {
  const char *key = row_key(w, place, row);
  if (name_width(place, IDENTITY) == 1) key = format(w->task, "quote(%s)", key);
  return format(w->task, "'%q ' || %s", quoted_part(w->task, place.table->name),
                sql_quoted_part(w->task, key));
}

const char *row_print(const Writer *w, Place place, Naming naming, const char *row) {
  if (!named_by_key(place, naming)) return name_part(w, place, naming, row, 0);
  Text parts = text_new(w->task);
  for (int i = 0; i < name_width(place, naming); i++) {
    text_join(&parts, " || ',' || ", "quote(%s)", name_part(w, place, naming, row, i));
  }
  return text_of(&parts);
}

const char *row_is_live(const Writer *w, const Table *table, const char *row) {
  if (!has_stamp(table)) return "1";
  return stamp_is_live(w->task, &table->stamp, sql_column(w->task, row, table->stamp.column));
}

const char *row_is_deleted(const Writer *w, const Table *table, const char *row) {
  if (!has_stamp(table)) return "0";
  return stamp_is_deleted(w->task, &table->stamp, sql_column(w->task, row, table->stamp.column));
}

const char *own_reason(const Writer *w, Place place, const char *row) {
  const Table *table = place.table;
  const char *none = table->reason->default_sql ? table->reason->default_sql : "''";
  const char *kept = "NULL";
  if (table->keeps_reason)
    kept = place.trash ? member(w, row, "_ts_reason") : ledger_value(w, table, row, "reason");
  return table->reason->not_null ? format(w->task, "ifnull(%s, %s)", kept, none) : kept;
}

const char *reason_value(const Writer *w, const Table *table, const char *row) {
  return table->keeps_reason ? format(w->task, ", %s", sql_column(w->task, row, table->reason))
                             : "";
}

const char *ledger_name(const Writer *w, const Table *table) {
  return format(w->task, "%s_tombstone_ledger_%d", w->schema, table->id);
}

const char *ledger_value(const Writer *w, const Table *table, const char *row, const char *column) {
  return format(w->task, "(SELECT %s FROM %s WHERE %s)", column, ledger_name(w, table),
                holder_naming(w, in_base(table), IDENTITY, row, NULL));
}

const char *own_live_value(const Writer *w, Place place, const char *row) {
  const Table *table = place.table;
  if (only_null_is_live(&table->stamp)) return "NULL";
  if (place.trash) return member(w, row, "_ts_live");
  return format(w->task, "(SELECT iif(count(*), max(_l.live), %s) FROM %s _l WHERE %s)",
                table->stamp.live_literal, ledger_name(w, table),
                holder_naming(w, place, IDENTITY, row, "_l"));
}

const char *row_deletion(const Writer *w, Place place, const char *row) {
  return format(w->task, "coalesce(%s, 0)",
                place.trash ? member(w, row, "_deletion")
                            : ledger_value(w, place.table, row, "deletion"));
}

const char *work_filter(const Writer *w, Place place, const char *work, const char *condition) {
  const char *filter = format(w->task, "%s = %s AND %s = %d", member(w, work, "op"), w->op,
                              member(w, work, "t"), place_id(place));
  return condition ? format(w->task, "%s AND %s", filter, member(w, work, condition)) : filter;
}

const char *work_with_rows(const Writer *w, Place place, const char *row) {
  return format(w->task, "%s_tombstone_work w CROSS JOIN %s %s ON %s", w->schema,
                place_name(w, place), row, row_named_by(w, place, LOCATOR, row, "w"));
}

static const char *work_locators(const Writer *w, Place place, const char *condition) {
  return format(w->task, "SELECT %s FROM %s_tombstone_work WHERE %s",
                key_slots(w, name_width(place, LOCATOR), NULL), w->schema,
                work_filter(w, place, NULL, condition));
}

const char *locator_terms(const Writer *w, Place place) {
  Text locator = text_new(w->task);
  for (int i = 0; i < name_width(place, LOCATOR); i++) {
    text_join(&locator, ", ", "%s%s", name_part(w, place, LOCATOR, NULL, i),
              name_collation(w, place, LOCATOR, i));
  }
  return text_of(&locator);
}

const char *work_choice(const Writer *w, Place place, const char *condition) {
  return format(w->task, "(%s) IN (%s)", locator_terms(w, place),
                work_locators(w, place, condition));
}

const char *work_identities(const Writer *w, Place place, const char *condition) {
  const Shape *shape = &place.table->shape;
  const char *slots = key_slots(w, name_width(place, IDENTITY), NULL);
  if (!place.trash && (shape->integer_key || !shape->rowid || is_keyless(place.table))) {
    return format(w->task, "(%s) IN (%s)", slots, work_locators(w, place, condition));
  }
  Text identity = text_new(w->task);
  for (int i = 0; i < name_width(place, IDENTITY); i++) {
    text_join(&identity, ", ", "+%s", name_part(w, place, IDENTITY, "c", i));
  }
  return format(w->task, "(%s) IN (SELECT %s FROM %s WHERE %s)", slots, text_of(&identity),
                work_with_rows(w, place, "c"), work_filter(w, place, "w", condition));
}

const char *work_row_of(const Writer *w, Place place, const char *row, const char *work) {
  return format(w->task, "%s AND %s", work_filter(w, place, work, NULL),
                holder_naming(w, place, LOCATOR, row, work));
}

const char *in_work(const Writer *w, Place place, const char *row, const char *condition) {
  return format(w->task, "EXISTS (SELECT 1 FROM %s_tombstone_work WHERE %s AND %s)", w->schema,
                work_filter(w, place, NULL, condition),
                holder_naming(w, place, LOCATOR, row, NULL));
}

const char *and_not_skipped(const Writer *w, const Relation *relation) {
  return has_flag(w, FLAG_SKIPS) ? format(w->task, " AND instr(?2, ',%d,') = 0", relation->id) : "";
}

const char *on_work_conflict(const Writer *w) {
  return format(w->task, "ON CONFLICT (op, t, %s) DO UPDATE SET",
                key_slots(w, w->catalog->work_slots, NULL));
}

const char *on_ledger_conflict(const Writer *w, const Table *table) {
  return format(w->task, "ON CONFLICT (%s) DO UPDATE SET",
                key_slots(w, name_width(in_base(table), IDENTITY), NULL));
}

const char *is_other_row(const Writer *w, const Table *table, Naming naming, const char *row,
                         const char *other) {
  Place base = in_base(table);
  return format(w->task, name_width(base, naming) > 1 ? "(%s) IS NOT (%s)" : "%s IS NOT %s",
                name_list(w, base, naming, row), name_list(w, base, naming, other));
}

void add_rights_check(Text *body, const Writer *w, const Table *table, const Column *column) {
  if (w->stored ||
      (column && !(column->default_sql && text_contains(column->default_sql + 1, "("))))
    return;
  Text names = text_new(w->task);
  Text nulls = text_new(w->task);
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *given = &table->shape.columns[i];
    if (given->generated || given == column) continue;
    text_join(&names, ", ", "\"%w\"", given->name);
    text_join(&nulls, ", ", "NULL");
  }
  text_add(body, "  INSERT INTO %s(%s) SELECT %s WHERE 0;\n", place_name(w, in_base(table)),
           names.length ? text_of(&names) : "rowid", names.length ? text_of(&nulls) : "NULL");
}

bool can_renumber(const Table *table) {
  for (int i = 0; i < table->parents.count && table->shape.integer_key; i++) {
    const Relation *relation = table->parents.items[i];
    for (int j = 0; j < relation->link_count; j++) {
      if (relation->links[j].child->key_position) return false;
    }
  }
  return table->shape.rowid != NULL;
}

const char *trash_rowid(const Writer *w, const Table *table, const char *row) {
  if (table->shape.integer_key) return name_part(w, in_trash(table), IDENTITY, row, 0);
  return row ? format(w->task, "%s._ts_rowid", row) : "_ts_rowid";
}

const char *identity_index_terms(const Writer *w, const Table *table, const char *row) {
  Text terms = text_new(w->task);
  for (int i = 0; i < name_width(in_trash(table), IDENTITY); i++) {
    const char *collation = is_keyless(table) ? "BINARY" : table->shape.key[i].collation;
    text_join(&terms, ", ", "%s%s", name_part(w, in_trash(table), IDENTITY, row, i),
              sql_collate(w->task, collation, "BINARY"));
  }
  return text_of(&terms);
}
