/* Relations: those of foreign keys, and those that tombstone_relate declares or overrides. */
#ifndef TOMBSTONE_CATALOG_RELATIONS_H
#define TOMBSTONE_CATALOG_RELATIONS_H

#include "ext/catalog/catalog.h"

/* Fills in the catalog's relations. Its tables are loaded. */
void relations_load(Task *task, Catalog *catalog);

/* Declares a relation in the catalog, or changes the one that has these columns and this parent.
 * `options` are those of tombstone_relate. */
Relation *relations_declare(Task *task, Catalog *catalog, Table *child, Names columns,
                            Table *parent, Json options);
extern const OptionRule relation_options[];

/* Gives each relation its name and its action. */
void relations_derive(Task *task, Catalog *catalog);

/* The JSON that _tombstone_meta holds for it; or the shorter one of its child's copy. */
const char *relation_definition(Task *task, const Relation *relation, bool for_copy);

Names relation_columns(Task *task, const Relation *relation);
Names relation_parent_columns(Task *task, const Relation *relation);

/* Whether the index is the one that makes the parent's columns unique. */
bool relation_refers_to(const Relation *relation, const Index *index);

#endif
