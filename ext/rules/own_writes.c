#include "ext/rules/own_writes.h"

void add_turns_view(Rules *rules) {
  add_rule(rules, "VIEW", "_tombstone_turns",
           " AS SELECT k1 AS id, t AS table_id, mode AS whole\n"
           "FROM _tombstone_work WHERE op = -1 AND (aux IS NULL OR aux = last_insert_rowid())",
           NULL);
}

void begin_turn(Text *body, const Writer *w, const Table *table, bool whole) {
  if (w->stored) {
    text_add(body,
             "  INSERT INTO _tombstone_log(id) VALUES (-1 - abs(random() / 2));\n"
             "  DELETE FROM _tombstone_log WHERE id = last_insert_rowid();\n");
  }
  text_add(
      body,
      "  INSERT INTO _tombstone_work(op, t, k1, mode, aux, was) VALUES (-1, %d, %s, %s, %s);\n",
      table ? table->id : 0, w->op, whole && !w->stored ? "?3" : "0",
      w->stored ? "last_insert_rowid(), julianday('now')" : "NULL, NULL");
}

void end_turn(Text *body, const Writer *w) {
  text_add(body, "  DELETE FROM _tombstone_work WHERE op = -1 AND k1 = %s;\n", w->op);
}

const char *is_any_turn(void) {
  return "EXISTS (SELECT 1 FROM _tombstone_turns)";
}

const char *may_be_table_turn(const Writer *w, const Table *table) {
  return format(
      w->task,
      "EXISTS (SELECT 1 FROM _tombstone_work WHERE op = -1 AND t = %d AND (was IS NULL OR was = julianday('now')))",
      table->id);
}

static const char *has_work_row(const Writer *w, const Table *table, const char *row,
                                const char *condition) {
  Writer turn = *w;
  turn.op = "id";
  return in_work(&turn, in_base(table), row, condition);
}

const char *is_planned(const Writer *w, const Table *table, const char *row,
                       const char *condition) {
  return format(w->task,
                "EXISTS (SELECT 1 FROM _tombstone_turns WHERE table_id = %d AND whole\n  OR %s)",
                table->id, has_work_row(w, table, row, condition));
}

const char *is_due(const Writer *w, const Table *table, const char *row, const char *condition) {
  return format(w->task,
                "EXISTS (SELECT 1 FROM _tombstone_turns WHERE table_id = %d AND (whole\n  OR %s))",
                table->id, has_work_row(w, table, row, condition));
}
