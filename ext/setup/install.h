/* Making the rules in the database match those that the catalog calls for. */
#ifndef TOMBSTONE_SETUP_INSTALL_H
#define TOMBSTONE_SETUP_INSTALL_H

#include "ext/rules/rules.h"

bool rule_is_installed(const Schema *schema, const Rule *rule);
void rule_create(Task *task, const Rule *rule);
void rule_drop(Task *task, const char *type, const char *name);

/* The rules in the schema that are not among `rules` as they stand. */
typedef struct Strays {
  const SchemaEntry **items;
  int count;
} Strays;
Strays rules_strays(Task *task, const Schema *schema, Rules rules);

/* Drops the triggers and views among them. */
void rules_drop(Task *task, const Schema *schema, Strays strays);

/* Drops the strays and creates what is missing. Returns whether anything changed. An index that
 * cannot be dropped now, because a statement is reading, is left for another time. */
bool rules_install(Task *task, const Catalog *catalog, Rules rules);

#endif
