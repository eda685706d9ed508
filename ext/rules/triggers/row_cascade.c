#include "ext/rules/triggers/row_cascade.h"

#include "ext/rules/joins.h"

bool cascades_by_row(const Writer *w, const Relation *relation) {
  const Table *parent = relation->parent;
  return relation->action == ACTION_CASCADE && relation->child->marked &&
         w->by_row[parent->position] && (parent->strategy == STRATEGY_TRASH || parent->cascade);
}

static bool any_cascades_by_row(const Writer *w, Relations relations) {
  for (int i = 0; i < relations.count; i++) {
    if (cascades_by_row(w, relations.items[i])) return true;
  }
  return false;
}

bool has_row_children(const Writer *w, const Table *table) {
  return any_cascades_by_row(w, table->children);
}

bool is_in_row_cascade(const Writer *w, const Table *table) {
  return has_row_children(w, table) || any_cascades_by_row(w, table->parents);
}

static bool has_listing_steps(const Writer *w, const Table *table) {
  return has_row_children(w, table) && any_cascades_by_row(w, table->parents);
}

static const char *listing_name(const Writer *w, const Table *table) {
  return format(w->task, "_tombstone_list_%d", table->id);
}

/* The child c of the pending row w. A soft one is stamped or restored as its parent is. */
static Pending listed_child(const Writer *w, const Table *child, const char **condition) {
  Place base = in_base(child);
  Pending row = pending_row(w, base, "c", "w.op");
  pending_add(&row, "cascaded", "1");
  *condition = "";
  if (!has_stamp(child)) {
    pending_check_schema(&row, w, child);
    return row;
  }
  pending_add(&row, "strategy, stamp, reason, deletion",
              "w.strategy, w.stamp, w.reason, w.deletion");
  pending_check_children(&row, w, child);
  *condition =
      format(w->task, " AND iif(%s, w.stamp IS NULL AND %s = w.deletion, w.stamp NOT NULL)",
             row_is_deleted(w, child, "c"), ledger_value(w, child, "c", "deletion"));
  return row;
}

/* Lists the children of the table's pending rows from the id `first` on, and theirs in turn. */
static void write_children(Text *body, const Writer *w, const Table *table, const char *first) {
  Place parent = in_base(table);
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (!cascades_by_row(w, relation)) continue;
    const char *condition = NULL;
    Pending row = listed_child(w, relation->child, &condition);
    text_add(body,
             "  INSERT INTO _tombstone_pending(%s)\n    SELECT %s\n"
             "    FROM _tombstone_pending w CROSS JOIN %s p ON %s%s\n"
             "    WHERE w.id >= %s AND +w.name = %Q%s;\n",
             text_of(&row.names), text_of(&row.values), place_name(w, parent),
             row_named_by(w, parent, LOCATOR, "p", "w"),
             join_child(w, relation, parent, in_base(relation->child)), first, table->name,
             condition);
    if (has_listing_steps(w, relation->child)) {
      text_add(body, "  INSERT INTO %s VALUES (iif(changes(), %s, NULL));\n",
               listing_name(w, relation->child), first);
    }
  }
}

void add_listing_steps(Rules *rules, const Writer *w, const Table *table) {
  if (!has_listing_steps(w, table)) return;
  const char *name = listing_name(w, table);
  add_procedure(rules, w, name, "first_id", table);
  Text body = text_new(w->task);
  write_children(&body, w, table, "new.first_id");
  add_trigger(rules, w, "list", table, format(w->task, "INSTEAD OF INSERT ON %s", name),
              "new.first_id", &body);
}

void write_listing(Text *body, const Writer *w, const Table *table) {
  const char *own = own_pending(w, in_base(table), false);
  if (!has_listing_steps(w, table)) {
    write_children(body, w, table, own);
    return;
  }
  text_add(
      body,
      "  INSERT INTO %s VALUES ((SELECT iif(cascaded, NULL, max(id)) FROM _tombstone_pending WHERE %s));\n",
      listing_name(w, table), is_fresh_pending_row(w, in_base(table)));
}

void write_left_check(Text *body, const char *children, bool breaks_key) {
  text_add(
      body,
      "  SELECT RAISE(ABORT, 'tombstone: a trigger or a conflict clause kept some rows from changing, so none did%s')\n"
      "    FROM %s;\n",
      breaks_key ? " (FOREIGN KEY constraint failed)" : "", children);
}

void write_row_closing(Text *body, const Writer *w, const Table *table, const char *own) {
  if (has_row_children(w, table)) {
    text_add(
        body,
        "  DELETE FROM _tombstone_pending WHERE done AND id >= (SELECT max(id) FROM _tombstone_pending\n"
        "    WHERE %s AND NOT cascaded);\n",
        own);
  } else {
    text_add(body, "  DELETE FROM _tombstone_pending WHERE %s%s;\n", own,
             is_in_row_cascade(w, table) ? " AND done AND NOT cascaded" : "");
  }
}
