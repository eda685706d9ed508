#include "ext/rules/index_choice.h"

static const Link *link_on(const Relation *relation, const Column *column) {
  for (int i = 0; i < relation->link_count; i++) {
    if (relation->links[i].child == column) return &relation->links[i];
  }
  return NULL;
}

static bool is_matched(const Relation *relation, const Column *column) {
  for (int i = 0; i < relation->match_count; i++) {
    if (relation->matches[i].column == column) return true;
  }
  return false;
}

/* The first terms of an index, as far as the join gives them values. */
typedef struct Prefix {
  int terms, links;
  const Link *last;
} Prefix;

static Prefix joined_prefix(const Relation *relation, const IndexTerm *terms, int count) {
  Prefix prefix = {0};
  for (; prefix.terms < count; prefix.terms++) {
    const Link *link = link_on(relation, terms[prefix.terms].column);
    if (!link && !is_matched(relation, terms[prefix.terms].column)) break;
    if (!link) continue;
    prefix.links++;
    prefix.last = link;
  }
  return prefix;
}

const Link *link_to_search_as_range(const Relation *relation) {
  const Shape *shape = &relation->child->shape;
  if (!shape->without_rowid) return NULL;
  if (!joined_prefix(relation, shape->key, shape->key_count).terms) return NULL;
  for (int i = 0; i < shape->index_count; i++) {
    const Index *index = &shape->indexes[i];
    if (index->where || has_prefix(index->name, "_tombstone_")) continue;
    Prefix prefix = joined_prefix(relation, index->terms, index->term_count);
    if (prefix.links < relation->link_count) continue;
    return index->origin == INDEX_PRIMARY_KEY ? NULL : prefix.last;
  }
  /* An index of ours has the links in their order. */
  return &relation->links[relation->link_count - 1];
}
