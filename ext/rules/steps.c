/* The procedures that hold the steps, and those that all operations share. */
#include "ext/rules/steps.h"

const char *const verb_names[] = {"stamp", "remove", "restore"};

bool group_has_verb(Tables group, Verb verb) {
  for (int i = 0; i < group.count; i++) {
    const Table *table = group.items[i];
    if (table->missing) continue;
    if (verb == VERB_REMOVE ? table->removable
                            : has_stamp(table) || (verb == VERB_RESTORE && table->trash)) {
      return true;
    }
  }
  return false;
}

/* A call compiles every trigger of its view. Plans are cheap to compile, and share one; applying
 * brings in the tables' own triggers, and all that those can reach. */
static const char *procedure_name(const Writer *w, Tables group, Verb verb, Step step) {
  return format(w->task, "_tombstone_%s_%d", step == STEP_PLAN ? "plan" : verb_names[verb],
                group.items[0]->id);
}

const char *step_call(const Writer *w, Tables group, Verb verb, Step step) {
  return format(w->task, "INSERT INTO %s%s VALUES (%s, %d, %s, %s)", w->schema,
                procedure_name(w, group, verb, step), w->op, verb, w->skip, w->flags);
}

/* Whether the group has work. A restore and a deletion never share an operation. */
static const char *group_has_work(const Writer *w, Tables group, Verb verb) {
  Text ids = text_new(w->task);
  for (int i = 0; i < group.count; i++) {
    const Table *table = group.items[i];
    text_join(&ids, ", ", "%d", table->id);
    if (table->trash && verb != VERB_STAMP) text_add(&ids, ", %d", place_id(in_trash(table)));
  }
  return format(w->task, "EXISTS (SELECT 1 FROM _tombstone_work WHERE op = %s AND t IN (%s))",
                w->op, text_of(&ids));
}

static void add_step(Rules *rules, const Writer *w, Tables group, Verb verb, Step step) {
  static void (*const plans[])(Text *, const Writer *,
                               Tables) = {write_stamp_plan, write_remove_plan, write_restore_plan};
  static void (*const applies[])(Text *, const Writer *, Tables) = {
      write_stamp_apply, write_remove_apply, write_restore_apply};
  bool planning = step == STEP_PLAN;
  Text body = text_new(w->task);
  (planning ? plans : applies)[verb](&body, w, group);
  /* A view with no trigger at all cannot be inserted into. */
  if (planning && verb == VERB_REMOVE && !body.length) text_add(&body, "  SELECT 0;\n");
  const char *when = group_has_work(w, group, verb);
  add_trigger(rules, w, format(w->task, "%s%s", planning ? "plan" : "", verb_names[verb]),
              group.items[0],
              format(w->task, "INSTEAD OF INSERT ON %s", procedure_name(w, group, verb, step)),
              planning ? format(w->task, "new._verb = %d AND %s", verb, when) : when, &body);
}

void add_steps(Rules *rules, const Writer *w, Tables group) {
  const char *parameters = "_op, _verb, _skip, _flags";
  add_procedure(rules, w, procedure_name(w, group, VERB_REMOVE, STEP_PLAN), parameters,
                group.items[0]);
  for (int i = 0; i < group.count; i++) {
    if (removes_one_by_one(group.items[i])) add_one_by_one(rules, w, group.items[i]);
  }
  for (int verb = 0; verb < VERB_COUNT; verb++) {
    if (verb != VERB_REMOVE && !group_has_verb(group, (Verb)verb)) continue;
    add_procedure(rules, w, procedure_name(w, group, (Verb)verb, STEP_APPLY), parameters,
                  group.items[0]);
    add_step(rules, w, group, (Verb)verb, STEP_PLAN);
    add_step(rules, w, group, (Verb)verb, STEP_APPLY);
  }
}

void add_key_survey(Text *body, const Writer *w, Place place) {
  const Shape *shape = &place.table->shape;
  if (!place.trash && name_width(place, IDENTITY) == 1 &&
      (shape->integer_key || !shape->rowid || is_keyless(place.table))) {
    return;
  }
  text_add(body,
           "  UPDATE _tombstone_work SET row_key = (SELECT %s FROM %s c WHERE %s)\n"
           "    WHERE %s AND %s;\n",
           row_key(w, place, "c"), place_name(w, place),
           row_named_by(w, place, LOCATOR, "c", "_tombstone_work"), has_flag(w, FLAG_KEYS),
           work_filter(w, place, NULL, NULL));
}

void add_tally(Text *body, const Writer *w, const char *count) {
  text_add(body, "  UPDATE _tombstone_log SET done = done + %s WHERE id = %s;\n", count, w->op);
}

const char *changes_with_own_row(const Writer *w, const Table *table, const char *condition) {
  return format(
      w->task, "changes() + (SELECT count(*) FROM _tombstone_work WHERE %s AND %s AND via = %d)",
      has_flag(w, FLAG_UNCHECKED), work_filter(w, in_base(table), NULL, condition), VIA_STATEMENT);
}

const char *announce_call(const Writer *w, const char *after) {
  return format(
      w->task,
      "INSERT INTO %stombstone_events SELECT iif(%s, \"after\", \"before\") AS event, id, name,\n"
      "    row_key, strategy, cascaded, actor, reason FROM %s_tombstone_due WHERE id = %s AND event NOT NULL",
      w->schema, after, w->schema, w->op);
}

const char *settle_call(const Writer *w) {
  return format(w->task, "INSERT INTO %s_tombstone_settle VALUES (%s)", w->schema, w->op);
}

const char *finish_call(const Writer *w) {
  return format(w->task, "INSERT INTO %s_tombstone_finish VALUES (%s)", w->schema, w->op);
}

/* A row that was deleted already is purged, which has no event before it. */
static void add_due_events(Rules *rules, const Writer *w) {
  add_rule(
      rules, "VIEW", "_tombstone_due",
      format(
          w->task,
          " AS SELECT\n"
          "  CASE WHEN %s THEN 'restoring' WHEN was IS NULL THEN 'deleting' END AS \"before\",\n"
          "  CASE WHEN %s THEN 'restored' WHEN was IS NULL THEN 'deleted' ELSE 'purged' END AS \"after\",\n"
          "  w.op AS id, n.name, coalesce(row_key, k1) AS row_key, via > 0 AS cascaded, actor, reason,\n"
          "  CASE WHEN %s THEN 'permanent' WHEN %s OR t < 0 THEN 'trash' ELSE 'soft' END AS strategy\n"
          "FROM _tombstone_work w CROSS JOIN _tombstone_log g ON g.id = w.op\n"
          "  CROSS JOIN _tombstone_tables n ON n.id = abs(t)\n"
          "WHERE %s ORDER BY via > 0",
          IS_RESTORED, IS_RESTORED, IS_DESTROYED, IS_MOVED, IS_CHANGED),
      NULL);
}

static void add_shared_procedure(Rules *rules, const Writer *w, const char *kind, const char *when,
                                 const Text *body) {
  const char *name = format(w->task, "_tombstone_%s", kind);
  add_procedure(rules, w, name, "_op", NULL);
  add_trigger(rules, w, kind, NULL, format(w->task, "INSTEAD OF INSERT ON %s", name), when, body);
}

/* SQLite empties a table by the page, but only for a DELETE without WHERE. */
static void add_sweep(Rules *rules, const Writer *w) {
  Text body = text_new(w->task);
  text_add(&body, "  DELETE FROM _tombstone_work;\n");
  add_shared_procedure(
      rules, w, "sweep",
      "(SELECT min(op) FROM _tombstone_work) = new._op AND (SELECT max(op) FROM _tombstone_work) = new._op",
      &body);
}

/* Keeps count of the rows that each deletion holds, and notes who undid the last of them. */
static void add_settle(Rules *rules, const Writer *w) {
  Text body = text_new(w->task);
  text_add(
      &body,
      "  UPDATE _tombstone_log SET held = held + m.gain, undone_by = CASE\n"
      "      WHEN held + m.gain > 0 THEN NULL WHEN m.restoring THEN new._op ELSE undone_by END\n"
      "    FROM (SELECT deletion, sum(gain) AS gain, max(mode) > %d AS restoring FROM (\n"
      "      SELECT was AS deletion, -1 AS gain, mode FROM _tombstone_work\n"
      "      WHERE op = new._op AND mode IN (%d, %d, %d) AND was > 0 UNION ALL\n"
      "      SELECT aux, 1, mode FROM _tombstone_work WHERE op = new._op AND %s)\n"
      "      GROUP BY deletion) m WHERE id = m.deletion;\n",
      MODE_DESTROY, MODE_DESTROY, MODE_RESTORE, MODE_WAIT, IS_WAITING);
  add_shared_procedure(rules, w, "settle", NULL, &body);
}

static void add_finish(Rules *rules, const Writer *w) {
  Text body = text_new(w->task);
  text_add(&body,
           "  UPDATE _tombstone_log SET (row_count, held, done) = (\n"
           "      SELECT row_count + count(*) FILTER (WHERE %s),\n"
           "        held + count(*) FILTER (WHERE mode <= %d AND was IS NULL),\n"
           "        done - count(*) FILTER (WHERE mode <= %d)\n"
           "      FROM _tombstone_work WHERE op = new._op) WHERE id = new._op;\n"
           "  SELECT RAISE(ABORT, 'tombstone: a trigger or a conflict clause kept some rows from"
           " changing, so none did; look for RAISE(IGNORE), OR IGNORE, or a trigger that deletes"
           " from its own table')\n"
           "    FROM _tombstone_log WHERE id = new._op AND done <> 0;\n"
           "  INSERT INTO _tombstone_reasons SELECT abs(t), coalesce(row_key, k1), w.op\n"
           "    FROM _tombstone_log g CROSS JOIN _tombstone_work w ON w.op = g.id\n"
           "    WHERE g.id = new._op AND reason IS NOT NULL AND via <= 0 ON CONFLICT DO NOTHING;\n"
           "  INSERT INTO _tombstone_sweep VALUES (new._op);\n"
           "  DELETE FROM _tombstone_work WHERE op = new._op;\n",
           IS_CHANGED, MODE_MOVE, MODE_RESTORE);
  add_shared_procedure(rules, w, "finish", NULL, &body);
}

void add_shared_rules(Rules *rules, const Writer *w) {
  /* A view with no trigger at all cannot be inserted into. */
  Text nothing = text_new(w->task);
  text_add(&nothing, "  SELECT 0;\n");
  add_trigger(rules, w, "events", NULL, "INSTEAD OF INSERT ON tombstone_events", "0", &nothing);
  add_due_events(rules, w);
  add_sweep(rules, w);
  add_settle(rules, w);
  add_finish(rules, w);
}
