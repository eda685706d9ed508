#include "ext/rules/unlink.h"

static const char *unlinked_value(const Relation *relation, const Column *column) {
  bool to_default = relation->key && same_text(relation->key->on_delete, "SET DEFAULT");
  return to_default && column->default_sql ? column->default_sql : "NULL";
}

bool can_unlink(const Relation *relation) {
  for (int i = 0; i < relation->link_count; i++) {
    const Column *column = relation->links[i].child;
    if (column->not_null && same_text(unlinked_value(relation, column), "NULL")) return false;
  }
  return true;
}

bool unlinks_to_default(const Relation *relation) {
  for (int i = 0; i < relation->link_count; i++) {
    if (same_text(unlinked_value(relation, relation->links[i].child), "NULL")) return false;
  }
  return true;
}

const char *default_parent_is_lost(const Writer *w, const Relation *relation) {
  Text defaults = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    const Column *column = relation->links[i].child;
    const char *value = unlinked_value(relation, column);
    text_join(&defaults, ", ", "%s AS \"%w\"", sql_with_affinity(w->task, value, column->affinity),
              column->name);
  }
  Place parent = in_base(relation->parent);
  return format(
      w->task,
      "(SELECT %s AND NOT EXISTS (SELECT 1 FROM %s q WHERE %s AND NOT %s) FROM (SELECT %s) d)",
      refers_to_parent(w, relation, in_base(relation->child), "d"), place_name(w, parent),
      parent_by_key(w, relation, parent, "q", "d"), in_work(w, parent, "q", NULL),
      text_of(&defaults));
}

const char *unlink_assignment(const Writer *w, const Relation *relation) {
  Text assignments = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    const Column *column = relation->links[i].child;
    text_join(&assignments, ", ", "\"%w\" = %s", column->name, unlinked_value(relation, column));
  }
  return text_of(&assignments);
}

const char *is_unlinked(const Writer *w, const Relation *relation, const char *row) {
  Text terms = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    const Column *column = relation->links[i].child;
    const char *value = unlinked_value(relation, column);
    if (!same_text(value, "NULL")) value = sql_with_affinity(w->task, value, column->affinity);
    text_join(&terms, " AND ", "%s IS %s", sql_column(w->task, row, column), value);
  }
  return text_of(&terms);
}

const char *orphan_assignment(const Writer *w, const Relation *relation) {
  const char *link = link_column(w, relation);
  if (relation->action != ACTION_SET_NULL) return format(w->task, "%s = %d", link, LINK_GONE);
  return format(w->task, "%s, %s = %d", unlink_assignment(w, relation), link, LINK_TO_TABLE);
}
