#include "ext/rules/steps/restore_steps.h"

#include "ext/rules/key_changes.h"
#include "ext/rules/links.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/steps/conflicts.h"
#include "ext/rules/steps/restore_checks.h"
#include "ext/rules/steps/trigger_children.h"
#include "ext/rules/triggers/exact.h"

/* Gives rows whose rowid is taken a new one while they are still in the trash. Their children there
 * follow. */
static void add_renumbering(Text *body, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place trash = in_trash(table);
  const char *name = place_name(w, trash);
  const char *rowid = trash_rowid(w, table, NULL);
  const char *counter = "";
  if (table->shape.autoincrement) {
    counter = format(task, ", coalesce((SELECT seq FROM %ssqlite_sequence WHERE name = %Q), 0)",
                     w->schema, table->name);
  }
  const char *filter = work_filter(w, trash, NULL, "old_key IS NOT NULL");
  add_work_update(body, w, trash, "old_key",
                  format(task, "SELECT w.k1, %s FROM %s\n    WHERE %s AND %s",
                         trash_rowid(w, table, "c"), work_with_rows(w, trash, "c"),
                         work_filter(w, trash, "w", IS_RETURNING), rowid_is_taken(w, table)),
                  "old_key = excluded.old_key");
  add_work_update(
      body, w, trash, "aux",
      format(
          task,
          "SELECT k1, row_number() OVER (ORDER BY old_key, k1) + max(0, coalesce((SELECT max(%s) FROM %s), 0),\n"
          "      (SELECT max(%s) FROM %s WHERE 1%s)%s) FROM _tombstone_work WHERE %s",
          name_part(w, in_base(table), LOCATOR, NULL, 0), place_name(w, in_base(table)), rowid,
          name, place_filter(w, trash, NULL), counter, filter),
      table->shape.integer_key || is_keyless(table) ? "aux = excluded.aux, row_key = excluded.aux"
                                                    : "aux = excluded.aux");
  if (table->shape.integer_key) {
    write_trigger_children_following(body, w, table);
    const char *rows = format(
        task, "(SELECT * FROM _tombstone_work WHERE %s) w CROSS JOIN %s p ON p._ts_entry = w.k1",
        filter, name);
    const char *value = "w.aux";
    add_statements(body, statements_following(
                             w, table, (KeyChange){rows, &table->shape.key[0].column, &value, 1}));
  }
  text_add(body,
           "  UPDATE %s SET %s = (SELECT _w.aux FROM _tombstone_work _w WHERE %s)\n    WHERE %s;\n",
           name, rowid, work_row_of(w, trash, name, "_w"),
           work_choice(w, trash, "old_key IS NOT NULL"));
}

static const char *returning_value(const Writer *w, const Table *table, const Column *column) {
  const char *value = sql_column(w->task, "c", column);
  if (column != table->stamp.column && column != table->reason) return value;
  const char *own = column == table->reason ? own_reason(w, in_trash(table), "c") : "c._ts_live";
  return has_stamp(table) ? format(w->task, "iif(w.%s, %s, %s)", IS_RESTORED, own, value) : own;
}

const char *returning_columns(const Writer *w, const Table *table) {
  Task *task = w->task;
  Text names = text_new(task);
  Text values = text_new(task);
  if (table->shape.rowid && !table->shape.integer_key) {
    text_add(&names, "%s", table->shape.rowid);
    text_add(&values, "c._ts_rowid");
  }
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (column->generated) continue;
    text_join(&names, ", ", "\"%w\"", column->name);
    text_join(&values, ", ", "%s", returning_value(w, table, column));
  }
  return format(task, "%s(%s)\n    SELECT %s", place_name(w, in_base(table)), text_of(&names),
                text_of(&values));
}

static void add_return(Text *body, const Writer *w, const Table *table) {
  Place trash = in_trash(table);
  begin_turn(body, w, table, false);
  text_add(body, "  INSERT INTO %s\n    FROM %s WHERE %s%s;\n", returning_columns(w, table),
           work_with_rows(w, trash, "c"), work_filter(w, trash, "w", IS_RETURNING),
           parents_first(w, table));
  add_tally(body, w, "changes()");
  end_turn(body, w);
}

static void record_carried_rows(Text *body, const Writer *w, const Table *table) {
  Place trash = in_trash(table);
  if (!has_stamp(table)) return;
  text_add(body,
           "  DELETE FROM %s WHERE %s;\n"
           "  INSERT INTO %s(%s, deletion, since, named, dangling, live, restamp%s)\n"
           "    SELECT %s, c._deletion, c._ts_since, c._ts_named, c._ts_dangling, c._ts_live,"
           " c._ts_restamp%s\n    FROM %s WHERE %s;\n",
           ledger_name(w, table), work_identities(w, trash, IS_CARRIED), ledger_name(w, table),
           key_slots(w, name_width(trash, IDENTITY), NULL), reason_field(table, ", reason"),
           name_list(w, trash, IDENTITY, "c"), reason_field(table, ", c._ts_reason"),
           work_with_rows(w, trash, "c"), work_filter(w, trash, "w", IS_CARRIED));
}

static bool can_be_held(const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    bool may_be_carried = table->trash && has_stamp(table) && relation->action != ACTION_SET_NULL;
    if (takes_children(relation) || may_be_carried) return true;
  }
  return false;
}

/* Children that stay in the trash now have their parent in its table. */
static void add_staying_children(Text *body, const Writer *w, const Relation *relation) {
  Place parent = in_trash(relation->parent);
  Place child = in_trash(relation->child);
  text_add(body,
           "  UPDATE %s SET %s = %d WHERE _ts_entry IN (SELECT c._ts_entry\n"
           "    FROM %s%s\n    WHERE %s AND NOT %s);\n",
           place_name(w, child), link_column(w, relation), LINK_TO_TABLE,
           work_with_rows(w, parent, "p"), join_child(w, relation, parent, child),
           work_filter(w, parent, "w", IS_RETURNING), in_work(w, child, "c", IS_RETURNING));
}

static void add_trash_cleanup(Text *body, const Writer *w, const Table *table) {
  Place trash = in_trash(table);
  const char *name = place_name(w, trash);
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (keeps_links(relation)) write_relinking(body, w, relation);
    if (relation->child->trash) add_staying_children(body, w, relation);
  }
  text_add(body, "  DELETE FROM %s WHERE %s;\n", name, work_choice(w, trash, IS_RETURNING));
  if (!can_be_held(table)) return;
  text_add(
      body,
      "  UPDATE %s SET (_deletion, _ts_named, _ts_carrier) = (\n"
      "      SELECT iif(_w.%s, _w.aux, _deletion), _ts_named AND NOT _w.%s, iif(_w.%s, NULL, _w.aux)\n"
      "      FROM _tombstone_work _w WHERE %s)\n    WHERE %s;\n",
      name, IS_WAITING, IS_WAITING, IS_WAITING, work_row_of(w, trash, name, "_w"),
      work_choice(w, trash, IS_HELD));
}

const char *unstamping(const Writer *w, const Table *table) {
  Place base = in_base(table);
  const char *name = place_name(w, base);
  Text changes = text_new(w->task);
  text_add(&changes, "\"%w\" = %s", table->stamp.column->name, own_live_value(w, base, name));
  if (table->reason)
    text_add(&changes, ", \"%w\" = %s", table->reason->name, own_reason(w, base, name));
  return text_of(&changes);
}

static void add_unstamping(Text *body, const Writer *w, const Table *table) {
  Place base = in_base(table);
  const char *ledger = ledger_name(w, table);
  begin_turn(body, w, table, true);
  text_add(body, "  UPDATE %s SET %s\n    WHERE %s;\n", place_name(w, base), unstamping(w, table),
           work_choice(w, base, but_own_row(w, IS_RESTORED)));
  add_tally(body, w, changes_with_own_row(w, table, IS_RESTORED));
  end_turn(body, w);
  text_add(body, "  DELETE FROM %s WHERE %s;\n", ledger, work_identities(w, base, IS_RESTORED));
  if (!can_be_held(table)) return;
  text_add(body,
           "  INSERT INTO %s(%s, deletion, live) SELECT %s, nullif(w.aux, 0), %s\n"
           "    FROM %s WHERE %s\n"
           "    %s deletion = excluded.deletion, named = 0;\n",
           ledger, key_slots(w, name_width(base, IDENTITY), NULL),
           name_list(w, base, IDENTITY, "c"), table->stamp.live_literal,
           work_with_rows(w, base, "c"), work_filter(w, base, "w", IS_WAITING),
           on_ledger_conflict(w, table));
}

static void write_checks_of(Text *body, const Writer *w, Place place) {
  Checks checks = {0};
  add_parent_checks(&checks, w, place);
  add_conflict_check(&checks, w, place);
  write_checks(body, w, checks);
}

static void prepare_trash(Text *body, const Writer *w, const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    if (keeps_links(table->parents.items[i]))
      write_child_returning(body, w, table->parents.items[i]);
  }
}

static void follow_returned(Text *body, const Writer *w, const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    if (keeps_links(table->parents.items[i]))
      write_child_returned(body, w, table->parents.items[i]);
  }
}

/* Calls `write` for each table of the group that has a trash table. */
static void for_each_trash(Text *body, const Writer *w, Tables group,
                           void (*write)(Text *, const Writer *, const Table *)) {
  for (int i = 0; i < group.count; i++) {
    if (group.items[i]->trash) write(body, w, group.items[i]);
  }
}

static void check_and_renumber(Text *body, const Writer *w, const Table *table) {
  Checks checks = {0};
  add_parent_checks(&checks, w, in_trash(table));
  if (can_renumber(table)) add_key_check(&checks, w, table);
  write_checks(body, w, checks);
  if (can_renumber(table)) add_renumbering(body, w, table);
}

/* After the renumbering, which may change values that a unique index covers. */
static void check_clashes(Text *body, const Writer *w, const Table *table) {
  Checks checks = {0};
  if (!can_renumber(table)) add_key_check(&checks, w, table);
  add_conflict_check(&checks, w, in_trash(table));
  write_checks(body, w, checks);
}

void write_row_insertions(Text *body, const Writer *w, Tables group) {
  for_each_trash(body, w, group, write_early_relinking);
  for_each_trash(body, w, group, add_return);
}

bool inserts_by_step(Task *task, Tables group) {
  for (int i = 0; i < group.count; i++) {
    for (int j = 0; j < group.items[i]->children.count; j++) {
      if (relinks_first(task, group.items[i]->children.items[j])) return true;
    }
  }
  return is_foreign_key_cycle(group);
}

static bool has_trash(Tables group) {
  for (int i = 0; i < group.count; i++) {
    if (group.items[i]->trash) return true;
  }
  return false;
}

void write_rights_checks(Text *body, const Writer *w, const Table *table) {
  if (table->marked && has_unique_expression(table)) add_rights_check(body, w, table, NULL);
  if (table->reason && table->reason->not_null) add_rights_check(body, w, table, table->reason);
}

void write_restore_apply(Text *body, const Writer *w, Tables group) {
  for (int i = 0; i < group.count; i++) {
    write_rights_checks(body, w, group.items[i]);
  }
  for_each_trash(body, w, group, check_and_renumber);
  for_each_trash(body, w, group, prepare_trash);
  for_each_trash(body, w, group, check_clashes);
  for_each_trash(body, w, group, write_keeping);
  if (has_trash(group) && inserts_by_step(w->task, group)) {
    add_call(body, w, group, STEP_INSERT_ROWS);
  } else {
    write_row_insertions(body, w, group);
  }
  for_each_trash(body, w, group, write_releasing);
  for_each_trash(body, w, group, record_carried_rows);
  for_each_trash(body, w, group, follow_returned);
  for_each_trash(body, w, group, add_trash_cleanup);
  for (int i = 0; i < group.count; i++) {
    if (has_stamp(group.items[i])) write_checks_of(body, w, in_base(group.items[i]));
  }
  for (int i = 0; i < group.count; i++) {
    if (has_stamp(group.items[i])) add_unstamping(body, w, group.items[i]);
  }
}
