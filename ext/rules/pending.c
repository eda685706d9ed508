#include "ext/rules/pending.h"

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
      "(\n  id INTEGER PRIMARY KEY AUTOINCREMENT, op, name, %srow_key, verb DEFAULT 'delete',\n"
      "  strategy DEFAULT 'trash', cascading DEFAULT 1, cascaded DEFAULT 0, stamp, reason,\n"
      "  word, commas, mentions, gone DEFAULT 0, at DEFAULT (julianday('now')), UNIQUE (name, %s, op))",
      text_of(&columns), slots);
}

/* Differs for each statement, since SQLite writes an AUTOINCREMENT counter when one ends. That is
 * not documented. If it wrote it sooner, the schema would be checked for each row. */
#define THIS_STATEMENT                                                                             \
  "(SELECT new.at + total(seq) FROM sqlite_sequence WHERE name = '_tombstone_pending')"

static void add_opening(Rules *rules, const Writer *w) {
  int width = w->catalog->work_slots;
  Text body = text_new(w->task);
  text_add(
      &body,
      "  SELECT RAISE(IGNORE) FROM _tombstone_pending WHERE (name, %s, at) = (new.name, %s, new.at)\n"
      "    AND cascaded AND NOT gone AND (op = new.op OR NOT new.cascaded AND new.commas NOT NULL);\n",
      key_slots(w, width, NULL), key_slots(w, width, "new"));
  text_add(
      &body,
      "  SELECT CASE WHEN new.mentions IS NULL OR CASE WHEN new.cascaded\n"
      "      THEN (SELECT name = new.name FROM _tombstone_pending ORDER BY id DESC LIMIT 1)\n"
      "      ELSE EXISTS (SELECT 1 FROM _tombstone_log WHERE id > new.op - 16 AND table_name = new.name\n"
      "        AND done = " THIS_STATEMENT
      ") END THEN NULL\n"
      "    WHEN %s\n    THEN RAISE(IGNORE) END;\n",
      schema_has_changed(w->task, "new.name", "coalesce(new.word, new.name)", "new.commas",
                         "new.mentions"));
  text_add(
      &body,
      "  INSERT INTO _tombstone_log(id, op, table_name, strategy, cascading, reason, row_count, held, at, done)\n"
      "    VALUES (new.op, new.verb, new.name, new.strategy, new.cascading, new.reason, 1, new.verb = 'delete',\n"
      "      coalesce(new.stamp, %s), " THIS_STATEMENT
      ")\n"
      "    ON CONFLICT (id) DO UPDATE SET row_count = row_count + 1, held = held + 1;\n",
      NOW);
  add_trigger(rules, w, "open", NULL, "BEFORE INSERT ON _tombstone_pending", NULL, &body);
}

/* These do nothing else, since SQLite skips them for a row that a listener changes. */
static void add_announcer(Rules *rules, const Writer *w, bool after) {
  const char *row = after ? "old" : "new";
  Text body = text_new(w->task);
  text_add(
      &body,
      "  INSERT INTO tombstone_events VALUES (CASE %s.verb WHEN 'delete' THEN '%s' ELSE '%s' END,\n"
      "    %s.op, %s.name, coalesce(%s.row_key, %s.k1), %s.strategy, %s.cascaded, NULL, %s.reason);\n",
      row, after ? "deleted" : "deleting", after ? "restored" : "restoring", row, row, row, row,
      row, row, row);
  add_trigger(rules, w, after ? "announce-after" : "announce-before", NULL,
              after ? "AFTER DELETE ON _tombstone_pending" : "AFTER INSERT ON _tombstone_pending",
              after ? "old.op" : NULL, &body);
}

void add_pending_rules(Rules *rules, const Writer *w) {
  add_opening(rules, w);
  add_announcer(rules, w, false);
  add_announcer(rules, w, true);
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
  for (int i = 0; i < name_width(place, LOCATOR) && !place.trash; i++) {
    pending_add(&pending, format(task, "k%d", i + 1), name_part(w, place, LOCATOR, row, i));
  }
  const char *key = row_key(w, place, row);
  if (place.trash) pending_add(&pending, "k1", "NULL");
  if (place.trash || !same_text(key, name_part(w, place, LOCATOR, row, 0)))
    pending_add(&pending, "row_key", key);
  return pending;
}

void pending_check_children(Pending *pending, const Writer *w, const Table *table) {
  const char *word = searchable_word(w->task, table->name);
  if (!same_name(word, table->name)) pending_add(pending, "word", format(w->task, "%Q", word));
  pending_add(pending, "mentions", format(w->task, "%d", count_mentions(w->catalog, word)));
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

const char *own_pending(const Writer *w, Place place) {
  return format(
      w->task,
      "(SELECT coalesce(max(id), %s)\n      FROM _tombstone_pending WHERE %s AND at = julianday('now'))",
      schema_refusal(w, place.table), is_pending_row(w, place));
}
