#include "ext/rules/steps/conflicts.h"

#include "ext/rules/links.h"
#include "ext/rules/unique.h"

static bool can_clash_on(Task *task, Place place, const Index *index) {
  if (place.trash) return index || !can_renumber(place.table);
  return index && index_mentions(task, index, place.table->stamp.column);
}

/* "slug 'hello'", as an expression. */
static const char *describe_value(const Writer *w, const Table *table, Incoming incoming,
                                  const Index *index) {
  Text names = text_new(w->task);
  for (int i = 0; index && i < index->term_count; i++) {
    const IndexTerm *term = &index->terms[i];
    text_join(&names, ", ", "%s", term->column ? term->column->name : term->expression);
  }
  return format(w->task, "'%q ' || %s", index ? text_of(&names) : table->shape.rowid,
                sql_quoted_part(w->task, print_of(w, table, incoming, index)));
}

/* Why the incoming cannot return beside o, and what to do, as an expression. */
static const char *describe_conflict(const Writer *w, const Table *table, Incoming incoming,
                                     const Index *index) {
  if (!is_key(table, index)) {
    return format(w->task, "%s || ' now belongs to ' || %s || '; change one of them first'",
                  describe_value(w, table, incoming, index), row_label(w, in_base(table), "o"));
  }
  const char *live = "'a live row has that key now; remove that row or change its key first'";
  if (!has_stamp(table)) return live;
  return format(
      w->task,
      "iif(%s, 'another deleted row has that key now; purge that row or change its key first', %s)",
      row_is_deleted(w, table, "o"), live);
}

static Incoming returning_row(const Writer *w, Place place) {
  Incoming incoming = {.row = "c"};
  if (has_stamp(place.table)) {
    incoming.stamp =
        format(w->task, "iif(w.%s, %s, %s)", IS_RESTORED, own_live_value(w, place, "c"),
               sql_column(w->task, "c", place.table->stamp.column));
  }
  return incoming;
}

static const char *other_rivals(const Writer *w, Place place, const Index *index) {
  const char *rows = rivals(w, place.table, returning_row(w, place), index);
  return place.trash
             ? format(w->task, "%s%s", rows,
                      index && !is_key(place.table, index) ? and_stays_as_it_is(w, place.table, "o")
                                                           : "")
             : format(w->task, "%s AND %s", rows, is_other_row(w, place.table, LOCATOR, "o", "c"));
}

Names conflicting_rows(const Writer *w, Place place, Conflicts kind, bool renumbers) {
  Task *task = w->task;
  const Table *table = place.table;
  int width = name_width(place, LOCATOR);
  const char *rows = format(task, "FROM %s WHERE %s", work_with_rows(w, place, "c"),
                            work_filter(w, place, "w", IS_RETURNING));
  Uniques uniques = uniques_of(task, table);
  Names queries = {0};
  for (int i = 0; i < uniques.count; i++) {
    const Index *index = uniques.items[i];
    if (!can_clash_on(task, place, index) &&
        (!place.trash || renumbers || !table->shape.integer_key))
      continue;
    Incoming incoming = returning_row(w, place);
    names_add(
        task, &queries,
        kind == WITH_LIVE_ROWS
            ? format(task, "SELECT %s %s AND EXISTS (SELECT 1 FROM %s)", key_slots(w, width, "w"),
                     rows, other_rivals(w, place, index))
            : format(
                  task,
                  "SELECT %s FROM (SELECT %s, row_number() OVER (PARTITION BY %s ORDER BY w.was DESC) AS n %s AND %s) WHERE n > 1",
                  key_slots(w, width, NULL), key_slots(w, width, "w"),
                  terms_in_index(w, table, incoming, index), rows,
                  takes_unique_value(w, table, incoming, index)));
  }
  return queries;
}

void add_conflict_check(Checks *checks, const Writer *w, Place place) {
  Task *task = w->task;
  const Table *table = place.table;
  Incoming incoming = returning_row(w, place);
  Uniques uniques = uniques_of(task, table);
  Text exists = text_new(task);
  Text details = text_new(task);
  for (int i = 0; i < uniques.count; i++) {
    const Index *index = uniques.items[i];
    if (!can_clash_on(task, place, index)) continue;
    const char *rows = other_rivals(w, place, index);
    text_join(&exists, "\n      OR ", "EXISTS (SELECT 1 FROM %s)", rows);
    text_add(&details, "(SELECT %s FROM %s), ", describe_conflict(w, table, incoming, index), rows);
  }
  if (!exists.length) return;
  const char *label = row_label(w, place, "c");
  if (place.trash && table->shape.integer_key) /* It may have been given a new key by now. */
    label = format(task, "coalesce('%q ' || w.old_key, %s)", table->name, label);
  checks_add(
      task, checks,
      (Check){
          .rows = format(task, "%s\n    WHERE %s AND (%s)", work_with_rows(w, place, "c"),
                         work_filter(w, place, "w", IS_RETURNING), text_of(&exists)),
          .message = format(
              task,
              "cannot restore a row of %s: another row has its unique value now; change one of them first",
              table->name),
          .detail = format(task, "'cannot restore ' || %s || ': ' || coalesce(%sNULL)", label,
                           text_of(&details)),
          .is_conflict = true});
}
