/* None does what SQLite calls undefined, which is to change the row at hand in a BEFORE trigger. */
#include "test/model/exact/triggers.h"

/* A trigger that fires again writes another value. */
#define TICK "UPDATE clock SET now = now + 1; "
#define NOW "(SELECT now FROM clock)"

#define STAMPING "old.deleted_at IS NULL AND new.deleted_at NOT NULL"
#define CLEARING "old.deleted_at NOT NULL AND new.deleted_at IS NULL"

typedef struct {
  const Schema *schema;
  Random *random;
  TextList *before_marking;
  TextList *after_marking;
  sqlite3_str *sql; /* Of the job at hand. */
  int count;
} Writer;

static void add_statement(Writer *writer, char *sql) {
  sqlite3_str_appendf(writer->sql, "%s%s", sqlite3_str_length(writer->sql) ? ";\n" : "", sql);
  sqlite3_free(sql);
}

/* Frees `rest`, which starts with the event. */
static void add_trigger(Writer *writer, bool may_be_before, char *rest) {
  bool before = may_be_before && random_chance(writer->random, 35);
  add_statement(writer, text_format("CREATE TRIGGER r%d %s %z; END", writer->count++,
                                    before ? "BEFORE" : "AFTER", rest));
}

/* A value that a deletion `overwrites` is recorded only by rules that know of the trigger. */
static void end_job(Writer *writer, bool overwrites) {
  bool late = random_chance(writer->random, 30);
  if (late && overwrites) add_statement(writer, text_format("SELECT tombstone_sync()"));
  text_list_take(late ? writer->after_marking : writer->before_marking, text_finish(writer->sql));
  writer->sql = sqlite3_str_new(NULL);
}

static void stamp_new_rows(Writer *writer, int table) {
  add_trigger(writer, false,
              text_format("INSERT ON t%d BEGIN " TICK "UPDATE t%d SET uuid = " NOW
                          " WHERE id = new.id",
                          table, table));
  end_job(writer, false);
}

static void stamp_changed_rows(Writer *writer, int table) {
  add_trigger(writer, false,
              text_format("UPDATE ON t%d WHEN new.touched IS old.touched BEGIN " TICK
                          "UPDATE t%d SET touched = " NOW " WHERE id = new.id",
                          table, table));
  end_job(writer, true);
}

/* The statements `enter` and `leave` run as a row starts and ceases to be live. Frees both. */
static void follow_rows(Writer *writer, int table, bool may_be_before, char *enter, char *leave) {
  const Schema *schema = writer->schema;
  add_trigger(writer, false,
              text_format("INSERT ON t%d WHEN %z BEGIN %s", table,
                          schema_is_live(schema, table, "new"), enter));
  add_trigger(writer, may_be_before,
              text_format("DELETE ON t%d WHEN %z BEGIN %s", table,
                          schema_is_live(schema, table, "old"), leave));
  if (schema->soft[table]) {
    add_trigger(
        writer, may_be_before,
        text_format("UPDATE OF deleted_at ON t%d WHEN " CLEARING " BEGIN %s", table, enter));
    add_trigger(
        writer, may_be_before,
        text_format("UPDATE OF deleted_at ON t%d WHEN " STAMPING " BEGIN %s", table, leave));
  }
  sqlite3_free(enter);
  sqlite3_free(leave);
}

static void index_live_rows(Writer *writer, int table) {
  add_statement(writer, text_format("CREATE VIRTUAL TABLE search%d USING fts5(body)", table));
  follow_rows(writer, table, true,
              text_format("INSERT INTO search%d(rowid, body) VALUES (new.id, new.body)", table),
              text_format("DELETE FROM search%d WHERE rowid = old.id", table));
  end_job(writer, false);
}

static void index_external_content(Writer *writer, int table) {
  add_statement(writer, text_format("CREATE VIRTUAL TABLE search%d USING"
                                    " fts5(body, content=t%d, content_rowid=id)",
                                    table, table));
  add_trigger(writer, false,
              text_format("INSERT ON t%d BEGIN"
                          " INSERT INTO search%d(rowid, body) VALUES (new.id, new.body)",
                          table, table));
  add_trigger(writer, true,
              text_format("DELETE ON t%d BEGIN INSERT INTO search%d(search%d, rowid, body)"
                          " VALUES ('delete', old.id, old.body)",
                          table, table, table));
  end_job(writer, false);
}

static void stamp_parent(Writer *writer, const Link *link) {
  static const char update[] = TICK "UPDATE t%d SET latest = %s WHERE id = %s.%s";
  const char *value = random_chance(writer->random, 50) ? NOW : "hex(randomblob(8))";
  follow_rows(writer, link->child, link->child != link->parent,
              text_format(update, link->parent, value, "new", link->column),
              text_format(update, link->parent, value, "old", link->column));
  end_job(writer, true);
}

static char *change_count(const Writer *writer, const Link *link, const char *row, char sign,
                          bool sums) {
  int number = (int)(link - writer->schema->links);
  return text_format("UPDATE t%d SET n%d = n%d %c %z WHERE id = %s.%s", link->parent, number,
                     number, sign, sums ? text_format("%s.id", row) : text_format("1"), row,
                     link->column);
}

static void count_children(Writer *writer, const Link *link) {
  bool sums = random_chance(writer->random, 30);
  char *enter = change_count(writer, link, "new", '+', sums);
  char *leave = change_count(writer, link, "old", '-', sums);
  bool follows_moves = random_chance(writer->random, 50);
  if (follows_moves) {
    add_trigger(writer, false,
                text_format("UPDATE OF %s ON t%d WHEN %z AND %z BEGIN %s; %s", link->column,
                            link->child, schema_is_live(writer->schema, link->child, "old"),
                            schema_is_live(writer->schema, link->child, "new"), leave, enter));
  }
  follow_rows(writer, link->child, link->child != link->parent, enter, leave);
  end_job(writer, true);
}

static char *lacks_parent(const Writer *writer, const Link *link, const char *row) {
  return text_format(
      "%z AND %s.%s NOT NULL AND NOT EXISTS (SELECT 1 FROM t%d x"
      " WHERE x.id = %s.%s AND %z)",
      schema_is_live(writer->schema, link->child, row), row, link->column, link->parent, row,
      link->column, schema_is_live(writer->schema, link->parent, "x"));
}

/* The rows that no chain of parents leads down to. A key that is used again can close a cycle. */
static char *rootless_rows(const Writer *writer, const Link *link) {
  return text_format(
      " OR %z AND c.id NOT IN (WITH RECURSIVE r(id) AS (SELECT id FROM t%d WHERE %s IS NULL\n"
      "  UNION SELECT x.id FROM t%d x, r WHERE x.%s = r.id) SELECT id FROM r)",
      schema_is_live(writer->schema, link->child, "c"), link->child, link->column, link->child,
      link->column);
}

/* An undo does not always find the order that a check within one table demands. */
static bool can_return_in_order(const Schema *schema, const Link *link) {
  return link->child != link->parent || (!schema->soft[link->child] && link->kind != LINK_TRIGGER);
}

static void check_parent(Writer *writer, const Link *link) {
  char *body = text_format("BEGIN SELECT RAISE(ABORT, 'no parent') WHERE %z",
                           lacks_parent(writer, link, "new"));
  add_statement(writer, text_format("CREATE VIEW unmet%d AS SELECT 1 FROM t%d c WHERE %z%z",
                                    writer->count, link->child, lacks_parent(writer, link, "c"),
                                    link->child == link->parent ? rootless_rows(writer, link)
                                                                : text_format("")));
  add_trigger(writer, true, text_format("INSERT ON t%d %s", link->child, body));
  if (writer->schema->soft[link->child]) {
    add_trigger(writer, true,
                text_format("UPDATE OF deleted_at ON t%d WHEN " CLEARING " %s", link->child, body));
  }
  sqlite3_free(body);
  end_job(writer, false);
}

static void make_child(Writer *writer, const Link *link) {
  const char *clause = random_chance(writer->random, 30) ? " OR IGNORE" : "";
  int offset = 100 * (1 + (int)(link - writer->schema->links));
  add_trigger(writer, false,
              text_format("INSERT ON t%d BEGIN " TICK "INSERT%s INTO t%d(id, %s, body)"
                          " VALUES (new.id + %d, new.id, 'made ' || " NOW ")",
                          link->parent, clause, link->child, link->column, offset));
  end_job(writer, false);
}

static void cascade(Writer *writer, const Link *link) {
  const bool *soft = writer->schema->soft;
  char *body = soft[link->child]
                   ? text_format(
                         "UPDATE t%d SET deleted_at = strftime('%%Y-%%m-%%dT%%H:%%M:%%fZ')"
                         " WHERE %s = old.id AND deleted_at IS NULL",
                         link->child, link->column)
                   : text_format("DELETE FROM t%d WHERE %s = old.id", link->child, link->column);
  bool may_be_before = link->child != link->parent;
  add_trigger(writer, may_be_before, text_format("DELETE ON t%d BEGIN %s", link->parent, body));
  if (soft[link->parent]) {
    add_trigger(
        writer, may_be_before,
        text_format("UPDATE OF deleted_at ON t%d WHEN " STAMPING " BEGIN %s", link->parent, body));
  }
  sqlite3_free(body);
  end_job(writer, false);
}

void triggers_random(const Schema *schema, Random *random, TextList *before_marking,
                     TextList *after_marking) {
  Writer writer = {schema, random, before_marking, after_marking, sqlite3_str_new(NULL), 0};
  for (int table = 0; table < schema->table_count; table++) {
    if (random_chance(random, 35)) stamp_new_rows(&writer, table);
    if (random_chance(random, 35)) stamp_changed_rows(&writer, table);
    if (random_chance(random, 25))
      (random_chance(random, 50) ? index_live_rows : index_external_content)(&writer, table);
  }
  for (const Link *link = schema->links; link < schema->links + schema->link_count; link++) {
    if (link->kind == LINK_TRIGGER) cascade(&writer, link);
    if (random_chance(random, 25)) stamp_parent(&writer, link);
    if (random_chance(random, 45)) count_children(&writer, link);
    if (random_chance(random, 25) && can_return_in_order(schema, link)) check_parent(&writer, link);
    if (random_chance(random, 25) && link->child != link->parent) make_child(&writer, link);
  }
  sqlite3_free(text_finish(writer.sql));
}
