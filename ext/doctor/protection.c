/* authorizer_replaced, suspended and out_of_sync: what keeps the guards from working. */
#include "ext/base/query.h"
#include "ext/doctor/families.h"
#include "ext/setup/ready.h"
#include "ext/setup/repair.h"

void doctor_authorizer(Findings *findings, Task *task, Connection *connection) {
  connection->authorizer_called = false;
  query_run(task, "VALUES (0)", NO_VALUES);
  if (!connection->wants_authorizer || connection->authorizer_called) return;
  report(
      findings, task,
      (Finding){
          "warning", "authorizer_replaced", NULL,
          "another authorizer has replaced ours, so DROP TABLE is not refused and \"strict\" is not "
          "enforced; load the extension again, or call sqlite3_tombstone_authorize from yours",
          NULL});
}

void doctor_sync(Findings *findings, Task *task, const Catalog *catalog) {
  if (catalog->suspended) {
    report(findings, task,
           (Finding){"error", "suspended", NULL, "Tombstone is suspended, so no table is protected",
                     SYNC});
    return;
  }
  bool any = false;
  /* An older release's rules protect the file until its first write replaces them. */
  const bool *stale =
      catalog->format == FORMAT_VERSION ? find_stale_clusters(task, catalog, &any) : NULL;
  int before = findings->count;
  for (int i = 0; i < catalog->tables.count && !failed(task); i++) {
    const Table *table = catalog->tables.items[i];
    /* A sync before the mend would unmark it. */
    if (stranded_copy(catalog, table)) continue;
    if (!table->drift && !(table->marked && stale && stale[table->cluster])) continue;
    report(
        findings, task,
        (Finding){"error", "out_of_sync", table->name,
                  format(task, "%s %s", table->name,
                         table->drift ? table->drift : "has rules that no longer match the schema"),
                  SYNC});
  }
  if (any && findings->count == before && !has_drifted(catalog)) {
    report(findings, task,
           (Finding){"error", "out_of_sync", NULL, "the rules no longer match the schema", SYNC});
  } else if (!any && schema_find(&catalog->schema, "_tombstone_work") &&
             has_unfinished_work(task, catalog) && !db_writers(task->db)) {
    report(findings, task,
           (Finding){"error", "out_of_sync", NULL,
                     "RAISE(FAIL) or RAISE(IGNORE) stopped a plain statement halfway", SYNC});
  }
}
