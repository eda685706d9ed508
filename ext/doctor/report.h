/* What the families of findings share. */
#ifndef TOMBSTONE_DOCTOR_REPORT_H
#define TOMBSTONE_DOCTOR_REPORT_H

#include "ext/catalog/catalog.h"
#include "ext/doctor/findings.h"

#define SYNC "SELECT tombstone_sync();"
#define UNIQUE_LIVE "{\"unique\": \"live\"}"

void report(Findings *findings, Task *task, Finding finding);

/* A statement that gives the table these options. */
const char *enable_call(Task *task, const Table *table, const char *options);

/* `rows` is what follows FROM. */
Int64 count_rows(Task *task, const char *rows);

/* Whether the name stands where a table does, rather than as a column or before one. */
bool reads_table(Task *task, const char *sql, const char *name);

/* As is_name_taken, but TEMP tables and views count too. */
bool is_hidden(Task *task, const Catalog *catalog, const char *table, Kind kind);

#endif
