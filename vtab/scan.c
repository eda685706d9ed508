#include "vtab/scan.h"

#include "ext/rules/deleted.h"
#include "ext/rules/keyless.h"

enum { MOST_IDLE_SCANS = 16 };

/* Text that could be taken for a number starts with a space, a sign, a dot or a digit. */
#define AFTER_NUMBERS "':'"

static const char *symbol_of(Operator op) {
  switch (op) {
  case OP_IS:
    return "IS";
  case OP_NE:
    return "<>";
  case OP_GT:
    return ">";
  case OP_GE:
    return ">=";
  case OP_LT:
  case OP_LT_OR_BLOB:
    return "<";
  case OP_LE:
    return "<=";
  default:
    return "=";
  }
}

static const char *term_sql(const Writer *w, const VirtualTable *table, const Term *term,
                            int number, Form form, Place place) {
  Task *task = w->task;
  const char *column = field_sql(w, table, term->field, place, false);
  if (term->op == OP_NULL) return format(task, "%s IS NULL", column);
  if (term->op == OP_NOT_NULL) return format(task, "%s IS NOT NULL", column);
  const char *own = place.trash ? "BINARY" : field_collation(table, term->field);
  column = format(task, "%s%s", column, sql_collate(task, term->collation, own));
  /* The + keeps SQLite from preparing the statement again for each value. */
  const char *value = term->op == OP_IN ? "+v1" : format(task, "+?%d", number);
  if (place.trash) value = sql_with_affinity(task, value, term->affinity);
  const char *exact =
      term->op == OP_IN
          ? format(task, "%s IN (SELECT %s FROM main._tombstone_list(?%d))", column, value, number)
          : format(task, "%s %s %s", column, symbol_of(term->op), value);
  if (form == FORM_LOOSE && is_upper_bound(term->op))
    exact = format(task, "%s < " AFTER_NUMBERS, column);
  if (term->op == OP_LT_OR_BLOB) return format(task, "(%s OR %s >= x'')", exact, column);
  if (form == FORM_EXACT || is_upper_bound(term->op)) return exact;
  return format(task, "(%s OR %s >= '' AND %s < " AFTER_NUMBERS ")", exact, column, column);
}

static const char *shown_rows(const Writer *w, const VirtualTable *table, Place place) {
  if (table->kind == KIND_LIVE) return row_is_live(w, place.table, "c");
  return table->kind == KIND_TRASH || place.trash ? is_deleted_in(w, place) : "1";
}

static void add_locator(Text *sql, const Writer *w, const Plan *plan, Place place) {
  text_join(sql, " UNION ALL ", "SELECT ");
  if (plan->has_two_places) text_add(sql, "%d, ", place.trash);
  text_add(sql, "%s", name_list(w, place, LOCATOR, "c"));
  for (int i = name_width(place, LOCATOR); i < plan->locator_width; i++) {
    text_add(sql, ", NULL");
  }
}

static void add_place(Text *sql, const Writer *w, const VirtualTable *table, const Plan *plan,
                      Variant variant, Place place) {
  bool misaligned = variant.misaligned && !place.trash;
  add_locator(sql, w, plan, place);
  for (int field = 0; field < table->column_count + HIDDEN_COUNT; field++) {
    if (plan->positions[field] > 0)
      text_add(sql, ", %s", field_sql(w, table, field, place, misaligned));
  }
  text_add(sql, " FROM %s c", place_name(w, place));
  if (misaligned) {
    text_add(
        sql,
        " LEFT JOIN (SELECT was + 0 AS was, CAST(now AS INTEGER) AS now FROM (%s) LIMIT -1) m ON m.now = %s",
        ledger_alignment(w, place.table), name_part(w, place, LOCATOR, "c", 0));
  }
  text_add(sql, " WHERE %s", shown_rows(w, table, place));
  if (variant.by_handle) {
    text_add(sql, " AND ?%d = %d AND %s", PARAMETER_IN_TRASH, place.trash,
             has_bound_locator(w, place, "c", PARAMETER_LOCATOR));
  }
  for (int i = 0; i < plan->term_count; i++) {
    Form form = variant_form(variant, i);
    if (form != FORM_LEFT_OUT)
      text_add(sql, " AND %s", term_sql(w, table, &plan->terms[i], i + 1, form, place));
  }
}

static const char *scan_sql(Task *task, const VirtualTable *table, const Plan *plan,
                            Variant variant) {
  Writer w = direct_writer(task, table->catalog);
  Text sql = text_new(task);
  for (int trash = 0; trash <= 1; trash++) {
    if (table_shows(table, trash))
      add_place(&sql, &w, table, plan, variant, (Place){table->table, trash});
  }
  for (int i = 0; i < plan->order_count; i++) {
    const Term *term = &plan->order[i];
    const char *collation = field_collation(table, term->field);
    text_add(&sql, "%s%d%s%s", i ? ", " : " ORDER BY ", plan->positions[term->field] + 1,
             table_shows(table, true) ? sql_collate(task, collation, "BINARY") : "",
             term->op == OP_DESCENDING ? " DESC" : "");
  }
  if (plan->limit >= 0)
    text_add(&sql, " LIMIT ?%d + 0 OFFSET ?%d + 0", PARAMETER_LIMIT, PARAMETER_OFFSET);
  return text_of(&sql);
}

const char *lookup_sql(Task *task, const VirtualTable *table, const Plan *plan, int field) {
  Writer w = direct_writer(task, table->catalog);
  Text sql = text_new(task);
  for (int trash = 0; trash <= 1; trash++) {
    Place place = {table->table, trash};
    if (!table_shows(table, trash)) continue;
    add_locator(&sql, &w, plan, place);
    text_add(&sql, ", %s FROM %s c WHERE %s", field_sql(&w, table, field, place, false),
             place_name(&w, place), shown_rows(&w, table, place));
  }
  return text_of(&sql);
}

Scan *scan_acquire(Task *task, VirtualTable *table, Plan *plan, Variant variant) {
  if (failed(task)) return NULL;
  int count = 0;
  for (Scan **link = &plan->idle; *link;) {
    Scan *scan = *link;
    bool fits = same_variant(scan->variant, variant);
    if (!fits && ++count < MOST_IDLE_SCANS) {
      link = &scan->next;
      continue;
    }
    *link = scan->next;
    if (fits) return scan;
    scan_free(scan);
  }
  Scan *scan = sqlite3_malloc64(sizeof *scan);
  if (!scan) {
    task_out_of_memory(task);
    return NULL;
  }
  /* With `prepares` at -1, its first step is followed by a look at the schema. */
  *scan = (Scan){.variant = variant, .prepares = -1};
  scan->statement = db_prepare(task, scan_sql(task, table, plan, variant));
  if (scan->statement) return scan;
  scan_free(scan);
  return NULL;
}

void scan_release(Plan *plan, Scan *scan) {
  /* The result only repeats the last step's. */
  (void)sqlite3_reset(scan->statement);
  scan->next = plan->idle;
  plan->idle = scan;
}
