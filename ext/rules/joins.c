#include "ext/rules/joins.h"

#include "ext/rules/index_choice.h"

static Affinity comparing_affinity(const Column *column) {
  return column->affinity == AFFINITY_REAL ? AFFINITY_NUMERIC : column->affinity;
}

/* Whether the child's values may have to be converted before they compare with the parent's. */
static bool converts(const Link *link) {
  Affinity parent = comparing_affinity(link->parent);
  return parent != AFFINITY_BLOB && parent != comparing_affinity(link->child);
}

static const char *child_value(const Writer *w, const Link *link, const char *row) {
  const char *value = sql_column(w->task, row, link->child);
  if (!converts(link)) return value;
  return sql_with_affinity(w->task, value, comparing_affinity(link->parent));
}

/* The collation that child_value has by itself. */
static const char *child_collation(const Link *link, Place child) {
  return child.trash || converts(link) ? "BINARY" : link->child->collation;
}

const char *link_column(const Writer *w, const Relation *relation) {
  return format(w->task, "_ts_link_%d", relation->id);
}

static void add_matches(Text *terms, const Relation *relation, Place child, const char *row) {
  for (int i = 0; i < relation->match_count; i++) {
    const Match *match = &relation->matches[i];
    const char *own = child.trash ? "BINARY" : match->column->collation;
    text_add(terms, " AND %s IS %s%s", sql_column(terms->task, row, match->column), match->literal,
             sql_collate(terms->task, match->column->collation, own));
  }
}

const char *child_by_key(const Writer *w, const Relation *relation, Place child,
                         const char *parent_row, const char *child_row) {
  Text terms = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    const Link *link = &relation->links[i];
    const char *value = child_value(w, link, child_row);
    const char *key = sql_column(w->task, parent_row, link->parent);
    /* An expression has no collation, and would take the key's. */
    const char *own = converts(link) && !same_name(link->parent->collation, "BINARY")
                          ? ""
                          : child_collation(link, child);
    const char *collate = sql_collate(w->task, link->parent->collation, own);
    text_join(&terms, " AND ", "%s = +%s%s", value, key, collate);
    if (child.trash) continue;
    if (link->parent->affinity == AFFINITY_BLOB && link->child->affinity != AFFINITY_BLOB) {
      /* The child's affinity has converted the key, so that test lets too much through. */
      text_add(&terms, " AND +%s = +%s%s", value, key, collate);
    } else if (converts(link) && link->child->affinity == AFFINITY_BLOB &&
               link->parent->affinity != AFFINITY_TEXT && !may_index_child(relation)) {
      /* An index on the bare column finds the numbers; only text needs a look. */
      const char *bare = sql_column(w->task, child_row, link->child);
      text_add(&terms, " AND (%s = +%s OR %s >= '')", bare, key, bare);
    }
  }
  add_matches(&terms, relation, child, child_row);
  return format(w->task, "%s%s", text_of(&terms), place_filter(w, child, child_row));
}

const char *parent_by_key(const Writer *w, const Relation *relation, Place parent,
                          const char *parent_row, const char *child_row) {
  Text terms = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    const Link *link = &relation->links[i];
    const char *key = sql_column(w->task, parent_row, link->parent);
    if (parent.trash) {
      text_join(&terms, " AND ", "%s = +%s%s", key, child_value(w, link, child_row),
                sql_collate(w->task, link->parent->collation, "BINARY"));
    } else {
      text_join(&terms, " AND ", "%s = +%s", key, sql_column(w->task, child_row, link->child));
    }
  }
  return format(w->task, "%s%s", text_of(&terms), place_filter(w, parent, parent_row));
}

const char *parents_by_key(const Writer *w, const Relation *relation, Place parent,
                           const char *child_row) {
  return format(w->task, "%s p WHERE %s", place_name(w, parent),
                parent_by_key(w, relation, parent, NULL, child_row));
}

static const char *link_condition(const Writer *w, const Relation *relation, Place parent,
                                  const char *parent_row, const char *child_row) {
  const char *link = format(w->task, "%s.%s", child_row, link_column(w, relation));
  if (parent.trash) return format(w->task, " AND %s._ts_moved = %s", parent_row, link);
  const char *not_gone = format(w->task, " AND %s <> %d", link, LINK_GONE);
  if (!parent.table->trash) return not_gone;
  Place trash = in_trash(parent.table);
  return format(w->task, "%s AND NOT EXISTS (SELECT 1 FROM %s q WHERE %s AND q._ts_moved = %s)",
                not_gone, place_name(w, trash), parent_by_key(w, relation, trash, "q", child_row),
                link);
}

const char *child_of(const Writer *w, const Relation *relation, Place parent, Place child,
                     const char *parent_row) {
  return format(w->task, "%s%s", child_by_key(w, relation, child, parent_row, "c"),
                child.trash ? link_condition(w, relation, parent, parent_row, "c") : "");
}

const char *trashed_child_of(const Writer *w, const Relation *relation, Place parent,
                             const char *parent_row) {
  Place child = in_trash(relation->child);
  const char *link = link_column(w, relation);
  return format(w->task, "%s AND %s %s", child_by_key(w, relation, child, parent_row, NULL), link,
                parent.trash ? format(w->task, "= %s._ts_moved", parent_row) : "< 0");
}

const char *parent_of(const Writer *w, const Relation *relation, Place parent, Place child,
                      const char *child_row) {
  Text terms = text_new(w->task);
  text_add(&terms, "%s", parent_by_key(w, relation, parent, "p", child_row));
  add_matches(&terms, relation, child, child_row);
  if (child.trash) text_add(&terms, "%s", link_condition(w, relation, parent, "p", child_row));
  return text_of(&terms);
}

const char *parents_of_new(const Writer *w, const Relation *relation, Place parent) {
  Text rows = text_new(w->task);
  text_add(&rows, "%s", parents_by_key(w, relation, parent, "new"));
  add_matches(&rows, relation, in_base(relation->child), "new");
  return text_of(&rows);
}

const char *join_child(const Writer *w, const Relation *relation, Place parent, Place child) {
  Task *task = w->task;
  const char *table = place_name(w, child);
  const char *condition = child_of(w, relation, parent, child, "p");
  const Link *ranged = child.trash ? NULL : link_to_search_as_range(relation);
  if (!ranged || !(child_is_indexed(relation) || may_index_child(relation)))
    return format(task, "\n    CROSS JOIN %s c ON %s", table, condition);
  Text search = text_new(task);
  for (int i = 0; i < relation->link_count; i++) {
    const Link *link = &relation->links[i];
    const char *key = format(task, "+%s%s", sql_column(task, "p", link->parent),
                             sql_collate(task, link->parent->collation, NULL));
    text_join(&search, " AND ", link == ranged ? "%s BETWEEN %s AND %s" : "%s = %s",
              child_value(w, link, "found"), key, key);
  }
  add_matches(&search, relation, child, "found");
  Text same_row = text_new(task);
  for (int i = 0; i < name_width(child, LOCATOR); i++) {
    text_add(&same_row, "%s = +%s%s AND ", name_part(w, child, LOCATOR, "c", i),
             name_part(w, child, LOCATOR, "found", i), name_collation(w, child, LOCATOR, i));
  }
  return format(task, "\n    CROSS JOIN %s found ON %s\n    CROSS JOIN %s c ON %s%s", table,
                text_of(&search), table, text_of(&same_row), condition);
}

const char *join_parent(const Writer *w, const Relation *relation, Place parent, Place child) {
  return format(w->task, "\n    CROSS JOIN %s p ON %s", place_name(w, parent),
                parent_of(w, relation, parent, child, "c"));
}

const char *refers_to_parent(const Writer *w, const Relation *relation, Place child,
                             const char *row) {
  Text terms = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    text_join(&terms, " AND ", "%s NOT NULL", sql_column(w->task, row, relation->links[i].child));
  }
  add_matches(&terms, relation, child, row);
  return text_of(&terms);
}

const char *lacks_parent(const Writer *w, const Relation *relation) {
  Place parent = in_base(relation->parent);
  const char *row = w->row ? w->row : "c";
  const char *absent =
      format(w->task, "NOT EXISTS (SELECT 1 FROM %s)", parents_by_key(w, relation, parent, row));
  if (relation->link_count == 1 && relation->links[0].child->not_null && !relation->match_count)
    return absent;
  return format(w->task, "%s AND %s", refers_to_parent(w, relation, in_base(relation->child), row),
                absent);
}

const char *left_child_behind(const Writer *w, const Relation *relation) {
  Place trash = in_trash(relation->parent);
  return format(w->task,
                "%s AND p._ts_moved = (SELECT coalesce(min(CASE WHEN q._ts_moved > coalesce(%s, 0)"
                " THEN q._ts_moved END), max(q._ts_moved)) FROM %s q WHERE %s)",
                lacks_parent(w, relation), ledger_value(w, relation->child, "c", "since"),
                place_name(w, trash), parent_by_key(w, relation, trash, "q", "c"));
}

static const char *link_of(const Writer *w, const Relation *relation, const char *row) {
  const Table *parent = relation->parent;
  Text link = text_new(w->task);
  text_add(&link, "coalesce((SELECT %d FROM %s), ", LINK_TO_TABLE,
           parents_by_key(w, relation, in_base(parent), row));
  if (parent->trash) {
    text_add(&link, "(SELECT max(_ts_moved) FROM %s), ",
             parents_by_key(w, relation, in_trash(parent), row));
  }
  text_add(&link, "%d)", LINK_NONE);
  return text_of(&link);
}

const char *row_link(const Writer *w, const Relation *relation) {
  return link_of(w, relation, w->row);
}

/* A parent that leaves after its child corrects the link then. */
const char *first_link(const Writer *w, const Relation *relation) {
  const Table *parent = relation->parent;
  if (!parent->trash) return format(w->task, "%d", LINK_TO_TABLE);
  const char *link = link_of(w, relation, "c");
  if (!takes_children(relation)) return link;
  const char *taken = "w.op";
  if (has_stamp(parent)) {
    taken = format(w->task, "iif((SELECT %s FROM %s p WHERE %s), w.op, %d)",
                   in_work(w, in_base(parent), "p", IS_MOVED), place_name(w, in_base(parent)),
                   parent_by_key(w, relation, in_base(parent), "p", "c"), LINK_TO_TABLE);
  }
  return format(w->task, "iif(w.via = %d, %s, %s)", relation->id, taken, link);
}

const char *needs_trashed_parent(const Writer *w, const Relation *relation) {
  Place base = in_base(relation->parent);
  return format(
      w->task,
      "(c.%s >= c._ts_moved OR c._ts_dangling IS 0 OR EXISTS (SELECT 1 FROM %s q WHERE %s))",
      link_column(w, relation), place_name(w, base), parent_by_key(w, relation, base, "q", "c"));
}

const char *is_dangling(const Writer *w, const Table *table) {
  Names terms = {0};
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    const char *term = lacks_parent(w, relation);
    if (!w->row && takes_children(relation))
      term = format(w->task, "w.via <> %d AND %s", relation->id, term);
    names_add(w->task, &terms, term);
  }
  if (!terms.count) return "0";
  if (w->row) return sql_combine(w->task, terms, "\n      OR ");
  /* Unlike a bare OR, a CASE stops at the first test that settles it. */
  return format(w->task, "CASE WHEN %s THEN 1 ELSE 0 END",
                sql_combine(w->task, terms, "\n      OR "));
}

const char *child_index_terms(const Writer *w, const Relation *relation, Place child) {
  Text terms = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    const Link *link = &relation->links[i];
    text_join(&terms, ", ", "%s%s", child_value(w, link, NULL),
              sql_collate(w->task, link->parent->collation, child_collation(link, child)));
  }
  return text_of(&terms);
}

const char *parent_index_terms(const Writer *w, const Relation *relation) {
  Text terms = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    const Column *column = relation->links[i].parent;
    text_join(&terms, ", ", "%s%s", sql_column(w->task, NULL, column),
              sql_collate(w->task, column->collation, "BINARY"));
  }
  return text_of(&terms);
}

static bool is_link_term(const Relation *relation, const IndexTerm *term) {
  for (int i = 0; i < relation->link_count; i++) {
    const Link *link = &relation->links[i];
    if (link->child == term->column && !converts(link) &&
        same_name(term->collation, link->parent->collation)) {
      return true;
    }
  }
  return false;
}

static bool is_match_term(const Relation *relation, const IndexTerm *term) {
  for (int i = 0; i < relation->match_count; i++) {
    const Column *column = relation->matches[i].column;
    if (column == term->column && same_name(term->collation, column->collation)) return true;
  }
  return false;
}

static bool terms_serve(const Relation *relation, const IndexTerm *terms, int count, bool unique) {
  int links = 0;
  int used = 0;
  for (; used < count; used++) {
    if (is_link_term(relation, &terms[used])) {
      links++;
    } else if (!is_match_term(relation, &terms[used])) {
      break;
    }
  }
  return links >= relation->link_count || (unique && count && used == count);
}

bool child_is_indexed(const Relation *relation) {
  const Shape *shape = &relation->child->shape;
  for (int i = 0; i < shape->index_count; i++) {
    const Index *index = &shape->indexes[i];
    if (index->where || has_prefix(index->name, "_tombstone_")) continue;
    if (terms_serve(relation, index->terms, index->term_count, index->unique)) return true;
  }
  return terms_serve(relation, shape->key, shape->key_count, true);
}

bool may_index_child(const Relation *relation) {
  return relation->parent->removable && relation->parent->indexes && relation->child->indexes &&
         !relation->child->bypassed;
}

bool defeats_native_index(const Relation *relation) {
  for (int i = 0; i < relation->link_count; i++) {
    const Link *link = &relation->links[i];
    if (!converts(link) || link->parent->affinity == AFFINITY_TEXT) return false;
  }
  return true;
}

bool has_unique_expression(const Table *table) {
  const Shape *shape = &table->shape;
  for (int i = 0; i < shape->index_count; i++) {
    const Index *index = &shape->indexes[i];
    for (int j = 0; j < index->term_count && index->unique; j++) {
      if (index->where || !index->terms[j].column || index->terms[j].column->generated) return true;
    }
  }
  return false;
}

bool may_convert_parent_key(const Relation *relation) {
  for (int i = 0; i < relation->link_count && relation->key; i++) {
    if (comparing_affinity(relation->links[i].parent) != AFFINITY_NUMERIC &&
        comparing_affinity(relation->links[i].child) == AFFINITY_NUMERIC)
      return true;
  }
  return false;
}

const char *children_of(const Writer *w, const Relation *relation, const char *row) {
  Place child = in_base(relation->child);
  if (!link_to_search_as_range(relation)) return child_by_key(w, relation, child, row, NULL);
  Text key = text_new(w->task);
  for (int i = 0; i < relation->link_count; i++) {
    text_join(&key, ", ", "%s.\"%w\" AS \"%w\"", row, relation->links[i].parent->name,
              relation->links[i].parent->name);
  }
  return format(w->task, "(%s) IN (SELECT %s FROM (SELECT %s) p%s)",
                name_list(w, child, LOCATOR, NULL), name_list(w, child, LOCATOR, "c"),
                text_of(&key), join_child(w, relation, in_base(relation->parent), child));
}
