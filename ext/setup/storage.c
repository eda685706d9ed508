#include "ext/setup/storage.h"

#include "ext/base/query.h"
#include "ext/catalog/user_triggers.h"
#include "ext/rules/links.h"
#include "ext/rules/pending.h"
#include "ext/rules/schema_checks.h"
#include "ext/rules/triggers/displaced.h"
#include "ext/rules/triggers/exact.h"
#include "ext/setup/rebuild.h"
#include "ext/setup/script.h"

/* None if there is no such table. */
static Names columns_of(Task *task, const char *table) {
  Names names = {0};
  for (Query q = query_open(task, format(task, "PRAGMA main.table_info(%Q)", table), NO_VALUES);
       query_next(&q);) {
    const char *name = column_text(&q, 1);
    names_add(task, &names, name);
  }
  return names;
}

static bool has_column(Task *task, const char *table, const char *column) {
  return names_find(columns_of(task, table), column) >= 0;
}

bool has_table(Task *task, const char *table) {
  if (failed(task)) return false;
  int rc = sqlite3_table_column_metadata(task->db->handle, "main", table, NULL, NULL, NULL, NULL,
                                         NULL, NULL);
  if (rc != SQLITE_OK && rc != SQLITE_ERROR) db_fail(task, rc);
  return rc == SQLITE_OK;
}

/* The other tables need room in the work table only for a hard delete. */
static int width_for_involved(const Catalog *catalog) {
  int width = 1;
  for (int i = 0; i < catalog->present_count; i++) {
    Place base = in_base(catalog->tables.items[i]);
    if (base.table->involved && name_width(base, LOCATOR) > width)
      width = name_width(base, LOCATOR);
  }
  return width;
}

static void ensure_work(Setup *setup) {
  Task *task = setup->task;
  Writer w = direct_writer(task, setup->catalog);
  int width = setup->catalog->work_width;
  if (setup->within_statement && has_table(task, "_tombstone_work"))
    width = width_for_involved(setup->catalog);
  if (has_column(task, "_tombstone_work", format(task, "k%d", width))) return;
  if (has_table(task, "_tombstone_work") && setup_may_restructure(setup)) {
    drop_object(task, "TABLE", "_tombstone_work");
  }
  setup->catalog->work_slots = width;
  Text slots = text_new(task);
  for (int i = 1; i <= width; i++) {
    text_add(&slots, "k%d DEFAULT 0, ", i);
  }
  query_change(task,
               format(task,
                      "CREATE TABLE main._tombstone_work(\n"
                      "  op INTEGER, t INTEGER, %smode, via, aux, was, row_key, old_key,\n"
                      "  PRIMARY KEY (op, t, %s)) WITHOUT ROWID",
                      text_of(&slots), key_slots(&w, width, NULL)),
               NO_VALUES);
}

bool is_reserved_column(const char *name) {
  static const char names[][16] = {"_key",         "_deleted_at", "_deletion",   "_actor",
                                   "_reason",      "_table",      "_ts_entry",   "_ts_moved",
                                   "_ts_since",    "_ts_named",   "_ts_rowid",   "_ts_live",
                                   "_ts_dangling", "_ts_carrier", "_ts_restamp", "_ts_reason"};
  for (int i = 0; i < COUNT_OF(names); i++) {
    if (same_name(name, names[i])) return true;
  }
  return has_prefix(name, "_ts_link_");
}

static bool is_recorded_trash(const Catalog *catalog, const char *name) {
  for (int i = 0; i < catalog->tables.count; i++) {
    if (same_name(catalog->tables.items[i]->record.trash, name)) return true;
  }
  return false;
}

static void check_virtual_names(Task *task, const Catalog *catalog, const Table *table) {
  for (int i = 0; i < KIND_COUNT; i++) {
    const char *name = format(task, "%s%s", table->name, kind_suffixes[i]);
    bool taken = false;
    for (int j = 0; j < catalog->tables.count && !taken; j++) {
      const Table *other = catalog->tables.items[j];
      taken = other->trash_shared && same_name(other->trash, name);
    }
    if (!taken) continue;
    task_fail(task, SQLITE_ERROR,
              "%s needs the name %s for a virtual table, but it is taken; rename one of them",
              table->name, name);
  }
}

static void check_names(Task *task, const Catalog *catalog, const Table *table) {
  bool is_new = !table->record.options;
  if (is_new) check_name_length(task, table->name);
  check_virtual_names(task, catalog, table);
  if (table->shape.column_count > MOST_COLUMNS + (has_stamp(table) ? 1 : 0)) {
    task_fail(task, SQLITE_ERROR, "%s has more than %d columns, which is the limit", table->name,
              MOST_COLUMNS);
  }
  for (int i = 0; i < table->shape.column_count; i++) {
    const char *name = table->shape.columns[i].name;
    if (is_new) check_name_length(task, name);
    if (!is_reserved_column(name)) continue;
    task_fail(task, SQLITE_ERROR, "%s has a column %s, and that name is reserved; rename it",
              table->name, name);
  }
  if (table->trash_shared && schema_find(&catalog->schema, table->trash) &&
      !is_recorded_trash(catalog, table->trash)) {
    task_fail(task, SQLITE_ERROR,
              "%s already exists, and is no trash table; choose another trash_table", table->trash);
  }
}

/* A trash column has no type, so that it changes no value. */
static Names trash_columns(const Writer *w, const Table *table) {
  Names names = {0};
  for (int i = 0; i < table->shape.column_count; i++) {
    names_add(w->task, &names, table->shape.columns[i].name);
  }
  for (int i = 0; i < table->parents.count; i++) {
    names_add(w->task, &names, link_column(w, table->parents.items[i]));
  }
  return names;
}

/* For a new relation, a trashed row's parent is the next with its key to have left the table; or,
 * if the table has none now, the last. */
static void link_trashed_rows(const Writer *w, const Relation *relation) {
  Task *task = w->task;
  Place child = in_trash(relation->child);
  Place parent = in_trash(relation->parent);
  bool searchable = parent.table->trash != NULL;
  for (int i = 0; i < relation->link_count && searchable; i++) {
    searchable = has_column(task, parent.table->trash, relation->links[i].parent->name);
  }
  const char *link = "_ts_moved";
  if (searchable) {
    link = format(task,
                  "(SELECT coalesce(min(p._ts_moved) FILTER (WHERE p._ts_moved >= c._ts_moved),"
                  " CASE WHEN %s THEN max(p._ts_moved) END, c._ts_moved) FROM %s p WHERE %s)",
                  lacks_parent(w, relation), place_name(w, parent),
                  parent_by_key(w, relation, parent, "p", "c"));
  }
  query_change(task,
               format(task, "UPDATE %s AS c SET %s = %s WHERE 1%s", place_name(w, child),
                      link_column(w, relation), link, place_filter(w, child, "c")),
               NO_VALUES);
}

void storage_widen_trash(Setup *setup, const Table *table) {
  Task *task = setup->task;
  Writer w = direct_writer(task, setup->catalog);
  Names columns = trash_columns(&w, table);
  Names present = columns_of(task, table->trash);
  for (int i = 0; i < columns.count; i++) {
    if (names_find(present, columns.items[i]) >= 0 || !setup_may_restructure(setup)) continue;
    query_change(
        task,
        format(task, "ALTER TABLE main.\"%w\" ADD COLUMN \"%w\"", table->trash, columns.items[i]),
        NO_VALUES);
    if (i < table->shape.column_count) continue;
    link_trashed_rows(&w, table->parents.items[i - table->shape.column_count]);
  }
}

const char *storage_recorded_rows(Task *task, const Table *table) {
  const char *trash = table->record.trash;
  if (!has_table(task, trash)) return "(SELECT 1) WHERE 0";
  return format(task, "main.\"%w\" WHERE %s", trash,
                name_is_internal(trash) ? "1" : format(task, "_table = %Q", table->record.name));
}

static bool old_trash_has_rows(Setup *setup, const Table *table) {
  Task *task = setup->task;
  if (!table->record.trash) return false;
  const char *rows = format(task, "SELECT 1 FROM %s", storage_recorded_rows(task, table));
  script_assume_none(setup, rows, format(task, "the trash table of %s has rows here", table->name));
  return query_int(task, rows, NO_VALUES) != 0;
}

static void ensure_trash(Setup *setup, const Table *table) {
  Task *task = setup->task;
  Writer w = direct_writer(task, setup->catalog);
  if (!same_name(table->trash, table->record.trash) && old_trash_has_rows(setup, table)) {
    task_fail(task, SQLITE_ERROR,
              "%s has rows in its present trash table; restore or purge them before you change "
              "trash_table",
              table->name);
  }
  if (has_table(task, table->trash)) {
    storage_widen_trash(setup, table);
    return;
  }
  Names columns = trash_columns(&w, table);
  Text list = text_new(task);
  for (int i = 0; i < columns.count; i++) {
    text_add(&list, ", \"%w\"", columns.items[i]);
  }
  query_change(task,
               format(task,
                      "CREATE TABLE main.\"%w\"(\n"
                      "  _ts_entry INTEGER PRIMARY KEY, %s_deletion INTEGER, _deleted_at TEXT,\n"
                      "  _ts_moved INTEGER, _ts_since, _ts_named, _ts_dangling, _ts_rowid,\n"
                      "  _ts_carrier, _ts_restamp, _ts_live%s%s)",
                      table->trash, table->trash_shared ? "_table TEXT NOT NULL, " : "",
                      table->keeps_reason ? ", _ts_reason" : "", text_of(&list)),
               NO_VALUES);
}

static void ensure_links(Setup *setup, const Relation *relation) {
  Task *task = setup->task;
  Writer w = stored_writer(task, setup->catalog);
  const char *name = links_name(&w, relation);
  const char *slots = key_slots(&w, name_width(in_base(relation->child), IDENTITY), NULL);
  if (has_table(task, name)) return;
  query_change(task,
               format(task,
                      "CREATE TABLE main.%s(\n  entry INTEGER, %s, parent INTEGER, %s, print,\n"
                      "  PRIMARY KEY (entry, %s)) WITHOUT ROWID",
                      name, slots, link_slots(&w, relation, NULL), slots),
               NO_VALUES);
}

/* It holds nothing that lasts, so it is simply made anew when its columns change. */
static void ensure_scratch(Setup *setup, const char *name, const char *definition) {
  Task *task = setup->task;
  if (has_table(task, name)) {
    const char *wanted = format(task, "CREATE TABLE %s%s", name, definition);
    /* The catalog saves a scan of sqlite_schema, but lacks what this change has made. */
    const SchemaEntry *known = schema_find(&setup->catalog->schema, name);
    if (known && same_text(known->sql, wanted)) return;
    const char *sql = query_text(task, "SELECT sql FROM main.sqlite_master WHERE name = ?1",
                                 VALUES(text_value(name)));
    if (same_text(sql, wanted) || !setup_may_restructure(setup)) return;
    drop_object(task, "TABLE", name);
  }
  query_change(task, format(task, "CREATE TABLE main.%s%s", name, definition), NO_VALUES);
}

void storage_prepare(Setup *setup) {
  Task *task = setup->task;
  const Catalog *catalog = setup->catalog;
  int marked = 0;
  for (int i = 0; i < catalog->present_count; i++) {
    marked += catalog->tables.items[i]->marked;
  }
  if (marked > MOST_TABLES) {
    task_fail(task, SQLITE_ERROR, "that makes %d marked tables, and the limit is %d; mark fewer",
              marked, MOST_TABLES);
  }
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    if (catalog->tables.items[i]->marked) check_names(task, catalog, catalog->tables.items[i]);
  }
  ensure_work(setup);
  ensure_scratch(setup, "_tombstone_checks", checks_definition);
  ensure_scratch(setup, "_tombstone_pending", pending_definition(task, catalog));
  for (int i = 0; i < catalog->present_count; i++) {
    if (catalog->tables.items[i]->trash) ensure_trash(setup, catalog->tables.items[i]);
  }
  for (int i = 0; i < catalog->relations.count; i++) {
    if (keeps_links(catalog->relations.items[i])) ensure_links(setup, catalog->relations.items[i]);
  }
  /* A trash table that no record names any more would look like a user's after a reload. */
  for (int i = 0; i < catalog->tables.count; i++) {
    const Table *table = catalog->tables.items[i];
    const char *old = table->record.trash;
    bool used = !old || name_is_internal(old);
    for (int j = 0; j < catalog->tables.count && !used; j++) {
      used = same_name(catalog->tables.items[j]->trash, old);
    }
    if (!used && has_table(task, old) && has_column(task, old, "_ts_entry"))
      drop_object(task, "TABLE", old);
  }
}

const char *ledger_definition(Task *task, const Table *table) {
  const char *record =
      format(task, "deletion INTEGER, since INTEGER, named, dangling, live, restamp INTEGER%s",
             reason_field(table, ", reason"));
  if (table->shape.integer_key) return format(task, "(\n  k1 INTEGER PRIMARY KEY, %s)", record);
  Writer w = {.task = task};
  const char *slots = key_slots(&w, name_width(in_base(table), IDENTITY), NULL);
  return format(task, "(\n  %s, %s,\n  PRIMARY KEY (%s)) WITHOUT ROWID", slots, record, slots);
}

void storage_ensure_ledgers(Setup *setup) {
  Task *task = setup->task;
  Writer w = stored_writer(task, setup->catalog);
  for (int i = 0; i < setup->catalog->present_count; i++) {
    const Table *table = setup->catalog->tables.items[i];
    if (trashes_displaced_rows(table))
      ensure_scratch(setup, displaced_name(&w, table), displaced_definition(task, table));
    if (records_edits(table))
      ensure_scratch(setup, edits_name(&w, table), edits_definition(task, table));
    if (!has_stamp(table) || has_table(task, ledger_name(&w, table))) continue;
    query_change(task,
                 format(task, "CREATE TABLE main.%s%s", ledger_name(&w, table),
                        ledger_definition(task, table)),
                 NO_VALUES);
    if (!table->trash) continue;
    /* Rows that were trashed before the table had a stamp get one now. */
    const char *column = sql_column(task, NULL, table->stamp.column);
    const char *live = format(task, "(%s IS NULL OR %s)", column, row_is_live(&w, table, NULL));
    const char *stamp = format(task, "(%s)", stamp_of_time(task, &table->stamp, "_deleted_at"));
    query_change(
        task,
        format(
            task,
            "UPDATE main.\"%w\" SET %s = iif(%s, %s, %s), _ts_live = coalesce(iif(%s, %s, NULL), %s) WHERE 1%s",
            table->trash, column, live,
            sql_with_affinity(task, stamp, table->stamp.column->affinity), column, live, column,
            table->stamp.live_literal, place_filter(&w, in_trash(table), NULL)),
        NO_VALUES);
  }
}

static void ensure_empty_column(Task *task, const char *table, const char *column,
                                const char *filter) {
  query_change(
      task,
      has_column(task, table, column)
          ? format(task, "UPDATE main.\"%w\" SET %s = NULL WHERE 1%s", table, column, filter)
          : format(task, "ALTER TABLE main.\"%w\" ADD COLUMN %s", table, column),
      NO_VALUES);
}

void storage_keep_reasons(Setup *setup) {
  Task *task = setup->task;
  Writer w = stored_writer(task, setup->catalog);
  for (int i = 0; i < setup->catalog->present_count && !setup->within_statement; i++) {
    Table *table = setup->catalog->tables.items[i];
    if (!table->reason || table->keeps_reason) continue;
    if (has_stamp(table)) ensure_empty_column(task, ledger_name(&w, table), "reason", "");
    if (table->trash)
      ensure_empty_column(task, table->trash, "_ts_reason",
                          place_filter(&w, in_trash(table), NULL));
    table->keeps_reason = true;
  }
}

bool storage_lacks_scratch(Task *task, const Catalog *catalog) {
  Writer w = stored_writer(task, catalog);
  const Schema *schema = &catalog->schema;
  bool lacks = !schema_find(schema, "_tombstone_work") ||
               !schema_find(schema, "_tombstone_checks") ||
               !schema_find(schema, "_tombstone_pending");
  for (int i = 0; i < catalog->present_count && !lacks; i++) {
    const Table *table = catalog->tables.items[i];
    lacks = !table->drift &&
            ((trashes_displaced_rows(table) && !schema_find(schema, displaced_name(&w, table))) ||
             (records_edits(table) && !schema_find(schema, edits_name(&w, table))));
  }
  return lacks;
}

void storage_settle_copies(Task *task, const Catalog *catalog) {
  Writer w = stored_writer(task, catalog);
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (table->drift || !schema_find(&catalog->schema, displaced_name(&w, table))) continue;
    const char *name = displaced_name(&w, table);
    if (!query_int(task, format(task, "SELECT 1 FROM main.%s", name), NO_VALUES)) continue;
    query_run(task, format(task, "UPDATE main.%s SET _ts_since = _ts_since", name), NO_VALUES);
    /* The rule refuses if the schema has changed, which is what the caller is about to mend. */
    if ((task->rc & 0xff) == SQLITE_CONSTRAINT || task->rc == SQLITE_ERROR) task_recover(task);
  }
}

void storage_forget_copies(Task *task, const Catalog *catalog) {
  Writer w = stored_writer(task, catalog);
  query_run(task, "DELETE FROM main._tombstone_checks", NO_VALUES);
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (!trashes_displaced_rows(table) || !has_table(task, displaced_name(&w, table))) continue;
    query_run(task, format(task, "DELETE FROM main.%s", displaced_name(&w, table)), NO_VALUES);
  }
}

static Int64 count_rows(Task *task, const char *table, const char *condition) {
  if (!has_table(task, table)) return 0;
  return query_int(
      task, format(task, "VALUES ((SELECT count(*) FROM main.\"%w\" WHERE %s))", table, condition),
      NO_VALUES);
}

Int64 storage_count_links(Task *task, Int64 relation) {
  return count_rows(task, format(task, "_tombstone_links_%lld", relation), "parent > 0");
}

static Names tables_in_use(const Writer *w) {
  Names names = {0};
  for (int i = 0; i < w->catalog->tables.count; i++) {
    const Table *table = w->catalog->tables.items[i];
    bool keeps_ledger = has_stamp(table) || (table->missing && table->marked);
    if (keeps_ledger) names_add(w->task, &names, ledger_name(w, table));
    if (table->trash) names_add(w->task, &names, table->trash);
    if (records_edits(table)) names_add(w->task, &names, edits_name(w, table));
    if (trashes_displaced_rows(table)) names_add(w->task, &names, displaced_name(w, table));
  }
  for (int i = 0; i < w->catalog->relations.count; i++) {
    const Relation *relation = w->catalog->relations.items[i];
    if (keeps_links(relation)) names_add(w->task, &names, links_name(w, relation));
  }
  return names;
}

static bool is_of_format_1(const char *name) {
  return same_text(name, "_tombstone_relations") || same_text(name, "_tombstone_restamps") ||
         same_text(name, "_tombstone_reasons") || same_text(name, "_tombstone_watched");
}

void storage_drop_unused(Setup *setup) {
  Task *task = setup->task;
  Writer w = stored_writer(task, setup->catalog);
  const Schema *schema = &setup->catalog->schema;
  Names used = setup->within_statement ? (Names){0} : tables_in_use(&w);
  for (int i = 0; i < schema->count && !setup->within_statement; i++) {
    const char *name = schema->entries[i].name;
    bool is_trash = has_prefix(name, "_tombstone_trash_");
    bool is_links = has_prefix(name, "_tombstone_links_");
    if (!is_trash && !is_links && !has_prefix(name, "_tombstone_ledger_") &&
        !has_prefix(name, "_tombstone_displaced_") && !has_prefix(name, "_tombstone_edits_") &&
        !is_of_format_1(name))
      continue;
    if (!schema_is_table(&schema->entries[i]) || names_find(used, name) >= 0) continue;
    if (!has_table(task, name)) continue;
    Int64 rows = is_trash || is_links ? count_rows(task, name, is_links ? "parent > 0" : "1") : 0;
    /* Whatever the records say, rows in a trash table are somebody's only copy. */
    if (rows && is_trash) continue;
    if (rows) {
      setup_warn(setup, format(task,
                               "a set_null relation is gone or changed, so restoring its parents "
                               "will not link %lld row(s) again",
                               rows));
    }
    query_change(task, format(task, "DROP TABLE main.\"%w\"", name), NO_VALUES);
    if (task->rc != SQLITE_LOCKED) continue;
    /* A statement is reading. The empty table goes at the next change to the set-up. */
    task_recover(task);
    query_change(task, format(task, "DELETE FROM main.\"%w\"", name), NO_VALUES);
  }
}
