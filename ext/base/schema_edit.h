/* Writing to sqlite_schema itself, by the procedure in https://sqlite.org/lang_altertable.html.
 *
 * Each CREATE and DROP scans sqlite_schema, and each ALTER TABLE parses all of it, so a large batch
 * of them takes quadratic time. This parses it once. */
#ifndef TOMBSTONE_BASE_SCHEMA_EDIT_H
#define TOMBSTONE_BASE_SCHEMA_EDIT_H

#include "ext/base/schema.h"

/* Makes sqlite_schema writable, if that is safe here and would save enough CREATE or DROP
 * statements. Otherwise it returns false, and the caller runs those statements. */
bool schema_edit_begin(Task *task, int statements);

/* Adds a view or a trigger. */
void schema_edit_add(Task *task, SchemaEntry entry);

/* `texts` has an item for each entry of `schema`: its new SQL, "" to remove it, or NULL. Only a
 * view or a trigger may be removed. */
void schema_edit_replace(Task *task, const Schema *schema, const char *const *texts);

/* Must follow a begin that returned true, even if the task has failed. It has every connection read
 * the schema anew, and fails the task unless this one can. */
void schema_edit_end(Task *task);

#endif
