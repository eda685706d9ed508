#include "ext/rules/triggers/drop_cascade.h"

const char *drop_cascade_refusal(Task *task, const char *child) {
  return format(
      task,
      "foreign keys would carry this DROP TABLE into the rows of %s; run PRAGMA foreign_keys = OFF first, outside a transaction",
      quoted_part(task, child));
}

/* `parents` are those whose rows the table's own follow. An unmarked one has no guard to stop a
 * cascade from further up. */
static void add_guard(Rules *rules, const Writer *w, const Table *table, const char *kind,
                      const char *event, Tables parents) {
  Task *task = w->task;
  Text body = text_new(task);
  for (int i = 0; i < parents.count; i++) {
    const Table *parent = parents.items[i];
    const char *name = parent->name;
    text_add(
        &body,
        "  SELECT RAISE(ABORT, 'tombstone: %q')\n"
        "    WHERE NOT EXISTS (SELECT 1 FROM sqlite_stat1 WHERE tbl = %Q)\n"
        "    AND %Q = (SELECT name FROM sqlite_master WHERE rowid = (SELECT idx FROM sqlite_stat1 WHERE tbl = '" WATCHED
        "%q'))",
        drop_cascade_refusal(task, table->name), name, name, name);
    /* Its own rows go anyway, but a rebuild's new copy of them may refer to it. */
    if (parent == table)
      text_add(
          &body,
          "\n    AND EXISTS (SELECT 1 FROM sqlite_master WHERE type = 'table' AND name <> %Q AND sql LIKE '%%REFERENCES%%%q%%')",
          name, name);
    text_add(&body, ";\n");
    for (int j = 0; j < parent->parents.count && !parent->marked; j++) {
      const Relation *relation = parent->parents.items[j];
      if (relation->native == ACTION_CASCADE) add_table_once(task, &parents, relation->parent);
    }
  }
  add_trigger(rules, w, kind, table, table_event(w, event, in_base(table)), NULL, &body);
}

static void add_guards_of(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  Tables deleting = {0}, unlinking = {0};
  Text event = text_new(task);
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    if (!relation->key) continue;
    if (relation->native == ACTION_CASCADE) add_table_once(task, &deleting, relation->parent);
    if (!has_prefix(relation->key->on_delete, "SET")) continue;
    add_table_once(task, &unlinking, relation->parent);
    /* UPDATE OF is the one place that may name a column without hindering DROP COLUMN. */
    text_join(&event, ", ", "\"%w\"", relation->links[0].child->name);
  }
  add_guard(rules, w, table, KEEP "rows", "BEFORE DELETE", deleting);
  add_guard(rules, w, table, KEEP "links", format(task, "BEFORE UPDATE OF %s", text_of(&event)),
            unlinking);
}

void add_drop_cascade_guards(Rules *rules, const Catalog *catalog) {
  Writer w = stored_writer(rules->task, catalog);
  for (int i = 0; i < catalog->present_count; i++) {
    if (catalog->tables.items[i]->marked) add_guards_of(rules, &w, catalog->tables.items[i]);
  }
}
