#include "ext/rules/steps/steps.h"

#include "ext/catalog/meta.h"
#include "ext/rules/steps/conflicts.h"
#include "ext/rules/steps/remove_steps.h"
#include "ext/rules/steps/restore_checks.h"
#include "ext/rules/steps/restore_plan.h"
#include "ext/rules/steps/restore_steps.h"
#include "ext/rules/steps/stamp_steps.h"

StepWriter step_writer(Verb verb, Step step) {
  static const StepWriter writers[STEP_COUNT][VERB_COUNT] = {
      {write_stamp_plan, write_remove_plan, write_restore_plan},
      {write_stamp_apply, write_remove_apply, write_restore_apply}};
  return writers[step][verb];
}

Checks step_checks(const Writer *w, Tables group, Verb verb) {
  Checks checks = {0};
  for (int i = 0; i < group.count; i++) {
    const Table *table = group.items[i];
    if (verb != VERB_RESTORE) add_delete_checks(&checks, w, table, verb);
    for (int trash = 0; trash <= 1 && verb == VERB_RESTORE; trash++) {
      Place place = {table, trash};
      if (!holds_deleted(place)) continue;
      add_parent_checks(&checks, w, place);
      add_conflict_check(&checks, w, place);
      if (place.trash) add_key_check(&checks, w, table);
    }
  }
  return checks;
}

/* A row that was deleted already is purged, which has no event before it. */
const char *announcement(const Writer *w, const char *after) {
  return format(
      w->task,
      "INSERT INTO %stombstone_events SELECT CASE WHEN %s THEN iif(%s, 'restored', 'restoring')\n"
      "      WHEN was IS NULL THEN iif(%s, 'deleted', 'deleting') ELSE 'purged' END,\n"
      "    w.op, (SELECT name FROM _tombstone_tables WHERE id = abs(t)), coalesce(row_key, k1),\n"
      "    CASE WHEN %s THEN 'permanent' WHEN %s OR t < 0 THEN 'trash' ELSE 'soft' END, via > 0, actor, reason\n"
      "    FROM _tombstone_log g CROSS JOIN _tombstone_work w ON w.op = g.id\n"
      "    WHERE g.id = %s AND (%s OR mode <= %d AND was IS NULL OR %s AND (mode = %d OR %s)) ORDER BY via > 0",
      w->schema, IS_RESTORED, after, after, IS_DESTROYED, IS_MOVED, w->op, IS_RESTORED,
      MODE_DESTROY, after, MODE_STAMP, IS_DESTROYED);
}

/* An upsert that always updates, since SQLite 3.31 cannot read UPDATE ... FROM. It also notes who
 * undid the last row. */
void write_settling(Text *body, const Writer *w) {
  text_add(
      body,
      "  INSERT INTO _tombstone_log(id, held, undone_by)\n"
      "    SELECT deletion, sum(gain), CASE WHEN max(mode) > %d THEN %s END FROM (\n"
      "      SELECT was AS deletion, -1 AS gain, mode FROM _tombstone_work\n"
      "      WHERE op = %s AND mode IN (%d, %d, %d) AND was > 0 UNION ALL\n"
      "      SELECT aux, 1, mode FROM _tombstone_work WHERE op = %s AND %s)\n"
      "    GROUP BY deletion HAVING deletion IN (SELECT id FROM _tombstone_log)\n"
      "    ON CONFLICT (id) DO UPDATE SET held = held + excluded.held,\n"
      "      undone_by = CASE WHEN held + excluded.held <= 0 THEN coalesce(excluded.undone_by, undone_by) END;\n",
      MODE_DESTROY, w->op, w->op, MODE_DESTROY, MODE_RESTORE, MODE_WAIT, w->op, IS_WAITING);
}

void write_closing(Text *body, const Writer *w) {
  /* The count of rows is NULL unless as many have changed as were planned. */
  text_add(
      body,
      "  UPDATE _tombstone_log SET (row_count, held) = (\n"
      "      SELECT iif(total(aux) FILTER (WHERE t = 0) = count(*) FILTER (WHERE mode <= %d),\n"
      "        row_count + count(*) FILTER (WHERE %s), NULL),\n"
      "        held + count(*) FILTER (WHERE mode <= %d AND was IS NULL)\n"
      "      FROM _tombstone_work WHERE op = %s) WHERE id = %s;\n",
      MODE_RESTORE, IS_CHANGED, MODE_MOVE, w->op, w->op);
  Check check = {
      .rows = format(w->task, "_tombstone_log WHERE id = %s AND row_count IS NULL", w->op),
      .message =
          "a trigger or a conflict clause kept some rows from changing, so none did; look for "
          "RAISE(IGNORE), OR IGNORE, or a trigger that deletes from its own table"};
  write_checks(body, w, (Checks){&check, 1});
  if (!has_flag(w, FLAG_KEYS)) return;
  text_add(body,
           "  INSERT INTO _tombstone_meta SELECT %s\n"
           "    FROM _tombstone_log g CROSS JOIN _tombstone_work w ON w.op = g.id\n"
           "    WHERE g.id = %s AND reason IS NOT NULL AND via <= 0 ON CONFLICT DO NOTHING;\n",
           meta_key_row(w->task, "abs(t)", "coalesce(row_key, k1)", "w.op"), w->op);
}
