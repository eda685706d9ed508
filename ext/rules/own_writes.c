#include "ext/rules/own_writes.h"

void begin_turn(Text *body, const Writer *w, const Table *table, bool whole) {
  int id = table ? table->id : 0;
  if (!has_flag(w, FLAG_STORED_STEPS)) {
    text_add(body, "  INSERT INTO _tombstone_work(op, t, k1, via) VALUES ('turn', %d, %s, %s);\n",
             id, w->op, whole && !w->stored ? format(w->task, "iif(?3, %d, NULL)", id) : "NULL");
    return;
  }
  text_add(
      body,
      "  INSERT INTO _tombstone_log(id) VALUES (-1 - abs(random() / 2));\n"
      "  DELETE FROM _tombstone_log WHERE id = last_insert_rowid();\n"
      "  INSERT INTO _tombstone_work(op, t, k1, aux, was) VALUES ('turn', %d, %s, last_insert_rowid(), julianday());\n",
      id, w->op);
}

void end_turn(Text *body, const Writer *w) {
  text_add(body, "  DELETE FROM _tombstone_work WHERE op = 'turn' AND k1 = %s;\n", w->op);
}

/* To follow FROM. */
static const char *turns(const Writer *w) {
  return has_flag(w, FLAG_STORED_STEPS)
             ? "_tombstone_work x WHERE op = 'turn' AND (aux IS NULL OR aux = last_insert_rowid())"
             : "_tombstone_work x WHERE op = 'turn'";
}

const char *is_any_turn(const Writer *w) {
  return format(w->task, "EXISTS (SELECT 1 FROM %s)", turns(w));
}

const char *may_be_table_turn(const Writer *w, const Table *table) {
  return format(w->task, "EXISTS (SELECT 1 FROM _tombstone_work WHERE op = 'turn' AND t = %d%s)",
                table->id,
                has_flag(w, FLAG_STORED_STEPS) ? " AND (was IS NULL OR was = julianday())" : "");
}

static const char *has_work_row(const Writer *w, const Table *table, const char *row,
                                const char *condition) {
  Writer turn = *w;
  turn.op = "x.k1";
  return in_work(&turn, in_base(table), row, condition);
}

/* To follow FROM: the turns whose operation is to change the row. */
static const char *turns_with_row(const Writer *w, const Table *table, const char *row,
                                  const char *condition) {
  return format(w->task, "%s AND iif(via = %d, 1,\n  %s)", turns(w), table->id,
                has_work_row(w, table, row, condition));
}

const char *is_planned(const Writer *w, const Table *table, const char *row,
                       const char *condition) {
  return format(w->task, "EXISTS (SELECT 1 FROM %s)", turns_with_row(w, table, row, condition));
}

/* Whether the user's triggers can fire between the planning of the table's rows and its turn. */
static bool waits_for_others(const Writer *w, const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    if (takes_children(table->parents.items[i])) return true;
  }
  for (int i = 0; i < table->children.count; i++) {
    if (table->children.items[i]->action <= ACTION_SET_NULL) return true;
  }
  return w->catalog->groups[table->rank].count > 1;
}

const char *is_users_delete(const Writer *w, const Table *table, const char *condition,
                            const char *due) {
  if (!due && !waits_for_others(w, table))
    return format(w->task, "NOT %s", is_planned(w, table, "old", condition));
  const char *is_due = format(w->task, "t = %d", table->id);
  if (due) {
    is_due = format(w->task, "%s AND (via OR %s)", is_due, has_work_row(w, table, "old", due));
  }
  return format(w->task, "(SELECT iif(%s, 1, RAISE(IGNORE)) FROM %s) IS NULL", is_due,
                turns_with_row(w, table, "old", condition));
}
