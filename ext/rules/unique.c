#include "ext/rules/unique.h"

#include "ext/rules/checks.h"
#include "ext/rules/newcomer.h"

/* The constraints of a table are its unique indexes and then, as NULL, its rowid. */
typedef struct Uniques {
  const Index **items;
  int count;
} Uniques;

static Uniques uniques_of(Task *task, const Table *table) {
  Uniques uniques = {0};
  const Index *index = NULL;
  for (int i = 0; i < table->shape.index_count; i++) {
    index = &table->shape.indexes[i];
    if (index->unique) PUSH(task, uniques.items, uniques.count, index);
  }
  index = NULL;
  if (table->shape.rowid) PUSH(task, uniques.items, uniques.count, index);
  return uniques;
}

static bool is_in_unique(Task *task, const Shape *shape, const Column *column) {
  for (int i = 0; i < shape->index_count; i++) {
    if (shape->indexes[i].unique && index_mentions(task, &shape->indexes[i], column)) return true;
  }
  return column->key_position != 0;
}

static bool is_key(const Table *table, const Index *index) {
  if (index) return index->origin == INDEX_PRIMARY_KEY;
  return table->shape.integer_key || is_keyless(table);
}

static const char *term_of(const Writer *w, const Table *table, Newcomer newcomer,
                           const IndexTerm *term) {
  return term->column ? newcomer_value(w, table, newcomer, term->column)
                      : newcomer_expression(w, table, newcomer, term->expression);
}

/* "table o WHERE ..." for the rows that the newcomer conflicts with. */
static const char *rivals(const Writer *w, const Table *table, Newcomer newcomer,
                          const Index *index) {
  Place base = in_base(table);
  Text terms = text_new(w->task);
  if (!index) {
    text_add(&terms, "%s = %s", name_part(w, base, LOCATOR, "o", 0),
             name_part(w, base, LOCATOR, newcomer.row, 0));
  }
  for (int i = 0; index && i < index->term_count; i++) {
    const IndexTerm *term = &index->terms[i];
    text_join(&terms, " AND ", "%s = +%s%s",
              term->column ? sql_column(w->task, "o", term->column)
                           : format(w->task, "(%s)", term->expression),
              term_of(w, table, newcomer, term),
              sql_collate(w->task, term->collation, term->column ? term->column->collation : NULL));
  }
  if (index && index->where) {
    text_add(&terms, " AND (%s) AND %s", index->where,
             newcomer_expression(w, table, newcomer, index->where));
  }
  return format(w->task, "%s o WHERE %s", place_name(w, base), text_of(&terms));
}

static const char *print_of(const Writer *w, const Table *table, Newcomer newcomer,
                            const Index *index) {
  if (!index) return name_part(w, in_base(table), LOCATOR, newcomer.row, 0);
  Text print = text_new(w->task);
  for (int i = 0; i < index->term_count; i++) {
    text_join(&print, " || ',' || ", "quote(%s)", term_of(w, table, newcomer, &index->terms[i]));
  }
  return text_of(&print);
}

/* Whether o and `row` have different keys. */
static const char *is_other_row(const Writer *w, const Table *table, Naming naming,
                                const char *row) {
  return format(w->task, "(%s) IS NOT (%s)", name_list(w, in_base(table), naming, "o"),
                name_list(w, in_base(table), naming, row));
}

/* The rows that a write may not replace, as for rivals; NULL if there can be none. */
static const char *protected_rivals(const Writer *w, const Table *table, const Index *index,
                                    bool updating) {
  /* To replace a live row with a stamped one would delete it with no cascade and no log entry. */
  const char *condition =
      format(w->task, "(%s OR %s)", row_is_deleted(w, table, "o"), row_is_deleted(w, table, "new"));
  if (updating) {
    condition = is_other_row(w, table, LOCATOR, "old");
  } else if (!is_key(table, index)) {
    condition = format(w->task, "(%s OR %s)", is_other_row(w, table, IDENTITY, "new"), condition);
  } else if (!has_stamp(table)) {
    return NULL;
  }
  return format(w->task, "%s AND %s", rivals(w, table, (Newcomer){"new", NULL, true}, index),
                condition);
}

/* Before an UPDATE, SQLite works out new.generated from just the columns that triggers mention. */
static void write_formula_sources(Text *body, const Writer *w, const Table *table) {
  const Shape *shape = &table->shape;
  Columns generated = generated_columns(w->task, shape);
  bool *used = task_alloc(w->task, (size_t)shape->column_count, sizeof(bool));
  if (!used) return;
  for (int i = 0; i < generated.count; i++) {
    used[generated.items[i] - shape->columns] = is_in_unique(w->task, shape, generated.items[i]);
  }
  mark_sources(w->task, shape, generated, used);
  Text sources = text_new(w->task);
  for (int i = 0; i < shape->column_count; i++) {
    if (used[i]) text_join(&sources, ", ", "%s", sql_column(w->task, "new", &shape->columns[i]));
  }
  if (sources.length) text_add(body, "  SELECT %s;\n", text_of(&sources));
}

static void add_replace_guard(Rules *rules, const Writer *w, const Table *table, const char *event,
                              bool updating) {
  Task *task = w->task;
  Uniques uniques = uniques_of(task, table);
  const char *deleted_row = "NULL";
  if (!updating && has_stamp(table)) {
    deleted_row = format(task, "CASE WHEN %s THEN %s END", row_is_deleted(w, table, "o"),
                         row_print(w, in_base(table), LOCATOR, "o"));
  }
  Text when = text_new(task);
  Text body = text_new(task);
  for (int i = 0; i < uniques.count; i++) {
    const char *rows = protected_rivals(w, table, uniques.items[i], updating);
    if (!rows) continue;
    text_join(&when, "\n  OR ", "EXISTS (SELECT 1 FROM %s)", rows);
    text_add(&body, "  INSERT INTO _tombstone_clash SELECT %d, %s, %s\n    FROM %s;\n", table->id,
             print_of(w, table, (Newcomer){"new", NULL, true}, uniques.items[i]), deleted_row,
             rows);
  }
  if (updating && body.length) write_formula_sources(&body, w, table);
  add_trigger(rules, w, updating ? "updating" : "inserting", table,
              table_event(w, format(task, "BEFORE %s", event), in_base(table)), text_of(&when),
              &body);
}

void write_replace_refusal(Text *body, const Writer *w, const Table *table, bool updating) {
  Uniques uniques = uniques_of(w->task, table);
  Text prints = text_new(w->task);
  for (int i = 0; i < uniques.count; i++) {
    if (!updating && is_key(table, uniques.items[i]) && !has_stamp(table)) continue;
    text_join(&prints, ", ", "%s",
              print_of(w, table, (Newcomer){"new", NULL, true}, uniques.items[i]));
  }
  if (!prints.length) return;
  text_add(
      body,
      "  SELECT RAISE(ABORT, 'tombstone: REPLACE would destroy %s; use UPDATE, or deal with that row first')\n"
      "    FROM _tombstone_clash WHERE t = %d AND newcomer IN (%s);\n",
      format(w->task,
             has_stamp(table)
                 ? "a deleted row of %q, or one with another key, or would stamp a live one"
                 : "a row of %q with another key",
             table->name),
      table->id, text_of(&prints));
}

static void add_upsert_guard(Rules *rules, const Writer *w, const Table *table) {
  Text body = text_new(w->task);
  text_add(&body,
           "  SELECT RAISE(ABORT, 'tombstone: the upsert lands on a deleted row of %q; have it set"
           " %q to %q to restore the row')\n"
           "    FROM _tombstone_clash WHERE t = %d AND deleted_row = %s;\n",
           table->name, table->stamp.column->name, table->stamp.live_literal, table->id,
           row_print(w, in_base(table), LOCATOR, "old"));
  add_trigger(rules, w, "upsert", table, table_event(w, "BEFORE UPDATE", in_base(table)),
              format(w->task, "%s AND %s", row_is_deleted(w, table, "old"),
                     row_is_deleted(w, table, "new")),
              &body);
}

void mark_unique_columns(Task *task, const Table *table, bool *columns) {
  const Shape *shape = &table->shape;
  bool all = false;
  for (int i = 0; i < shape->column_count; i++) {
    const Column *column = &shape->columns[i];
    bool used = is_in_unique(task, shape, column);
    columns[i] |= used;
    all |= used && column->generated;
  }
  for (int i = 0; i < shape->column_count && all; i++) {
    columns[i] = true;
  }
}

const char *update_event(const Writer *w, const Table *table, const bool *columns) {
  const Shape *shape = &table->shape;
  Text names = text_new(w->task);
  int count = 0;
  for (int i = 0; i < shape->column_count; i++) {
    if (!columns[i]) continue;
    /* Which columns a generated one is made of is not known, so any update may change it. */
    if (shape->columns[i].generated) return "UPDATE";
    text_join(&names, ", ", "\"%w\"", shape->columns[i].name);
    count++;
  }
  if (count == shape->column_count && is_keyless(table)) return "UPDATE";
  if (shape->rowid) text_join(&names, ", ", "rowid, _rowid_, oid");
  return format(w->task, "UPDATE OF %s", text_of(&names));
}

void add_replace_guards(Rules *rules, const Writer *w, const Table *table) {
  bool *columns = task_alloc(w->task, (size_t)table->shape.column_count, sizeof(bool));
  if (!columns) return;
  mark_unique_columns(w->task, table, columns);
  add_replace_guard(rules, w, table, "INSERT", false);
  add_replace_guard(rules, w, table, update_event(w, table, columns), true);
  if (has_stamp(table)) add_upsert_guard(rules, w, table);
}

/* SQLite writes an AUTOINCREMENT counter only when the statement ends. So a note with a higher id
 * than sqlite_sequence knows of was made by the statement that is running, not by an earlier
 * INSERT OR IGNORE. A few are kept, for the inserts that a user's triggers make in between. */
void add_clash_rules(Rules *rules, const Writer *w) {
  const char *last =
      "coalesce((SELECT seq FROM sqlite_sequence WHERE name = '_tombstone_clashes'), 0)";
  add_rule(rules, "VIEW", "_tombstone_clash",
           format(w->task,
                  " AS SELECT t, newcomer, deleted_row FROM _tombstone_clashes\n"
                  "WHERE CASE WHEN at = julianday('now') THEN id > %s END",
                  last),
           NULL);
  Text body = text_new(w->task);
  text_add(&body,
           "  INSERT INTO _tombstone_clashes(t, newcomer, deleted_row, at)\n"
           "    VALUES (new.t, new.newcomer, new.deleted_row, julianday('now'));\n"
           "  DELETE FROM _tombstone_clashes WHERE id <= max(last_insert_rowid() - 64, %s);\n"
           "  UPDATE _tombstone_watched SET calm = 0 WHERE t = new.t AND calm;\n",
           last);
  add_trigger(rules, w, "clash", NULL, "INSTEAD OF INSERT ON _tombstone_clash", NULL, &body);
}

const char *identity_index_terms(const Writer *w, const Table *table, const char *row) {
  Text terms = text_new(w->task);
  for (int i = 0; i < name_width(in_trash(table), IDENTITY); i++) {
    const char *collation = is_keyless(table) ? "BINARY" : table->shape.key[i].collation;
    text_join(&terms, ", ", "%s%s", name_part(w, in_trash(table), IDENTITY, row, i),
              sql_collate(w->task, collation, "BINARY"));
  }
  return text_of(&terms);
}

static bool can_clash_on(Task *task, Place place, const Index *index) {
  if (place.trash) return index || !can_renumber(place.table);
  return index && index_mentions(task, index, place.table->stamp.column);
}

bool can_clash(Task *task, Place place) {
  Uniques uniques = uniques_of(task, place.table);
  for (int i = 0; i < uniques.count; i++) {
    if (can_clash_on(task, place, uniques.items[i])) return true;
  }
  return false;
}

const char *clash_view_name(const Writer *w, Place place) {
  return rule_name(w->task, place.trash ? "trashconflicts" : "conflicts", place.table->id);
}

/* "slug 'hello'", as an expression. */
static const char *describe_value(const Writer *w, const Table *table, Newcomer newcomer,
                                  const Index *index) {
  Text names = text_new(w->task);
  for (int i = 0; index && i < index->term_count; i++) {
    const IndexTerm *term = &index->terms[i];
    text_join(&names, ", ", "%s", term->column ? term->column->name : term->expression);
  }
  return format(w->task, "'%q ' || %s", index ? text_of(&names) : table->shape.rowid,
                sql_quoted_part(w->task, print_of(w, table, newcomer, index)));
}

/* Why the newcomer cannot return beside o, and what to do, as an expression. */
static const char *describe_conflict(const Writer *w, const Table *table, Newcomer newcomer,
                                     const Index *index) {
  if (!is_key(table, index)) {
    return format(w->task, "%s || ' now belongs to ' || %s || '; change one of them first'",
                  describe_value(w, table, newcomer, index), row_label(w, in_base(table), "o"));
  }
  const char *live = "'a live row has that key now; remove that row or change its key first'";
  if (!has_stamp(table)) return live;
  return format(
      w->task,
      "iif(%s, 'another deleted row has that key now; purge that row or change its key first', %s)",
      row_is_deleted(w, table, "o"), live);
}

void add_clash_view(Rules *rules, const Writer *w, Place place) {
  Task *task = w->task;
  const Table *table = place.table;
  Newcomer newcomer = {"c", NULL, false};
  if (has_stamp(table)) {
    newcomer.stamp = format(task, "iif(w.%s, %s, %s)", IS_RESTORED, own_live_value(w, place, "c"),
                            sql_column(task, "c", table->stamp.column));
  }
  const char *itself =
      place.trash ? "" : format(task, " AND %s", is_other_row(w, table, LOCATOR, "c"));
  Uniques uniques = uniques_of(task, table);
  Text conflicts = text_new(task);
  for (int i = 0; i < uniques.count; i++) {
    const Index *index = uniques.items[i];
    if (!can_clash_on(task, place, index)) continue;
    text_add(&conflicts, "  (SELECT %s\n    FROM %s%s),\n",
             describe_conflict(w, table, newcomer, index), rivals(w, table, newcomer, index),
             itself);
  }
  add_rule(rules, "VIEW", clash_view_name(w, place),
           format(task,
                  " AS SELECT op, 'cannot restore ' || label || ': ' || conflict AS message\n"
                  "FROM (SELECT w.op, %s AS label, coalesce(\n%s  NULL) AS conflict\n"
                  "  FROM %s\n  WHERE w.t = %d AND w.%s) WHERE conflict IS NOT NULL",
                  row_label(w, place, "c"), text_of(&conflicts), work_with_rows(w, place, "c"),
                  place_id(place), IS_RETURNING),
           table);
}
