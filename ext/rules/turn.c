#include "ext/rules/turn.h"

/* A turn is ((FIRST_OP + op) << TABLE_BITS) + table. A quiet turn has op 0. */
#define FIRST_OP (1LL << 42)
enum { TABLE_BITS = 20 };

static const char *running_op(const Writer *w) {
  return format(w->task, "(last_insert_rowid() >> %d) - %lld", TABLE_BITS, FIRST_OP);
}

static Int64 quiet_turn(const Table *table) {
  return (FIRST_OP << TABLE_BITS) + table->id;
}

void add_turn(Text *body, const Writer *w, const Table *table, bool may_be_quiet) {
  const char *op = w->op;
  if (may_be_quiet) op = format(w->task, "iif(%s, 0, %s)", has_flag(w, FLAG_QUIET), op);
  text_add(body,
           "  INSERT INTO _tombstone_log(id) VALUES (%lld + (%s << %d));\n"
           "  DELETE FROM _tombstone_log WHERE id = last_insert_rowid();\n",
           quiet_turn(table), op, TABLE_BITS);
}

const char *is_not_quiet(const Writer *w, const Table *table) {
  return format(w->task, "last_insert_rowid() <> %lld", quiet_turn(table));
}

const char *is_table_turn(const Writer *w, const Table *table) {
  return format(w->task, "last_insert_rowid() & %d = %d", (1 << TABLE_BITS) - 1, table->id);
}

const char *is_any_turn(const Writer *w) {
  const char *op = running_op(w);
  return format(w->task, "(%s = 0 OR EXISTS (SELECT 1 FROM _tombstone_work WHERE op = %s))", op,
                op);
}

const char *is_running(const Writer *w, const Table *table, const char *row,
                       const char *condition) {
  Writer running = *w;
  running.op = running_op(w);
  return in_work(&running, in_base(table), row, condition);
}
