/* Draws the application's own triggers. None does what SQLite calls undefined, which is to change
 * the row at hand in a BEFORE trigger, and none recurses without end. */
#include "test/model/twin/triggers.h"

typedef struct {
  const char *name;
  const char *row;
} Event;

static const Event events[] = {
    {"INSERT", "new"}, {"UPDATE", "new"}, {"DELETE", "old"}, {"DELETE", "old"}};

static char *draw_audit(Draw *draw, const Schema *schema, int table, int number) {
  Event event = DRAW_ITEM(draw, events);
  const char *timing = draw_chance(draw, 35) ? "BEFORE" : "AFTER";
  char *seen = text_format("'r%d ' || %s.tag", number, event.row);
  if (draw_chance(draw, 25)) {
    seen = text_format("%z || ' ' || (SELECT count(*) FROM t%d)", seen,
                       draw_between(draw, 0, schema->table_count - 1));
  }
  if (draw_chance(draw, 15)) seen = text_format("%z || ' ' || last_insert_rowid()", seen);
  return text_format("%s %s ON t%d BEGIN INSERT INTO audit VALUES (%z); END", timing, event.name,
                     table, seen);
}

static char *draw_veto(Draw *draw, const Schema *schema, int table) {
  static const char *const raises[] = {"ABORT, 'vetoed'", "ABORT, 'vetoed'", "FAIL, 'vetoed'",
                                       "ROLLBACK, 'vetoed'", "IGNORE"};
  Event event = DRAW_ITEM(draw, events);
  const char *timing = draw_chance(draw, 70) ? "BEFORE" : "AFTER";
  const char *raise = DRAW_ITEM(draw, raises);
  /* Without a primary key, what a REPLACE displaces is lost if the statement stops after it. */
  bool stops = text_equal(raise, "IGNORE") || sqlite3_strglob("FAIL*", raise) == 0;
  if (stops && schema->tables[table].key == KEY_NONE && text_equal(event.row, "new"))
    timing = "BEFORE";
  return text_format("%s %s ON t%d WHEN %s.c = 3 BEGIN SELECT RAISE(%s); END", timing, event.name,
                     table, event.row, raise);
}

static char *draw_child_maker(Draw *draw, int table, int child, int number) {
  const char *clause = draw_feature(draw, FAMILY_OR, 50) ? " OR IGNORE" : "";
  if (draw_feature(draw, FAMILY_REPLACE, 25)) clause = " OR REPLACE";
  return text_format(
      "AFTER INSERT ON t%d BEGIN INSERT%s INTO t%d(tag, id, a, b, p)\n"
      "  VALUES (new.tag || '.r%d', new.id, new.a, new.b, new.id); END",
      table, clause, child, number);
}

static char *draw_writer(Draw *draw, const Schema *schema, int table, int number) {
  int other = draw_between(draw, 0, schema->table_count - 1);
  int choice = draw_between(draw, 0, 5);
  if (choice == 0) {
    return text_format("AFTER %s ON t%d BEGIN UPDATE t%d SET c = c + 1 WHERE tag = new.tag; END",
                       draw_chance(draw, 50) ? "INSERT" : "UPDATE OF b", table, table);
  }
  if (choice == 1) {
    return text_format("AFTER DELETE ON t%d BEGIN UPDATE t%d SET c = c - 1 WHERE +id = old.p; END",
                       table, other);
  }
  if (choice == 2) {
    return text_format(
        "AFTER UPDATE OF c ON t%d WHEN new.c = 1 BEGIN\n"
        "  DELETE FROM t%d WHERE a = new.a; END",
        table, other);
  }
  if (choice == 3 && other > table) return draw_child_maker(draw, table, other, number);
  bool before = other > table && !schema->has_cycle && draw_chance(draw, 40);
  return text_format("%s DELETE ON t%d BEGIN DELETE FROM t%d WHERE p = old.id; END",
                     before ? "BEFORE" : "AFTER", table, other);
}

char *trigger_random(Draw *draw, const Schema *schema, int number) {
  int table = draw_between(draw, 0, schema->table_count - 1);
  char *rest = NULL;
  if (draw_feature(draw, FAMILY_AUDIT, 35)) {
    rest = draw_audit(draw, schema, table, number);
  } else if (draw_feature(draw, FAMILY_RAISE, 25)) {
    rest = draw_veto(draw, schema, table);
  } else if (draw_feature(draw, FAMILY_TRIGGERS, 80)) {
    rest = draw_writer(draw, schema, table, number);
  }
  return rest ? text_format("CREATE TRIGGER r%d %z", number, rest) : NULL;
}
