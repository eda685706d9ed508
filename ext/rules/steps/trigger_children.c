#include "ext/rules/steps/trigger_children.h"

#include "ext/catalog/actions.h"

/* Several rows may have had the parent's key. A trashed child belongs to the first of them that
 * left with it or after it; or else to the one that has the key now; or else to none. */
static const char *belongs_to(const Writer *w, const Relation *relation, Place parent) {
  Task *task = w->task;
  if (!parent.table->trash) return "1";
  Place trash = in_trash(parent.table), base = in_base(parent.table);
  const char *owner = format(
      task,
      "(SELECT min(q._ts_moved) FROM %s q WHERE %s AND (q._ts_moved >= c._ts_moved OR " SAME_STATEMENT(
          "q._ts_moved", "c._ts_moved") "))",
      place_name(w, trash), parent_by_key(w, relation, trash, "q", "c"));
  if (!parent.trash) return format(task, "%s IS NULL", owner);
  return format(task, "ifnull(%s = p._ts_moved, NOT EXISTS (SELECT 1 FROM %s q WHERE %s))", owner,
                place_name(w, base), parent_by_key(w, relation, base, "q", "c"));
}

Edge edge_by_trigger(const Writer *w, const Relation *cascade, Place parent, Place child) {
  Edge edge = {parent,
               child,
               "p",
               "c",
               .when = child.trash ? belongs_to(w, cascade, parent) : "1",
               .mode = "w.mode",
               .via = VIA_UNKNOWN};
  edge.joins = format(w->task, " CROSS JOIN %s c ON %s", place_name(w, child),
                      child_by_key(w, cascade, child, "p", "c"));
  return edge;
}

void write_trigger_children_following(Text *body, const Writer *w, const Table *table) {
  Place parent = in_trash(table);
  for (int i = 0; i < table->effects.cascades.count && !w->stored; i++) {
    const Relation *cascade = table->effects.cascades.items[i];
    for (int j = 0; j < cascade->link_count && cascade->child->trash; j++) {
      const Column *column = cascade->links[j].child;
      if (!cascade->links[j].parent->key_position || column->generated) continue;
      Edge edge = edge_by_trigger(w, cascade, parent, in_trash(cascade->child));
      text_add(
          body,
          "  UPDATE %s SET \"%w\" = %s FROM (SELECT c._ts_entry AS _ts_child, w.aux AS _ts_key\n"
          "    FROM %s%s WHERE %s AND %s) WHERE _ts_entry = _ts_child;\n",
          place_name(w, edge.to), column->name,
          sql_with_affinity(w->task, "_ts_key", column->affinity), work_with_rows(w, parent, "p"),
          edge.joins, work_filter(w, parent, "w", "old_key IS NOT NULL"), edge.when);
    }
  }
}
