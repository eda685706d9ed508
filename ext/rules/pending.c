#include "ext/rules/pending.h"

#include "ext/catalog/actions.h"
#include "ext/rules/schema_checks.h"

const char *pending_definition(Task *task, const Catalog *catalog) {
  Writer w = stored_writer(task, catalog);
  const char *slots = key_slots(&w, catalog->work_slots, NULL);
  Text columns = text_new(task);
  for (int i = 1; i <= catalog->work_slots; i++) {
    text_add(&columns, "k%d DEFAULT 0, ", i);
  }
  return format(
      task,
      "(\n  id INTEGER PRIMARY KEY AUTOINCREMENT, op, name, %srow_key, stamp DEFAULT '',\n"
      "  strategy DEFAULT 'trash', cascading DEFAULT 1, cascaded DEFAULT 0, reason, deletion,\n"
      "  word, commas, refs, done DEFAULT 0, at DEFAULT (%s), UNIQUE (name, %s, op))",
      text_of(&columns), NOW, slots);
}

static bool any_table(const Catalog *catalog, bool (*test)(const Table *)) {
  for (int i = 0; i < catalog->present_count; i++) {
    if (catalog->tables.items[i]->marked && test(catalog->tables.items[i])) return true;
  }
  return false;
}

static bool is_cascaded_into(const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    if (table->parents.items[i]->action == ACTION_CASCADE) return true;
  }
  return false;
}

static bool is_trashed_by_row(const Table *table) {
  return table->strategy == STRATEGY_TRASH && !has_stamp(table);
}

/* A removal could lose a new column, so each statement checks the tables that it meets. A stamp
 * loses nothing, so its check holds until the next CREATE. The row's own trigger refuses a named
 * row that is left out, since only it can give the table's name. */
static void write_schema_check(Text *body, const Writer *w, bool cascades, bool stamps) {
  Task *task = w->task;
  bool trashes = any_table(w->catalog, is_trashed_by_row);
  SchemaCheck check = {
      .name = "new.name",
      .word = any_table(w->catalog, has_odd_name) ? "coalesce(new.word, new.name)" : "new.name",
      .commas = trashes ? "new.commas" : NULL,
      .refs = "new.refs",
      .needs_triggers = trashes && cascades ? "new.cascaded" : NULL,
      .refusal = cascades ? "iif(new.cascaded, RAISE(ABORT, 'tombstone: the schema around a child"
                            " table has changed; run tombstone_sync() first'), RAISE(IGNORE))"
                          : "RAISE(IGNORE)"};
  const char *period =
      trashes ? "(SELECT done FROM _tombstone_log WHERE id = new.op)" : UNTIL_NEXT_CREATE;
  if (trashes && stamps)
    period = format(task, "iif(new.commas IS NULL, %s, %s)", UNTIL_NEXT_CREATE, period);
  write_periodic_check(body, &check, period,
                       stamps ? "new.refs NOT NULL AND new.stamp NOT NULL" : NULL);
}

static void write_log_entry(Text *body, const Writer *w, bool cascades, bool stamps) {
  Pending entry = {text_new(w->task), text_new(w->task)};
  const char *held = stamps ? "(new.stamp NOT NULL)" : "1";
  pending_add(&entry, "id, table_name, strategy, cascading, row_count",
              "new.op, new.name, new.strategy, new.cascading, 1");
  pending_add(&entry, "held", held);
  pending_add(
      &entry, "op, at",
      stamps
          ? "iif(new.stamp IS NULL, 'restore', 'delete'),\n      coalesce(nullif(new.stamp, ''), new.at)"
          : "'delete', new.at");
  if (stamps) pending_add(&entry, "reason", "new.reason");
  pending_add(&entry, "done", "(SELECT new.at" STATEMENT_COUNTER ")");
  text_add(body, "  INSERT INTO _tombstone_log(%s)\n    VALUES (%s)", text_of(&entry.names),
           text_of(&entry.values));
  if (cascades)
    text_add(body,
             "\n    ON CONFLICT (id) DO UPDATE SET row_count = row_count + 1, held = held + %s",
             held);
  text_add(body, ";\n");
}

static void add_opening(Rules *rules, const Writer *w, bool stamps) {
  bool cascades = any_table(w->catalog, is_cascaded_into);
  Text body = text_new(w->task);
  if (cascades) {
    text_add(&body, "  SELECT RAISE(IGNORE) FROM _tombstone_pending WHERE name = new.name");
    for (int i = 1; i <= w->catalog->work_slots; i++) {
      text_add(&body, " AND k%d = new.k%d", i, i);
    }
    text_add(&body,
             " AND at = new.at\n    AND cascaded > done AND iif(new.cascaded, op = new.op, 1);\n");
  }
  write_log_entry(&body, w, cascades, stamps);
  write_schema_check(&body, w, cascades, stamps);
  if (stamps) {
    text_add(
        &body,
        "  UPDATE _tombstone_log SET held = held - 1, undone_by = iif(held > 1, NULL, new.op) WHERE id = new.deletion AND new.stamp IS NULL;\n");
  }
  add_trigger(rules, w, "open", NULL, "BEFORE INSERT ON _tombstone_pending", NULL, &body);
}

/* These do nothing else, since SQLite skips them for a row that a listener changes. */
static void add_announcer(Rules *rules, const Writer *w, bool after, bool stamps) {
  const char *row = after ? "old" : "new";
  const char *event = after ? "'deleted'" : "'deleting'";
  if (stamps) {
    event = format(w->task, "iif(%s.stamp NOT NULL, %s, '%s')", row, event,
                   after ? "restored" : "restoring");
  }
  Text body = text_new(w->task);
  text_add(
      &body,
      "  INSERT INTO tombstone_events VALUES (%s, %s.op, %s.name, coalesce(%s.row_key, %s.k1),\n"
      "    %s.strategy, %s.cascaded, (SELECT actor FROM _tombstone_log WHERE id = %s.op), (SELECT reason FROM _tombstone_log WHERE id = %s.op));\n",
      event, row, row, row, row, row, row, row, row);
  add_trigger(rules, w, after ? "announce-after" : "announce-before", NULL,
              after ? "AFTER DELETE ON _tombstone_pending" : "AFTER INSERT ON _tombstone_pending",
              after ? "old.op" : NULL, &body);
}

void add_pending_rules(Rules *rules, const Writer *w) {
  bool stamps = any_table(w->catalog, has_stamp);
  add_opening(rules, w, stamps);
  add_announcer(rules, w, false, stamps);
  add_announcer(rules, w, true, stamps);
}

void pending_add(Pending *pending, const char *name, const char *value) {
  text_join(&pending->names, ", ", "%s", name);
  text_join(&pending->values, ", ", "%s", value);
}

Pending pending_row(const Writer *w, Place place, const char *row, const char *op) {
  Task *task = w->task;
  Pending pending = {text_new(task), text_new(task)};
  pending_add(&pending, "op", op);
  pending_add(&pending, "name", format(task, "%Q", place.table->name));
  for (int i = 0; i < name_width(place, LOCATOR); i++) {
    pending_add(&pending, format(task, "k%d", i + 1), name_part(w, place, LOCATOR, row, i));
  }
  const char *key = row_key(w, place, row);
  if (!same_text(key, name_part(w, place, LOCATOR, row, 0))) pending_add(&pending, "row_key", key);
  return pending;
}

void pending_check_children(Pending *pending, const Writer *w, const Table *table) {
  const char *word = searchable_word(w->task, table->name);
  if (has_odd_name(table)) pending_add(pending, "word", format(w->task, "%Q", word));
  pending_add(pending, "refs", format(w->task, "%d", w->references[table->position]));
}

void pending_check_schema(Pending *pending, const Writer *w, const Table *table) {
  pending_add(pending, "commas", format(w->task, "%d", count_commas(table)));
  pending_check_children(pending, w, table);
}

void write_pending(Text *body, const Pending *pending) {
  text_add(body, "  INSERT INTO _tombstone_pending(%s)\n    VALUES (%s);\n",
           text_of(&pending->names), text_of(&pending->values));
}

const char *just_pending(const Writer *w, const Table *table) {
  return format(w->task, "iif(changes(), last_insert_rowid(),\n      %s)",
                schema_refusal(w, table));
}

const char *is_pending_row(const Writer *w, Place place) {
  return format(w->task, "name = %Q AND %s", place.table->name,
                holder_naming(w, place, LOCATOR, w->row, NULL));
}

const char *is_fresh_pending_row(const Writer *w, Place place) {
  return format(w->task, "%s AND at = %s", is_pending_row(w, place), NOW);
}

const char *is_listed_row(const Writer *w, Place place, const char *alias) {
  return format(w->task, "%s.name = %Q AND %s AND %s.at = %s", alias, place.table->name,
                holder_naming(w, place, LOCATOR, w->row, alias), alias, NOW);
}

const char *own_pending(const Writer *w, Place place, bool refuses) {
  const char *id =
      refuses ? format(w->task, "coalesce(max(id), %s)\n     ", schema_refusal(w, place.table))
              : "max(id)";
  return format(w->task, "(SELECT %s FROM _tombstone_pending WHERE %s)", id,
                is_fresh_pending_row(w, place));
}
