/* unique_covers_deleted and unique_with_null: unique indexes that deleted rows get in the way of.
 */
#include "ext/base/db.h"
#include "ext/doctor/families.h"
#include "ext/setup/constraints/unique_constraints.h"
#include "ext/setup/constraints/unique_live.h"

/* The terms of an index, as SQL, less the tombstone column. */
static const char *terms_without_stamp(Task *task, const Table *table, const Index *index) {
  Text terms = text_new(task);
  for (int i = 0; i < index->term_count; i++) {
    const IndexTerm *term = &index->terms[i];
    if (term->column == table->stamp.column) continue;
    text_join(&terms, ", ", "%s%s",
              term->column ? sql_column(task, NULL, term->column) : term->expression,
              term->column ? sql_collate(task, term->collation, term->column->collation) : "");
  }
  return text_of(&terms);
}

static bool has_stamp_term(const Table *table, const Index *index) {
  for (int i = 0; i < index->term_count; i++) {
    if (index->terms[i].column == table->stamp.column) return true;
  }
  return false;
}

static void check_null_in_unique(Findings *findings, const Writer *w, const Table *table,
                                 const Index *index) {
  Task *task = w->task;
  const char *terms = terms_without_stamp(task, table, index);
  if (table->stamp.live.type || table->stamp.lists_deleted || !*terms) return;
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *other = &table->shape.indexes[i];
    if (other->unique && !has_stamp_term(table, other) &&
        same_name(terms, terms_without_stamp(task, table, other)))
      return;
  }
  report(
      findings, task,
      (Finding){
          "warning", "unique_with_null", table->name,
          format(task,
                 "UNIQUE(%s, %s) on %s lets live rows repeat a value, because NULLs never conflict",
                 terms, table->stamp.column->name, table->name),
          format(task, "CREATE UNIQUE INDEX \"%w_live_%lld\" ON \"%w\"(%s) WHERE %s;", table->name,
                 (Int64)hash_bytes(terms, strlen(terms)) % 100000, table->name, terms,
                 row_is_live(w, table, NULL))});
}

static void report_covering(Findings *findings, Task *task, const Table *table,
                            const Index *index) {
  bool referred_to = is_referred_to(table, index);
  bool stuck = referred_to || (table->unique_live && !index->sql);
  const char *advice = referred_to ? "a foreign key refers to it, so it must stay as it is"
                       : stuck     ? "it has an ON CONFLICT clause, so it must stay as it is"
                                   : "the option \"unique\": \"live\" frees them";
  const char *terms = terms_without_stamp(task, table, index);
  const char *problem =
      format(task, "deleted rows of %s keep their values in UNIQUE(%s)", table->name, terms);
  if (has_stamp_term(table, index)) {
    problem = format(
        task,
        "deleted rows of %s keep their values in UNIQUE(%s%s%s), so deleting the same value again can fail",
        table->name, terms, *terms ? ", " : "", sql_column(task, NULL, table->stamp.column));
  }
  report(findings, task,
         (Finding){stuck ? "info" : "warning", "unique_covers_deleted", table->name,
                   format(task, "%s; %s", problem, advice),
                   stuck ? NULL : enable_call(task, table, UNIQUE_LIVE)});
}

void doctor_uniques(Findings *findings, const Writer *w, const Table *table) {
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (!index->unique) continue;
    if (has_stamp_term(table, index)) check_null_in_unique(findings, w, table, index);
    if (index->origin == INDEX_PRIMARY_KEY || index_mentions(w->task, index, table->stamp.column))
      continue;
    report_covering(findings, w->task, table, index);
  }
}

/* A time among the terms tells deleted rows apart, and so may an expression. A flag cannot. */
static bool stamp_tells_rows_apart(Task *task, const Table *table, const Index *index) {
  const Stamp *stamp = &table->stamp;
  bool is_time = !same_text(stamp_of_time(task, stamp, "?1"), stamp_of_time(task, stamp, "?2"));
  for (int i = 0; i < index->term_count; i++) {
    const IndexTerm *term = &index->terms[i];
    if (term->column ? term->column == stamp->column && is_time
                     : expression_mentions(task, term->expression, stamp->column))
      return true;
  }
  return false;
}

void doctor_uniques_on_stamp(Findings *findings, Task *task, const Table *table) {
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (!index->unique || !index_mentions(task, index, table->stamp.column)) continue;
    if (!table->unique_live && stamp_tells_rows_apart(task, table, index)) continue;
    if (covers_deleted(task, table, index)) report_covering(findings, task, table, index);
  }
}
