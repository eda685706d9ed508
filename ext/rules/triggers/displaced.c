#include "ext/rules/triggers/displaced.h"

#include "ext/catalog/actions.h"
#include "ext/rules/checks.h"
#include "ext/rules/links.h"
#include "ext/rules/schema_checks.h"
#include "ext/rules/triggers/trash_row.h"
#include "ext/rules/unique.h"

static bool displaces(const Index *index) {
  return index && index->unique && index->origin != INDEX_PRIMARY_KEY;
}

/* Whether a write can remove the row with its key, and then stop. Beside an upsert, SQLite settles
 * an INTEGER PRIMARY KEY's own REPLACE before another constraint's FAIL or IGNORE. */
static bool may_stop_halfway(const Table *table) {
  return table->effects.cascade_may_fail ||
         (table->shape.integer_key && table->shape.has_conflict_clause);
}

bool trashes_displaced_rows(const Table *table) {
  if (!table->marked || table->missing || table->strategy != STRATEGY_TRASH || has_stamp(table))
    return false;
  for (int i = 0; i < table->shape.index_count; i++) {
    if (displaces(&table->shape.indexes[i])) return true;
  }
  return table->effects.cascade_may_fail;
}

const char *displaced_name(const Writer *w, const Table *table) {
  return format(w->task, "%s_tombstone_displaced_%d", w->schema, table->id);
}

static const char *column_list(Task *task, const Table *table, const char *row) {
  Text list = text_new(task);
  for (int i = 0; i < table->shape.column_count; i++) {
    text_add(&list, ", %s", sql_column(task, row, &table->shape.columns[i]));
  }
  return text_of(&list);
}

/* _ts_since is the last log entry before the write. _ts_dangling says that children would be left
 * so. It is NULL for a conflict on the key or the rowid, whose copy counts only if the write fails.
 */
const char *displaced_definition(Task *task, const Table *table) {
  return format(
      task,
      "(\n  _ts_entry INTEGER PRIMARY KEY AUTOINCREMENT, _deleted_at, _ts_since, _ts_dangling, _ts_rowid%s)",
      column_list(task, table, NULL));
}

const char *is_displaced(const Writer *w, const Table *table, bool updating) {
  if (updating) return is_other_row(w, table, LOCATOR, NULL, "old");
  const char *other = is_other_row(w, table, IDENTITY, NULL, "new");
  if (!table->shape.integer_key && !is_keyless(table)) return other;
  /* A BEFORE trigger sees -1 for a rowid that SQLite is yet to choose. */
  return format(w->task, "(%s OR %s = -1)", other, name_part(w, in_base(table), LOCATOR, "new", 0));
}

/* SQLite's own cascade takes these to the trash, through their triggers. */
static bool children_follow(const Relation *relation) {
  return relation->action == ACTION_CASCADE && relation->native == ACTION_CASCADE &&
         relation->child->marked && relation->child->strategy == STRATEGY_TRASH;
}

static bool children_are_unlinked(const Relation *relation) {
  return relation->action == ACTION_SET_NULL && relation->native == ACTION_SET_NULL;
}

/* Whether o has children that an undo could not give back as they are. */
static const char *cannot_be_displaced(const Writer *w, const Table *table, bool updating) {
  Writer of_rival = row_writer(w, "o");
  Names reasons = {0};
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (children_follow(relation) ||
        (relation->action == ACTION_NOTHING && relation->native >= ACTION_RESTRICT))
      continue;
    const char *children = children_of_row(&of_rival, relation);
    /* If SET NULL changes the row that is being updated, SQLite corrupts an index on that key. */
    if (children_are_unlinked(relation) && !(updating && relation->child == table)) {
      const char *null_key = has_null_key_when_unlinked(w, relation);
      if (!null_key) continue;
      children = format(w->task, "%s AND (%s)", children, null_key);
    }
    names_add(w->task, &reasons, format(w->task, "EXISTS (SELECT 1 FROM %s)", children));
  }
  return reasons.count ? sql_combine(w->task, reasons, " OR ") : "0";
}

static void write_rivals_aside(Text *body, const Writer *w, const Table *table, const char *rows,
                               const char *dangling) {
  const char *name = displaced_name(w, table);
  const char *null_key = has_null_key(w, table, "o");
  text_add(
      body,
      "  INSERT INTO %s SELECT NULL, julianday(), (SELECT max(id) FROM _tombstone_log),\n      %s, %s%s\n    FROM %s%s;\n",
      name, dangling, table->shape.rowid ? name_part(w, in_base(table), LOCATOR, "o", 0) : "NULL",
      column_list(w->task, table, NULL), rows,
      null_key ? format(w->task, " AND NOT (%s)", null_key) : "");
  for (int i = 0; i < table->children.count; i++) {
    if (children_are_unlinked(table->children.items[i]))
      write_links_aside(body, w, table->children.items[i], name);
  }
}

void write_setting_aside(Text *body, const Writer *w, const Table *table, bool updating) {
  Uniques uniques = uniques_of(w->task, table);
  for (int i = 0; i < uniques.count; i++) {
    const Index *index = uniques.items[i];
    if (!displaces(index) && !may_stop_halfway(table)) continue;
    Incoming readings[2];
    int count = readings_of_new(w, table, index, updating, readings);
    for (int j = 0; j < count; j++) {
      const char *rows = bare_rivals(w, table, readings[j], index);
      if (displaces(index) || updating)
        rows = format(w->task, "%s AND %s", rows, is_displaced(w, table, updating));
      write_rivals_aside(body, w, table, rows,
                         displaces(index) ? cannot_be_displaced(w, table, updating) : "NULL");
    }
  }
}

/* `copy` is a row of the scratch table, or NULL for a statement on it; `row` is shaped like the
 * place. */
static const char *is_copy_of(const Writer *w, const char *copy, Place place, const char *row) {
  Text terms = text_new(w->task);
  for (int i = 0; i < name_width(place, IDENTITY); i++) {
    text_join(&terms, " AND ", "%s IS %s%s", name_part(w, place, IDENTITY, row, i),
              name_part(w, in_trash(place.table), IDENTITY, copy, i),
              name_collation(w, place, IDENTITY, i));
  }
  return text_of(&terms);
}

void write_forgetting_row(Text *body, const Writer *w, const Table *table) {
  text_add(body, "  DELETE FROM %s WHERE %s;\n", displaced_name(w, table),
           is_copy_of(w, NULL, in_base(table), "old"));
}

void write_forgetting_planned(Text *body, const Writer *w, const Table *table) {
  Place base = in_base(table);
  const char *name = displaced_name(w, table);
  text_add(body, "  DELETE FROM %s WHERE EXISTS (SELECT 1 FROM %s c WHERE %s AND %s);\n", name,
           place_name(w, base), is_copy_of(w, name, base, "c"), in_work(w, base, "c", IS_REMOVED));
}

/* The cascade has logged each child as a deletion of its own. Those become part of the parent's. */
static void write_merging(Text *body, const Writer *w, const Table *table) {
  Task *task = w->task;
  bool *ranks = task_alloc(task, (size_t)w->catalog->group_count, sizeof(bool));
  size_t before = body->length;
  for (int i = 0; i < table->children.count && ranks; i++) {
    const Relation *relation = table->children.items[i];
    if (!children_follow(relation)) continue;
    Place child = in_trash(relation->child);
    const char *rows = format(task, "%s AND _deletion > coalesce(old._ts_since, 0)",
                              child_by_key(w, relation, child, "old", NULL));
    text_add(
        body,
        "  UPDATE _tombstone_log SET op = NULL, undone_by = %s WHERE id IN (SELECT _deletion FROM %s WHERE %s);\n"
        "  UPDATE %s SET %s = %s, _ts_dangling = 0 WHERE %s;\n",
        w->op, place_name(w, child), rows, place_name(w, child), link_column(w, relation), w->op,
        rows);
    catalog_spread_removable(task, w->catalog, relation->child, ranks);
  }
  if (body->length == before) return;
  const char *merged = format(
      task, "_tombstone_log WHERE id > coalesce(old._ts_since, 0) AND undone_by = %s", w->op);
  for (int i = 0; i < w->catalog->present_count; i++) {
    const Table *below = w->catalog->tables.items[i];
    if (!ranks[below->rank] || !below->trash) continue;
    text_add(
        body,
        "  UPDATE %s SET _deletion = %s, _ts_since = %s, _ts_named = 0\n    WHERE _deletion IN (SELECT id FROM %s)%s;\n",
        place_name(w, in_trash(below)), w->op, w->op, merged,
        place_filter(w, in_trash(below), NULL));
  }
  text_add(
      body,
      "  UPDATE _tombstone_log SET (row_count, held) = (SELECT 1 + total(row_count), 1 + total(held) FROM %s)\n    WHERE id = %s;\n"
      "  DELETE FROM %s;\n",
      merged, w->op, merged);
}

/* VACUUM may renumber a table without a key, so there only this statement's copies count. */
static const char *has_lost_its_row(const Writer *w, const Table *table, const char *copy) {
  Place base = in_base(table);
  return format(w->task, "NOT EXISTS (SELECT 1 FROM %s c WHERE %s)%s", place_name(w, base),
                is_copy_of(w, copy, base, "c"),
                is_keyless(table) ? format(w->task, " AND %s._deleted_at >= julianday()", copy)
                                  : "");
}

/* The events come last, since the row is gone already, and a listener can stop the trigger. */
static void add_trashing(Rules *rules, const Writer *stored, const Table *table) {
  Writer w = row_writer(stored, "old");
  const char *name = displaced_name(&w, table);
  Place copy = in_trash(table);
  Text body = text_new(w.task);
  if (!same_text(cannot_be_displaced(&w, table, true), "0")) {
    text_add(
        &body,
        "  SELECT RAISE(ABORT, 'tombstone: REPLACE would destroy a row of %q that other rows refer to; delete it first')\n"
        "    WHERE old._ts_dangling AND old._deleted_at >= julianday();\n",
        table->name);
  }
  write_removal_check(&body, &w, table);
  text_add(
      &body,
      "  INSERT INTO _tombstone_log(op, table_name, strategy, at, cascading, row_count, held, done)\n"
      "    VALUES ('delete', %Q, 'trash', %s, 1, 1, 1,\n      (SELECT %s" STATEMENT_COUNTER "));\n",
      table->name, NOW, NOW);
  w.op = "last_insert_rowid()";
  write_parent_trashed(&body, &w, table, w.op);
  write_merging(&body, &w, table);
  write_trash_copy(&body, &w, copy, NULL);
  Text forgetting = text_new(w.task);
  for (int i = 0; i < table->children.count; i++) {
    if (!children_are_unlinked(table->children.items[i])) continue;
    const char *links = links_name(&w, table->children.items[i]);
    text_add(&body, "  UPDATE %s SET parent = last_insert_rowid() WHERE parent = -old._ts_entry;\n",
             links);
    text_add(&forgetting, "  DELETE FROM %s WHERE parent = -old._ts_entry;\n", links);
  }
  add_trigger(rules, &w, "forget-links", table, format(w.task, "AFTER DELETE ON %s", name), NULL,
              &forgetting);
  text_add(&body, "  DELETE FROM %s WHERE %s;\n", name, is_copy_of(&w, NULL, copy, "old"));
  text_add(
      &body,
      "  INSERT INTO tombstone_events SELECT e.column1, _deletion, %Q, %s, 'trash', 0, g.actor, g.reason\n"
      "    FROM %s CROSS JOIN _tombstone_log g ON g.id = _deletion CROSS JOIN (VALUES ('deleting'), ('deleted')) e\n"
      "    WHERE _ts_entry = last_insert_rowid();\n",
      table->name, row_key(&w, copy, "old"), place_name(&w, copy));
  add_trigger(rules, &w, "displace", table, format(w.task, "AFTER UPDATE OF _ts_since ON %s", name),
              format(w.task, "%s\n  AND old._ts_entry = (SELECT max(_ts_entry) FROM %s WHERE %s)",
                     has_lost_its_row(&w, table, "old"), name, is_copy_of(&w, NULL, copy, "old")),
              &body);
}

static void add_copy_trigger(Rules *rules, const Writer *w, const Table *table, const char *kind,
                             const char *event, const Text *body) {
  add_trigger(rules, w, kind, table, table_event(w, event, in_base(table)),
              format(w->task, "EXISTS (SELECT 1 FROM %s)", displaced_name(w, table)), body);
}

static void write_settling_copies(Text *body, const Writer *w, const Table *table) {
  text_add(body, "  UPDATE %s SET _ts_since = _ts_since;\n", displaced_name(w, table));
}

/* An upsert or an ignored write leaves its copy behind. A few stay, since this write may be a
 * trigger's, in the middle of another; and it may take the key of the row which that displaced. */
static void write_tidying(Text *body, const Writer *w, const Table *table) {
  const char *name = displaced_name(w, table);
  write_settling_copies(body, w, table);
  text_add(body, "  DELETE FROM %s WHERE _ts_entry < (SELECT max(_ts_entry) FROM %s) - %d;\n", name,
           name, SPARE_CONFLICTS);
}

/* SQLite skips a trigger that is already running, as when a listener replaces a row in its turn. */
static void write_confirmation(Text *body, const Writer *w, const Table *table) {
  write_settling_copies(body, w, table);
  text_add(
      body,
      "  SELECT RAISE(ABORT, 'tombstone: a trigger replaces a row of %q during a REPLACE on it; delete the row first')\n"
      "    FROM %s d WHERE %s;\n",
      table->name, displaced_name(w, table), has_lost_its_row(w, table, "d"));
}

static void add_following(Rules *rules, const Writer *w, const Table *table) {
  Text assignments = text_new(w->task);
  if (table->shape.rowid)
    text_add(&assignments, "_ts_rowid = %s", name_part(w, in_base(table), LOCATOR, "new", 0));
  for (int i = 0; i < table->shape.column_count; i++) {
    const char *name = table->shape.columns[i].name;
    text_join(&assignments, ", ", "\"%w\" = new.\"%w\"", name, name);
  }
  Text body = text_new(w->task);
  text_add(&body, "  UPDATE %s SET %s\n    WHERE %s;\n", displaced_name(w, table),
           text_of(&assignments), is_copy_of(w, NULL, in_base(table), "old"));
  add_copy_trigger(rules, w, table, "follow", "AFTER UPDATE", &body);
}

void add_displacement_rules(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  bool *columns = task_alloc(task, (size_t)table->shape.column_count, sizeof(bool));
  if (!columns) return;
  mark_unique_columns(task, table, columns);
  const char *name = displaced_name(w, table);
  const char *update = update_event(w, table, columns);
  add_trashing(rules, w, table);
  add_following(rules, w, table);

  Text body = text_new(task);
  write_tidying(&body, w, table);
  add_copy_trigger(rules, w, table, "tidy-on-insert", "BEFORE INSERT", &body);

  /* A row that changes its key would look gone to the triggers that fire before ours. */
  body = text_new(task);
  write_tidying(&body, w, table);
  text_add(&body, "  DELETE FROM %s WHERE %s AND %s;\n", name,
           is_copy_of(w, NULL, in_base(table), "old"),
           is_other_row(w, table, IDENTITY, "new", "old"));
  add_copy_trigger(rules, w, table, "tidy-on-update", format(task, "BEFORE %s", update), &body);

  body = text_new(task);
  text_add(&body, "  DELETE FROM %s WHERE %s AND %s;\n", name,
           is_copy_of(w, NULL, in_base(table), "new"),
           may_stop_halfway(table) ? "(_deleted_at < julianday() OR _ts_dangling IS NULL)"
                                   : "_deleted_at < julianday()");
  write_confirmation(&body, w, table);
  add_copy_trigger(rules, w, table, "replaced-by-insert", "AFTER INSERT", &body);

  body = text_new(task);
  write_confirmation(&body, w, table);
  add_copy_trigger(rules, w, table, "replaced-by-update", format(task, "AFTER %s", update), &body);
}
