#include "ext/rules/steps/stamp_steps.h"

#include "ext/rules/checks.h"
#include "ext/rules/own_writes.h"
#include "ext/rules/schema_checks.h"
#include "ext/rules/steps/closure.h"

static void add_edges(Edges *edges, const Writer *w, const Relation *relation) {
  Task *task = w->task;
  const Table *child = relation->child;
  bool hard = relation->action == ACTION_HARD;
  if (!hard && !(relation->action == ACTION_CASCADE && child->marked)) return;
  const char *when = format(task, "w.%s%s", IS_STAMPED, and_not_skipped(w, relation));
  for (int trash = 0; trash < (hard ? place_count(child) : 1); trash++) {
    Edge edge = edge_down(w, relation, in_base(relation->parent), (Place){child, trash});
    edge.when = hard || !has_stamp(child)
                    ? when
                    : format(task, "%s AND %s", when, row_is_live(w, child, "c"));
    edge.mode = format(task, "%d", hard ? MODE_DESTROY : mode_of(child->strategy));
    edges_add(task, edges, edge);
  }
}

void write_stamp_plan(Text *body, const Writer *w, Tables group) {
  Edges edges = {0};
  for (int i = 0; i < group.count; i++) {
    const Table *table = group.items[i];
    for (int j = 0; j < table->children.count && has_stamp(table) && has_flag(w, FLAG_CASCADE);
         j++) {
      add_edges(&edges, w, table->children.items[j]);
    }
  }
  add_statements(body, closure_statements(w, edges, false));
  for (int i = 0; i < group.count; i++) {
    if (has_stamp(group.items[i])) add_key_survey(body, w, in_base(group.items[i]));
  }
}

static void add_ledger_entries(Text *body, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  /* A row that the user's statement has stamped brings its old value in `aux`. */
  const char *live = "NULL";
  if (!only_null_is_live(&table->stamp)) {
    live = sql_column(task, "c", table->stamp.column);
    if (w->stored) live = format(task, "iif(w.via = %d, w.aux, %s)", VIA_STATEMENT, live);
  }
  text_add(body,
           "  INSERT INTO %s(%s, deletion, since, named, dangling, live%s)\n"
           "    SELECT %s, w.op, w.op, w.via <= 0, %s, %s%s\n"
           "    FROM %s WHERE %s\n"
           "    %s deletion = %s, since = %s;\n",
           ledger_name(w, table), key_slots(w, name_width(base, IDENTITY), NULL),
           reason_field(table, ", reason"), name_list(w, base, IDENTITY, "c"),
           is_dangling(w, table), live, reason_value(w, table, "c"), work_with_rows(w, base, "c"),
           work_filter(w, base, "w", IS_STAMPED), on_ledger_conflict(w, table), w->op, w->op);
}

static void add_stamping(Text *body, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  begin_turn(body, w, table, true);
  text_add(body, "  UPDATE %s SET \"%w\" = (SELECT %s FROM _tombstone_log WHERE id = %s)",
           place_name(w, base), table->stamp.column->name, stamp_of_time(task, &table->stamp, "at"),
           w->op);
  if (table->reason) {
    text_add(body,
             ",\n    \"%w\" = coalesce((SELECT reason FROM _tombstone_log WHERE id = %s), \"%w\")",
             table->reason->name, w->op, table->reason->name);
  }
  text_add(body, "\n    WHERE %s;\n", work_choice(w, base, but_own_row(w, IS_STAMPED)));
  add_tally(body, w, changes_with_own_row(w, table, IS_STAMPED));
  end_turn(body, w);
}

void write_stamp_apply(Text *body, const Writer *w, Tables group) {
  Checks checks = {0};
  for (int i = 0; i < group.count; i++) {
    if (has_stamp(group.items[i]) && w->stored) write_new_child_check(body, w, group.items[i]);
    add_delete_checks(&checks, w, group.items[i], VERB_STAMP);
  }
  write_checks(body, w, checks);
  for (int i = 0; i < group.count; i++) {
    if (!has_stamp(group.items[i])) continue;
    add_ledger_entries(body, w, group.items[i]);
    add_stamping(body, w, group.items[i]);
  }
}
