#include "ext/catalog/losses.h"

#define DRIFT "has lost a table of Tombstone's"

/* `table` is NULL if the loss concerns all. */
static void note_if_lost(Task *task, Catalog *catalog, const char *name, Table *table,
                         const char *effect) {
  if (schema_find(&catalog->schema, name)) return;
  Loss loss = {table ? table->name : NULL, format(task, "%s has been dropped%s", name, effect)};
  PUSH(task, catalog->losses, catalog->loss_count, loss);
  for (int i = 0; i < catalog->present_count; i++) {
    Table *other = catalog->tables.items[i];
    if ((table ? other == table : other->marked) && !other->drift) other->drift = DRIFT;
  }
}

void note_losses(Task *task, Catalog *catalog) {
  note_if_lost(task, catalog, "_tombstone_meta", NULL, "; the schema has a copy of the set-up");
  note_if_lost(task, catalog, "_tombstone_tables", NULL, "; the schema has a copy of the set-up");
  note_if_lost(task, catalog, "_tombstone_log", NULL,
               ", so it is lost who deleted rows, why, and in which action");
  for (int i = 0; i < catalog->present_count; i++) {
    Table *table = catalog->tables.items[i];
    if (table->record.trash)
      note_if_lost(task, catalog, table->record.trash, table,
                   format(task, ", so the trashed rows of %s are lost", table->name));
    if (!has_stamp(table)) continue;
    note_if_lost(task, catalog, format(task, "_tombstone_ledger_%d", table->id), table,
                 format(task, ", so the deleted rows of %s can be restored, but not by an undo",
                        table->name));
  }
  for (int i = 0; i < catalog->relations.count; i++) {
    const Relation *relation = catalog->relations.items[i];
    /* A rebuild may have given the relation this action only now. */
    if (!keeps_links(relation) || relation->fresh || !relation->parent->record.trash ||
        !relation->child->traced)
      continue;
    note_if_lost(task, catalog, format(task, "_tombstone_links_%d", relation->id), relation->child,
                 format(task, ", so restoring rows of %s will not link those of %s again",
                        relation->parent->name, relation->child->name));
  }
}
