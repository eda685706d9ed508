/* The families of findings. Each has a file, and adds what it finds to `findings`. */
#ifndef TOMBSTONE_DOCTOR_FAMILIES_H
#define TOMBSTONE_DOCTOR_FAMILIES_H

#include "ext/doctor/report.h"
#include "ext/rules/rows.h"
#include "ext/setup/connection.h"

void doctor_authorizer(Findings *findings, Task *task, Connection *connection);
void doctor_sync(Findings *findings, Task *task, const Catalog *catalog);

void doctor_losses(Findings *findings, Task *task, const Catalog *catalog);
void doctor_stranded_rows(Findings *findings, Task *task, const Catalog *catalog);

/* The table in which a rebuild seems to have left the rows of one that is gone, or NULL. */
const Table *stranded_copy(const Catalog *catalog, const Table *gone);

/* For a marked table. */
void doctor_tool_table(Findings *findings, Task *task, const Table *table);
void doctor_unmarked_children(Findings *findings, Task *task, const Table *table);
void doctor_indexes(Findings *findings, Task *task, const Table *table);
void doctor_held_key(Findings *findings, Task *task, const Table *table);
void doctor_other_tombstone(Findings *findings, const Writer *w, const Table *table);
void doctor_reusable_keys(Findings *findings, const Writer *w, const Table *table,
                          bool has_undeclared_child);

/* For one that has a trash table. */
void doctor_doubled_rows(Findings *findings, const Writer *w, const Table *table);

/* For the whole file. */
void doctor_doubled_log(Findings *findings, const Writer *w);

/* For one that has a retention. */
void doctor_retention(Findings *findings, const Writer *w, const Table *table);

/* For one that has a stamp. */
void doctor_uniques(Findings *findings, const Writer *w, const Table *table);
void doctor_uniques_on_stamp(Findings *findings, Task *task, const Table *table);
void doctor_views(Findings *findings, Task *task, const Catalog *catalog, const Table *table);
void doctor_stamps(Findings *findings, const Writer *w, const Table *table);
void doctor_implausible_times(Findings *findings, const Writer *w, const Table *table);
void doctor_orphans(Findings *findings, const Writer *w, const Table *table);

/* For the families that read the whole schema, once for any number of marked tables. The arrays go
 * by Table.position. */
typedef struct Survey {
  const Catalog *catalog;
  bool *examined;
  bool *exempt; /* bypassed and shadow tables, which can be neither marked nor related */
  bool *has_undeclared_child;
} Survey;

/* It also sets `has_undeclared_child`. */
void doctor_undeclared_children(Findings *findings, Task *task, const Survey *survey);
void doctor_triggers(Findings *findings, Task *task, const Survey *survey);

#endif
