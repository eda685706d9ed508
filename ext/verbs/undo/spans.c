#include "ext/verbs/undo/spans.h"

#include "ext/base/query.h"
#include "ext/catalog/actions.h"

Span span_of_action(Task *task, Int64 entry) {
  Span span = {0};
  for (
      Query q = query_open(
          task,
          "SELECT ifnull((SELECT max(id) FROM main._tombstone_log WHERE id < ?1 AND " ACTION_OF_ENTRY
          " IS NOT own), 0) + 1,"
          " ifnull((SELECT min(id) - 1 FROM main._tombstone_log WHERE id > ?1 AND " ACTION_OF_ENTRY
          " IS NOT own),"
          " (SELECT max(id) FROM main._tombstone_log))"
          " FROM (SELECT " ACTION_OF_ENTRY
          " AS own FROM main._tombstone_log WHERE id = ?1 AND op NOT NULL)",
          VALUES(int_value(entry)));
      query_next(&q);) {
    span = (Span){column_int(&q, 0), column_int(&q, 1)};
  }
  return span;
}

Int64 action_id(Task *task, Span action) {
  return query_int(
      task, "SELECT min(id) FROM main._tombstone_log WHERE id BETWEEN ?1 AND ?2 AND " IS_DELETION,
      VALUES(int_value(action.first), int_value(action.last)));
}

Int64 rows_held(Task *task, Span span) {
  return query_int(task, "SELECT sum(held) FROM main._tombstone_log WHERE id BETWEEN ?1 AND ?2",
                   VALUES(int_value(span.first), int_value(span.last)));
}

/* Tells where a run of equal values ends. */
static bool is_new_value(Task *task, Packed *last, Value value) {
  size_t offset = 0;
  if (last->length && value_identical(packed_next(last, &offset), value)) return false;
  last->length = 0;
  packed_add(task, last, value);
  return true;
}

static void add_entry(Task *task, Spans *spans, Int64 entry, bool joins_last) {
  if (joins_last && spans->count) {
    spans->items[spans->count - 1].last = entry;
  } else {
    PUSH(task, spans->items, spans->count, (Span){entry, entry});
  }
}

/* A deletion may be logged with any time, so the whole log is read. */
Spans spans_since(Task *task, const char *time) {
  Spans spans = {0};
  Packed action = {0};
  bool chosen = false;
  for (Query q = query_open(task,
                            "SELECT id, " ACTION_OF_ENTRY
                            ", at >= ?1 FROM main._tombstone_log WHERE " IS_DELETION " ORDER BY id",
                            VALUES(text_value(time)));
       query_next(&q);) {
    bool follows_chosen = chosen;
    if (is_new_value(task, &action, column_borrow(&q, 1))) chosen = column_int(&q, 2) != 0;
    if (chosen) add_entry(task, &spans, column_int(&q, 0), follows_chosen);
  }
  packed_free(&action);
  return spans;
}

Spans spans_split(Task *task, Spans spans, bool by_statement) {
  Spans parts = {0};
  Packed statement = {0};
  for (int i = 0; i < spans.count; i++) {
    for (Query q =
             query_open(task,
                        "SELECT id, iif(?3 AND instr(done, ';'), done, id) FROM main._tombstone_log"
                        " WHERE id BETWEEN ?1 AND ?2 AND held > 0 ORDER BY id",
                        VALUES(int_value(spans.items[i].first), int_value(spans.items[i].last),
                               int_value(by_statement)));
         query_next(&q);) {
      add_entry(task, &parts, column_int(&q, 0),
                !is_new_value(task, &statement, column_borrow(&q, 1)));
    }
  }
  packed_free(&statement);
  return parts;
}
