#include "ext/doctor/doctor.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"
#include "ext/catalog/adopt.h"
#include "ext/catalog/options.h"
#include "ext/rules/deleted.h"
#include "ext/rules/indexes.h"
#include "ext/rules/joins.h"
#include "ext/setup/ready.h"
#include "ext/setup/repair.h"
#include "ext/setup/unique_live.h"
#include "ext/verbs/purge_blockers.h"

#define SYNC "SELECT tombstone_sync();"

static void report(Findings *findings, Task *task, Finding finding) {
  finding.table = copy_text(task, finding.table);
  PUSH(task, findings->items, findings->count, finding);
}

static const char *enable_call(Task *task, const Table *table, const char *options) {
  return format(task, "SELECT tombstone_enable(%Q, %Q);", table->name, options);
}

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
  if (table->stamp.live.type || !*terms) return;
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

static void check_uniques(Findings *findings, const Writer *w, const Table *table) {
  Task *task = w->task;
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (!index->unique) continue;
    if (has_stamp_term(table, index)) check_null_in_unique(findings, w, table, index);
    if (index->origin == INDEX_PRIMARY_KEY || index_mentions(task, index, table->stamp.column))
      continue;
    bool referred_to = is_referred_to(table, index);
    bool stuck = referred_to || (table->unique_live && !index->sql);
    const char *advice = referred_to ? "a foreign key refers to it, so it must stay as it is"
                         : stuck     ? "it has an ON CONFLICT clause, so it must stay as it is"
                                     : "the option \"unique\": \"live\" frees them";
    report(findings, task,
           (Finding){stuck ? "info" : "warning", "unique_covers_deleted", table->name,
                     format(task, "deleted rows of %s keep their values in UNIQUE(%s); %s",
                            table->name, terms_without_stamp(task, table, index), advice),
                     stuck ? NULL : enable_call(task, table, "{\"unique\": \"live\"}")});
  }
}

/* Whether the name stands where a table does, rather than as a column or before one. */
static bool reads_table(Task *task, const char *sql, const Table *table) {
  bool in_from = false;
  Token previous = token_at(sql);
  for (Token token = previous; token.kind != TOKEN_END;
       previous = token, token = token_next(token)) {
    if (token_is(token, "FROM") || token_is(token, "JOIN")) in_from = true;
    if (token_is(token, "SELECT") || token_is(token, "WHERE") || token_is(token, "BY"))
      in_from = false;
    bool placed = token_is(previous, "FROM") || token_is(previous, "JOIN") ||
                  (in_from && (token_is(previous, ",") || token_is(previous, "(") ||
                               (token_is(previous, ".") && previous.start - sql > 4 &&
                                has_prefix(previous.start - 4, "main"))));
    if (placed && !token_is(token_next(token), ".") &&
        same_name(token_name(task, token), table->name))
      return true;
  }
  return false;
}

static void check_views(Findings *findings, Task *task, const Catalog *catalog,
                        const Table *table) {
  for (int i = 0; i < catalog->schema.count; i++) {
    const SchemaEntry *view = &catalog->schema.entries[i];
    if (*view->type != 'v' || !view->sql || name_is_internal(view->name)) continue;
    if (!reads_table(task, view->sql, table) ||
        expression_mentions(task, view->sql, table->stamp.column))
      continue;
    report(
        findings, task,
        (Finding){
            "warning", "view_reads_base", table->name,
            format(
                task,
                "the view %s reads %s, and so shows its deleted rows; have it read %s_live, or test %s",
                view->name, table->name, table->name, table->stamp.column->name),
            NULL});
  }
}

void doctor_design(Findings *findings, Task *task, const Catalog *catalog, const Table *table) {
  Writer w = stored_writer(task, catalog);
  for (int i = 0; i < table->children.count && table->strategy != STRATEGY_PERMANENT; i++) {
    const Table *child = table->children.items[i]->child;
    if (table->children.items[i]->action != ACTION_CASCADE || child->marked) continue;
    report(
        findings, task,
        (Finding){
            "warning", "unmarked_child", child->name,
            format(
                task,
                "%s cascades from %s but is not marked, so a cascade that reaches its rows is refused",
                child->name, table->name),
            enable_call(task, child, "{}")});
  }
  if (!has_stamp(table)) return;
  check_uniques(findings, &w, table);
  check_views(findings, task, catalog, table);
}

static void check_indexes(Findings *findings, Task *task, const Table *table) {
  const char *option = "{\"indexes\": true}";
  if (has_stamp(table) && !table->indexes && !stamp_is_indexed(task, table)) {
    report(findings, task,
           (Finding){
               "info", "missing_index", table->name,
               format(task,
                      "no index finds the deleted rows of %s, so its trash is read by a full scan",
                      table->name),
               enable_call(task, table, option)});
  }
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    const Table *child = relation->child;
    if (relation->key && defeats_native_index(relation)) {
      report(
          findings, task,
          (Finding){
              "info", "missing_index", child->name,
              format(
                  task,
                  "the columns of %s are not numeric like their parent's, so with foreign keys on SQLite itself scans %s for each row that leaves %s; declare them INTEGER",
                  relation->name, child->name, table->name),
              NULL});
    }
    if (may_index_child(relation) || child_is_indexed(relation) || child->bypassed) continue;
    report(findings, task,
           (Finding){
               "warning", "missing_index", child->name,
               format(task, "no index serves the relation %s, so each deleted row of %s scans %s",
                      relation->name, table->name, child->name),
               format(task, "%s%s", table->indexes ? "" : enable_call(task, table, option),
                      child->indexes || child == table ? "" : enable_call(task, child, option))});
  }
}

static Int64 count_rows(Task *task, const char *rows) {
  return query_int(task, format(task, "SELECT count(*) FROM %s", rows), NO_VALUES);
}

static void check_stamps(Findings *findings, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  Int64 count = count_rows(
      task, format(task, "%s AND %s IS NULL", deleted_rows(w, base), deleted_time(w, base, false)));
  Finding finding = {"warning", "no_timestamp", table->name, NULL, NULL};
  Value live = count ? stamp_unknown_live(task, &table->shape, &table->stamp) : (Value){0};
  if (live.type) {
    finding.message = format(
        task,
        "rows of %s with %s in %s count as deleted; if that means live, set the option \"live\"",
        table->name, sql_literal(task, live, AFFINITY_BLOB), table->stamp.column->name);
    /* The option would replace a live value that the table has already. */
    if (only_null_is_live(&table->stamp))
      finding.fix =
          enable_call(task, table, format(task, "{\"live\": %s}", json_of_value(task, live)));
  } else if (count) {
    finding.message = format(
        task,
        "%lld deleted row(s) of %s have no time that can be read, and are never purged by age",
        count, table->name);
    finding.fix = format(
        task,
        "SELECT tombstone_delete_many(%Q, _key, '{\"restamp\": true}') FROM \"%w_trash\" WHERE _deleted_at IS NULL;",
        table->name, table->name);
  } else if (table->stamp.format == FORMAT_FLAG) {
    finding.severity = "info";
    finding.message = format(task, "%s.%s is a flag, so only the log knows when a row was deleted",
                             table->name, table->stamp.column->name);
  }
  if (finding.message) report(findings, task, finding);
}

static void check_orphans(Findings *findings, const Writer *w, const Relation *relation) {
  Task *task = w->task;
  Place parent = in_base(relation->parent);
  Place child = in_base(relation->child);
  const char *rows = format(task, "%s c%s WHERE %s AND %s", place_name(w, child),
                            join_parent(w, relation, parent, child),
                            row_is_live(w, child.table, "c"), row_is_deleted(w, parent.table, "p"));
  Int64 count = count_rows(task, rows);
  if (!count) return;
  const char *fix =
      format(task, "SELECT tombstone_delete_many(%Q, %s, '{\"cascade\": true}') FROM %s;",
             child.table->name, row_key(w, child, "c"), rows);
  report(
      findings, task,
      (Finding){"warning", "live_orphan", child.table->name,
                format(task, "%lld live row(s) of %s have a deleted parent in %s", count,
                       child.table->name, parent.table->name),
                child.table->marked && !child.table->strict && !parent.table->strict ? fix : NULL});
}

static void check_retention(Findings *findings, const Writer *w, const Table *table) {
  Task *task = w->task;
  Expiry expiry = {.now = time_now(task)};
  Int64 count = 0;
  for (int trash = 0; trash <= 1; trash++) {
    Place place = {table, trash};
    if (!holds_deleted(place)) continue;
    count += count_rows(task, format(task, "%s c WHERE %s", place_name(w, place),
                                     is_expired(w, &expiry, place, table)));
  }
  if (!count) return;
  report(
      findings, task,
      (Finding){
          "warning", "overdue", table->name,
          format(
              task,
              "%lld deleted row(s) of %s are past its retention of %s; a purge keeps those that other rows still need",
              count, table->name, table->retention),
          format(task, "SELECT tombstone_purge(%Q);", table->name)});
}

static void check_rows(Findings *findings, const Writer *w, const Table *table) {
  if (table->retention) check_retention(findings, w, table);
  if (!has_stamp(table)) return;
  check_stamps(findings, w, table);
  for (int i = 0; i < table->children.count; i++) {
    if (table->children.items[i]->action == ACTION_CASCADE)
      check_orphans(findings, w, table->children.items[i]);
  }
}

static void check_authorizer(Findings *findings, Task *task, Connection *connection) {
  connection->authorizer_called = false;
  query_run(task, "VALUES (0)", NO_VALUES);
  if (!connection->wants_authorizer || connection->authorizer_called) return;
  report(
      findings, task,
      (Finding){
          "warning", "authorizer_replaced", NULL,
          "another authorizer has replaced ours, so DROP TABLE is not refused and \"strict\" is not "
          "enforced; load the extension again, or call sqlite3_tombstone_authorize from yours",
          NULL});
}

static void check_sync(Findings *findings, Task *task, const Catalog *catalog) {
  bool any = false;
  const bool *stale = find_stale_clusters(task, catalog, &any);
  int before = findings->count;
  for (int i = 0; i < catalog->tables.count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (!table->drift && !(table->marked && stale[table->cluster])) continue;
    report(
        findings, task,
        (Finding){"error", "out_of_sync", table->name,
                  format(task, "%s %s", table->name,
                         table->drift ? table->drift : "has rules that no longer match the schema"),
                  SYNC});
  }
  if (any && findings->count == before) {
    report(findings, task,
           (Finding){"error", "out_of_sync", NULL, "the rules no longer match the schema", SYNC});
  } else if (has_unfinished_work(task) && !db_writers(task->db)) {
    report(findings, task,
           (Finding){"error", "out_of_sync", NULL, "RAISE(FAIL) stopped a plain statement halfway",
                     SYNC});
  }
}

Findings doctor_examine(Task *task, Connection *connection) {
  Findings findings = {0};
  check_authorizer(&findings, task, connection);
  Catalog *catalog = connection_refresh(task, connection);
  if (!catalog || !catalog->installed) return findings;
  if (catalog->suspended) {
    report(&findings, task,
           (Finding){"error", "suspended", NULL, "Tombstone is suspended, so no table is protected",
                     SYNC});
    return findings;
  }
  Writer w = direct_writer(task, catalog);
  check_sync(&findings, task, catalog);
  for (int i = 0; i < catalog->present_count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    if (!table->marked || table->drift) continue;
    doctor_design(&findings, task, catalog, table);
    check_indexes(&findings, task, table);
    check_rows(&findings, &w, table);
  }
  return findings;
}
