#include "ext/rules/indexes.h"

#include "ext/base/db.h"
#include "ext/rules/links.h"

/* An index is named after its definition, so one that two relations need is made once, and one that
 * changes can be made before the old one is dropped. */
static void add_index(Rules *rules, const Writer *w, const Table *owner, const char *table,
                      const char *terms, const char *where) {
  const char *rest =
      format(w->task, " ON %s(%s)%s%s", table, terms, where ? " WHERE " : "", where ? where : "");
  const char *name = rule_name(
      w->task, format(w->task, "index%lld", (Int64)hash_bytes(rest, strlen(rest))), owner->id);
  for (int i = rules->count - 1; i >= 0 && rules->items[i].owner == owner; i--) {
    if (same_text(rules->items[i].name, name)) return;
  }
  add_rule(rules, "INDEX", name, rest, owner);
}

static void add_trash_index(Rules *rules, const Writer *w, const Table *table, const char *terms) {
  add_index(rules, w, table, place_name(w, in_trash(table)), terms,
            table->trash_shared ? format(w->task, "_table = %Q", table->name) : NULL);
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
  const char *name = place_name(w, in_base(table));
  if (has_stamp(table)) add_index(rules, w, table, ledger_name(w, table), "deletion", NULL);
  if (has_stamp(table) && table->indexes && !stamp_is_indexed(task, table)) {
    add_index(rules, w, table, name, sql_column(task, NULL, table->stamp.column),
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
      add_index(rules, w, table, name, child_index_terms(w, relation, in_base(table)), NULL);
    }
    if (table->trash)
      add_trash_index(rules, w, table, child_index_terms(w, relation, in_trash(table)));
    if (keeps_links(relation)) add_index(rules, w, table, links_name(w, relation), "parent", NULL);
  }
  for (int i = 0; i < table->children.count && table->trash; i++) {
    add_trash_index(rules, w, table,
                    format(task, "%s, _ts_moved", parent_index_terms(w, table->children.items[i])));
  }
}
