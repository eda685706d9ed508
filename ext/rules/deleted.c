#include "ext/rules/deleted.h"
#include "ext/catalog/meta.h"

const char *deleted_record(const Writer *w, Place place, const char *column, bool misaligned) {
  if (place.trash) {
    return format(w->task, same_text(column, "deletion") ? "c._%s" : "c._ts_%s", column);
  }
  const Table *table = place.table;
  if (!has_stamp(table)) return "NULL";
  const char *value = ledger_value(w, table, "c", column);
  if (misaligned) {
    /* The query joins ledger_alignment as m. */
    value = format(w->task, "(SELECT %s FROM %s WHERE k1 = +m.was)", column, ledger_name(w, table));
  }
  return format(w->task, "CASE WHEN %s THEN %s END", row_is_deleted(w, table, "c"), value);
}

static const char *restamp_entry(const Writer *w, Place place, bool misaligned) {
  const char *id = deleted_record(w, place, "restamp", misaligned);
  const char *entry = meta_restamp_field(w->task, w->schema, id, "op");
  if (w->catalog->format != 1) return entry;
  /* The file may be upgraded while this query runs. */
  return format(w->task,
                "coalesce((SELECT _r.op FROM %s_tombstone_restamps _r WHERE _r.id = %s), %s)",
                w->schema, id, entry);
}

const char *deleted_entry(const Writer *w, Place place, bool misaligned) {
  return format(w->task, "coalesce(%s, %s)", restamp_entry(w, place, misaligned),
                deleted_record(w, place, "deletion", misaligned));
}

static const char *log_value(const Writer *w, const char *column, const char *entry) {
  return format(w->task, "(SELECT _g.%s FROM %s_tombstone_log _g WHERE _g.id = %s)", column,
                w->schema, entry);
}

const char *deleted_log_value(const Writer *w, Place place, const char *column, bool misaligned) {
  return log_value(w, column, deleted_entry(w, place, misaligned));
}

const char *deleted_time(const Writer *w, Place place, bool misaligned) {
  Task *task = w->task;
  const Table *table = place.table;
  const char *stamped = "NULL";
  if (has_stamp(table) && table->stamp.format == FORMAT_FLAG) {
    stamped = deleted_log_value(w, place, "at", misaligned);
  } else if (has_stamp(table)) {
    const char *value = sql_column(task, "c", table->stamp.column);
    /* An implausible number goes by the moment at which its row was seen deleted. */
    stamped =
        format(task, "CASE WHEN %s THEN coalesce(%s, CASE WHEN %s THEN coalesce(%s, %s) END) END",
               row_is_deleted(w, table, "c"), stamp_to_time(task, &table->stamp, value),
               sql_is_number(task, value), deleted_log_value(w, place, "at", misaligned),
               stamp_vouched_time(task, &table->stamp, value));
  }
  if (!place.trash) return stamped;
  return format(task, "coalesce(%s, %s, c._deleted_at)", stamped,
                log_value(w, "at", restamp_entry(w, place, misaligned)));
}

const char *is_deleted_in(const Writer *w, Place place) {
  if (!place.trash) return row_is_deleted(w, place.table, "c");
  return format(w->task, "1%s", place_filter(w, place, "c"));
}

const char *deleted_rows(const Writer *w, Place place) {
  return format(w->task, "%s c WHERE %s", place_name(w, place), is_deleted_in(w, place));
}

const char *has_bound_key(const Writer *w, Place place, int first) {
  const Shape *shape = &place.table->shape;
  Text terms = text_new(w->task);
  for (int i = 0; i < name_width(place, IDENTITY); i++) {
    const IndexTerm *term = is_keyless(place.table) ? NULL : &shape->key[i];
    const char *value = format(w->task, "?%d", first + i);
    if (place.trash) {
      value = sql_with_affinity(w->task, value, term ? term->column->affinity : AFFINITY_NUMERIC);
    }
    const char *own =
        term && !place.trash && !shape->integer_key ? term->column->collation : "BINARY";
    text_join(&terms, " AND ", "%s = %s%s", name_part(w, place, IDENTITY, "c", i), value,
              term ? sql_collate(w->task, term->collation, own) : "");
  }
  return format(w->task, "%s%s", text_of(&terms), place_filter(w, place, "c"));
}

const char *has_bound_locator(const Writer *w, Place place, const char *row, int first) {
  Text terms = text_new(w->task);
  for (int i = 0; i < name_width(place, LOCATOR); i++) {
    text_join(&terms, " AND ", "%s = ?%d%s", name_part(w, place, LOCATOR, row, i), first + i,
              name_collation(w, place, LOCATOR, i));
  }
  return text_of(&terms);
}

const char *count_of_live(const Writer *w, const Table *table) {
  if (table->missing) return "0";
  return format(w->task, "(SELECT count(*) FROM %s c WHERE %s)", place_name(w, in_base(table)),
                row_is_live(w, table, "c"));
}

const char *count_of_deleted(const Writer *w, Place place) {
  if (!holds_deleted(place)) return "0";
  return format(w->task, "(SELECT count(*) FROM %s)", deleted_rows(w, place));
}
