#include "ext/rules/indexes.h"

#include "ext/base/db.h"
#include "ext/rules/links.h"

/* Its name tells it from any other definition that an index of that table could have, so that one
 * that changes can be made before the old one is dropped. One that two relations need is made once.
 */
static void add_index(Rules *rules, const Table *owner, const char *name, const char *rest) {
  for (int i = rules->count - 1; i >= 0 && rules->items[i].owner == owner; i--) {
    if (same_text(rules->items[i].name, name)) return;
  }
  add_rule(rules, "INDEX", name, rest, owner);
}

static const char *definition(const Writer *w, const char *table, const char *terms,
                              const char *where) {
  return format(w->task, " ON %s(%s)%s%s", table, terms, where ? " WHERE " : "",
                where ? where : "");
}

static void add_own_index(Rules *rules, const Writer *w, const Table *owner, const char *table,
                          const char *terms) {
  Text name = text_new(w->task);
  text_add(&name, "%s ", table);
  for (const char *at = terms; *at; at++) {
    if (*at != '"') text_add_bytes(&name, at, 1);
  }
  add_index(rules, owner, text_of(&name), definition(w, table, terms, NULL));
}

/* On a table that the user has named, and may rename. */
static void add_index_on(Rules *rules, const Writer *w, Place place, const char *terms,
                         const char *where) {
  const char *rest = definition(w, place_name(w, place), terms, where);
  const char *kind = format(w->task, "index%lld", (Int64)hash_bytes(rest, strlen(rest)));
  add_index(rules, place.table, rule_name(w->task, kind, place.table->id), rest);
}

static void add_trash_index(Rules *rules, const Writer *w, const Table *table, const char *terms) {
  if (table->trash_shared) {
    add_index_on(rules, w, in_trash(table), terms, format(w->task, "_table = %Q", table->name));
  } else {
    add_own_index(rules, w, table, table->trash, terms);
  }
}

bool stamp_is_indexed(Task *task, const Table *table) {
  const char *deleted =
      stamp_is_deleted(task, &table->stamp, sql_column(task, NULL, table->stamp.column));
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (has_prefix(index->name, "_tombstone_") || !index->term_count) continue;
    if (index->terms[0].column != table->stamp.column) continue;
    /* A full index can seek past NULL, but not past other values that mean live. */
    if (index->where ? same_name(index->where, deleted)
                     : only_null_is_live(&table->stamp) || table->stamp.lists_deleted)
      return true;
  }
  return false;
}

void add_indexes(Rules *rules, const Writer *w, const Table *table) {
  Task *task = w->task;
  if (has_stamp(table)) add_own_index(rules, w, table, ledger_name(w, table), "deletion");
  if (has_stamp(table) && table->indexes && !stamp_is_indexed(task, table)) {
    add_index_on(rules, w, in_base(table), sql_column(task, NULL, table->stamp.column),
                 row_is_deleted(w, table, NULL));
  }
  if (table->trash) {
    add_trash_index(rules, w, table, "_deletion");
    add_trash_index(rules, w, table,
                    format(task, "%s, _ts_moved", identity_index_terms(w, table, NULL)));
  }
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    if (may_index_child(relation) && !child_is_indexed(relation)) {
      add_index_on(rules, w, in_base(table), child_index_terms(w, relation, in_base(table)), NULL);
    }
    if (table->trash)
      add_trash_index(rules, w, table, child_index_terms(w, relation, in_trash(table)));
    if (keeps_links(relation)) add_own_index(rules, w, table, links_name(w, relation), "parent");
  }
  for (int i = 0; i < table->children.count && table->trash; i++) {
    add_trash_index(rules, w, table,
                    format(task, "%s, _ts_moved", parent_index_terms(w, table->children.items[i])));
  }
}
