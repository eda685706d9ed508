#include "ext/rules/triggers/exact.h"

#include "ext/catalog/actions.h"
#include "ext/catalog/user_triggers.h"
#include "ext/rules/checks.h"
#include "ext/rules/links.h"
#include "ext/rules/own_writes.h"

const char *edits_name(const Writer *w, const Table *table) {
  return format(w->task, "%s_tombstone_edits_%d", w->schema, table->id);
}

const char *edits_definition(Task *task, const Table *table) {
  const char *slots =
      key_slots(&(Writer){.task = task}, name_width(in_base(table), IDENTITY), NULL);
  return format(task, "(entry, %s, name, was, now, PRIMARY KEY (entry, %s, name)) WITHOUT ROWID",
                slots, slots);
}

/* `pattern` is repeated for each recorded column, and takes its name up to three times. */
static const char *for_each_column(const Writer *w, const Table *table, const char *separator,
                                   const char *pattern) {
  Text list = text_new(w->task);
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (is_recorded(table, column))
      text_join(&list, separator, pattern, column->name, column->name, column->name);
  }
  return text_of(&list);
}

const char *value_by_name(const Writer *w, const Table *table, const char *name, const char *row) {
  return format(w->task, "CASE %s %s END", name,
                for_each_column(w, table, " ", format(w->task, "WHEN %%Q THEN %s.\"%%w\"", row)));
}

const char *edited_row_print(const Writer *w, const Table *table, const char *row) {
  Names parts = {0};
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (!column->generated && !table->effects.columns[i] && column != table->stamp.column &&
        column != table->reason && !is_unlinked_by_us(table, column))
      names_add(w->task, &parts, value_print(w->task, column, row));
  }
  return parts.count ? sql_combine(w->task, parts, " || ',' || ") : "NULL";
}

static const char *kept_row(const Writer *w, const Table *table, const char *row) {
  return format(w->task, "_tombstone_work WHERE op = " KEPT " AND t = %d AND %s", table->id,
                holder_naming(w, in_base(table), LOCATOR, row, NULL));
}

/* The restore's own update gives a column the value that entry 0 expects of it. */
static void write_correction_guard(Text *body, const Writer *w, const Table *table) {
  text_add(body,
           "  SELECT RAISE(IGNORE) FROM _tombstone_work WHERE op = " KEPT
           " AND t = 0 AND NOT EXISTS (SELECT 1 FROM %s e\n"
           "    WHERE entry = 0 AND %s AND e.was IS %s AND e.was IS NOT %s);\n",
           edits_name(w, table), holder_naming(w, in_base(table), IDENTITY, "old", NULL),
           value_by_name(w, table, "name", "+new"), value_by_name(w, table, "name", "+old"));
}

static void write_recording(Text *body, const Writer *w, const Table *table) {
  Place base = in_base(table);
  const char *slots = key_slots(w, name_width(base, IDENTITY), NULL);
  const char *null_key = has_null_key(w, table, "old");
  const char *edits =
      for_each_column(w, table, " UNION ALL ", "SELECT %Q, +old.\"%w\", +new.\"%w\"");
  if (is_keyless(table))
    edits = format(w->task, "%s UNION ALL SELECT " PRINT_NAME ", NULL, %s", edits,
                   edited_row_print(w, table, "new"));
  text_add(
      body,
      "  INSERT INTO %s SELECT id + (op IS NULL), %s, e.* FROM _tombstone_log, (%s) e\n"
      "    WHERE id = (SELECT max(id) FROM _tombstone_log)%s AND (ifnull(op = 'delete', 1) AND instr(done, (SELECT %s" STATEMENT_COUNTER
      "))\n"
      "      OR EXISTS (SELECT 1 FROM _tombstone_work WHERE op = 'turn' AND aux IS NULL))\n"
      "    ON CONFLICT (entry, %s, name) DO UPDATE SET now = excluded.now;\n",
      edits_name(w, table), name_list(w, base, IDENTITY, "old"), edits,
      null_key ? format(w->task, " AND NOT (%s)", null_key) : "", NOW, slots);
}

static void add_keeping(Rules *rules, const Writer *w, const Table *table) {
  Text columns = text_new(w->task);
  const char *unless_relinking = "";
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (!is_set_by_trigger(table, column)) continue;
    text_join(&columns, ", ", "\"%w\"", column->name);
    if (is_unlinked_by_us(table, column))
      unless_relinking =
          "\n    AND NOT EXISTS (SELECT 1 FROM _tombstone_work WHERE op = 'turn' AND t = 0)";
  }
  Text body = text_new(w->task);
  if (table->trash)
    text_add(&body, "  SELECT RAISE(IGNORE) FROM %s%s;\n", kept_row(w, table, "old"),
             unless_relinking);
  if (records_edits(table)) {
    write_correction_guard(&body, w, table);
    write_recording(&body, w, table);
  }
  add_trigger(
      rules, w, "keep", table,
      table_event(w, format(w->task, "BEFORE UPDATE OF %s", text_of(&columns)), in_base(table)),
      NULL, &body);
}

static void add_giving_way(Rules *rules, const Writer *w, const Table *table) {
  Text body = text_new(w->task);
  text_add(&body,
           "  SELECT RAISE(IGNORE) FROM _tombstone_work WHERE op = " KEPT
           " AND t = %d\n"
           "    AND NOT (%s AND EXISTS (SELECT 1 FROM %s));\n",
           -table->id, may_be_table_turn(w, table), kept_row(w, table, "new"));
  add_trigger(rules, w, "give-way", table, table_event(w, "BEFORE INSERT", in_base(table)), NULL,
              &body);
}

/* A plain stamp is logged after the row has changed. This blank entry comes before a statement's
 * first, so that the edits of the application's BEFORE triggers count for the next. */
static void add_advance_entry(Rules *rules, const Writer *w, const Table *table) {
  Text body = text_new(w->task);
  write_precedence(&body, table->effects.setters_before_update);
  const char *statement = format(w->task, "(SELECT %s" STATEMENT_COUNTER ")", NOW);
  text_add(
      &body,
      "  INSERT INTO _tombstone_log(done) SELECT %s\n"
      "    WHERE NOT ifnull(instr((SELECT done FROM _tombstone_log ORDER BY id DESC), %s), 0);\n",
      statement, statement);
  add_trigger(rules, w, "stamping", table,
              table_event(w, format(w->task, "BEFORE UPDATE OF \"%w\"", table->stamp.column->name),
                          in_base(table)),
              format(w->task, "%s AND %s AND NOT %s", row_is_live(w, table, "old"),
                     row_is_deleted(w, table, "new"), is_any_turn(w)),
              &body);
}

void add_exactness_rules(Rules *rules, const Writer *w, const Table *table) {
  if (has_stamp(table) && table->effects.setters_before_update) add_advance_entry(rules, w, table);
  if (triggers_change_rows(table)) add_keeping(rules, w, table);
  if (triggers_add_rows(table)) add_giving_way(rules, w, table);
}

/* A row's counters must follow its children back if it was copied after they had left. Format 1
 * always did that, and has no edits to show it. */
static const char *follows_children(const Writer *w, const Table *table) {
  if (!has_counter(table)) return "0";
  return format(
      w->task,
      "EXISTS (SELECT 1 FROM _tombstone_log WHERE id = c._ts_moved AND NOT instr(done, ';'))"
      " OR EXISTS (SELECT 1 FROM %s WHERE entry = 0 AND %s)",
      edits_name(w, table), holder_naming(w, in_trash(table), IDENTITY, "c", NULL));
}

void write_keeping(Text *body, const Writer *w, const Table *table) {
  if (w->stored || !(triggers_change_rows(table) || triggers_add_rows(table))) return;
  Place trash = in_trash(table);
  text_add(body,
           "  INSERT INTO _tombstone_work(op, t, %s, was, aux) SELECT " KEPT
           ", %d, %s, w.op, %s\n"
           "    FROM %s WHERE %s ON CONFLICT DO NOTHING;\n",
           key_slots(w, name_width(in_base(table), LOCATOR), NULL), table->id,
           table->shape.rowid ? trash_rowid(w, table, "c") : name_list(w, trash, IDENTITY, "c"),
           follows_children(w, table), work_with_rows(w, trash, "c"),
           work_filter(w, trash, "w", IS_RETURNING));
}

void write_releasing(Text *body, const Writer *w, const Table *table) {
  if (w->stored || !has_counter(table)) return;
  text_add(body, "  DELETE FROM _tombstone_work WHERE op = " KEPT " AND t = %d AND aux;\n",
           table->id);
}

void write_forgetting_edits(Text *body, const Writer *w, const Table *table) {
  for (int trash = 0;
       trash < place_count(table) && records_edits(table) && has_flag(w, FLAG_DESTROYS); trash++) {
    text_add(body, "  DELETE FROM %s WHERE %s;\n", edits_name(w, table),
             work_identities(w, (Place){table, trash}, IS_DESTROYED));
    /* Its print may be under a rowid that it had before. */
    if (is_keyless(table))
      text_add(body,
               "  DELETE FROM %s WHERE name = " PRINT_NAME
               " AND EXISTS (SELECT 1 FROM _tombstone_work WHERE %s);\n",
               edits_name(w, table), work_filter(w, (Place){table, trash}, NULL, IS_DESTROYED));
  }
}

const char *parents_first(const Writer *w, const Table *table) {
  enum { DEEPEST = 1000 };
  const Column *column = table->effects.checked_parent;
  if (!column || !table->effects.checked_key) return "";
  Place trash = in_trash(table);
  const char *key = table->effects.checked_key->name;
  return format(
      w->task,
      "\n    ORDER BY (WITH RECURSIVE _up(_k, _depth) AS (SELECT nullif(c.\"%w\", c.\"%w\"), 0\n"
      "      UNION SELECT nullif(p.\"%w\", p.\"%w\"), _depth + 1 FROM _up CROSS JOIN %s p ON p.\"%w\" = _k%s\n"
      "      WHERE _depth < %d AND %s) SELECT max(_depth) FROM _up)",
      column->name, key, column->name, key, place_name(w, trash), key, place_filter(w, trash, "p"),
      DEEPEST, in_work(w, trash, "p", IS_RETURNING));
}

void write_precedence(Text *body, int setters) {
  if (setters) text_add(body, "  /* Fires before %d of the application's triggers. */\n", setters);
}
