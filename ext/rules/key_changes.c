#include "ext/rules/key_changes.h"

#include "ext/rules/links.h"

const char *side_changed(const Writer *w, const Relation *relation, bool parent) {
  Text terms = text_new(w->task);
  for (int i = 0; i < relation->link_count + (parent ? 0 : relation->match_count); i++) {
    const Column *column = i >= relation->link_count
                               ? relation->matches[i - relation->link_count].column
                           : parent ? relation->links[i].parent
                                    : relation->links[i].child;
    text_join(&terms, " OR ", "new.\"%w\" IS NOT old.\"%w\"%s", column->name, column->name,
              sql_collate(w->task, "BINARY", column->collation));
  }
  bool single = relation->link_count == 1 && (parent || !relation->match_count);
  return single ? text_of(&terms) : format(w->task, "(%s)", text_of(&terms));
}

static const char *as_child_value(const Writer *w, const Link *link, const char *key) {
  if (link->child->affinity == link->parent->affinity) return key;
  return sql_with_affinity(w->task, key, link->child->affinity);
}

void write_key_change(Text *body, const Writer *w, const Relation *relation, Place parent) {
  Task *task = w->task;
  Text assignment = text_new(task);
  Text values = text_new(task);
  for (int i = 0; i < relation->link_count; i++) {
    const Link *link = &relation->links[i];
    const char *value = sql_column(task, "new", link->parent);
    text_join(&values, ", ", "%s", value);
    text_join(&assignment, ", ", "\"%w\" = %s", link->child->name, as_child_value(w, link, value));
  }
  const char *changed = side_changed(w, relation, true);
  if (relation->child->trash) {
    text_add(body, "  UPDATE %s SET %s\n    WHERE %s AND %s;\n",
             place_name(w, in_trash(relation->child)), text_of(&assignment), changed,
             trashed_child_of(w, relation, parent, "old"));
  }
  if (!parent.trash || !keeps_links(relation)) return;
  text_add(body, "  UPDATE %s SET (%s) = (%s) WHERE %s AND parent = old._ts_entry;\n",
           links_name(w, relation), link_slots(w, relation, NULL), text_of(&values), changed);
}

/* Whether a key can change by itself, as it follows another. */
static bool has_derived_key(const Relation *relation) {
  Relations parents = relation->parent->parents;
  for (int i = 0; i < relation->link_count; i++) {
    const Column *key = relation->links[i].parent;
    if (key->generated) return true;
    for (int j = 0; j < parents.count; j++) {
      if (is_link_column(parents.items[j], key)) return true;
    }
  }
  return false;
}

bool trash_follows_by_trigger(const Catalog *catalog, const Table *table) {
  for (int i = 0; i < table->parents.count; i++) {
    if (keeps_links(table->parents.items[i])) return true;
  }
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (keeps_links(relation) || relation->child == table || has_derived_key(relation)) return true;
  }
  /* Then a plain UPDATE of a stamp may restore rows from this trash. */
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *other = catalog->tables.items[i];
    if (other->cluster == table->cluster && has_stamp(other)) return true;
  }
  return table->trash_shared;
}

Names statements_following(const Writer *w, const Table *table, KeyChange change) {
  Task *task = w->task;
  Names statements = {0};
  if (trash_follows_by_trigger(w->catalog, table)) return statements;
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    Text assignments = text_new(task);
    Text values = text_new(task);
    for (int j = 0; j < relation->link_count * change.count; j++) {
      const Link *link = &relation->links[j / change.count];
      if (link->parent != change.columns[j % change.count]) continue;
      text_join(&assignments, ", ", "\"%w\" = m._v%d", link->child->name, j);
      text_add(&values, ", %s AS _v%d", as_child_value(w, link, change.values[j % change.count]),
               j);
    }
    if (!values.length || !relation->child->trash) continue;
    Place child = in_trash(relation->child);
    names_add(
        task, &statements,
        format(
            task,
            "UPDATE %s SET %s FROM (SELECT c._ts_entry AS _key%s FROM %s%s) m WHERE _ts_entry = _key",
            place_name(w, child), text_of(&assignments), text_of(&values), change.rows,
            join_child(w, relation, in_trash(table), child)));
  }
  return statements;
}
