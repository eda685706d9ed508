/* no_timestamp: deleted rows whose time cannot be told. */
#include "ext/catalog/options.h"
#include "ext/doctor/families.h"
#include "ext/rules/deleted.h"

void doctor_stamps(Findings *findings, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  Int64 count = count_rows(
      task, format(task, "%s AND %s IS NULL", deleted_rows(w, base), deleted_time(w, base, false)));
  Finding finding = {"warning", "no_timestamp", table->name, NULL, NULL};
  Value live = count ? stamp_unknown_live(task, &table->shape, &table->stamp) : (Value){0};
  if (live.type) {
    finding.message = format(
        task,
        "rows of %s with %s in %s count as deleted; if that means live, set the option \"live\"",
        table->name, sql_literal(task, live, AFFINITY_BLOB), table->stamp.column->name);
    /* The option would replace a live value that the table has already. */
    if (!table->stamp.other_count)
      finding.fix =
          enable_call(task, table, format(task, "{\"live\": %s}", json_of_value(task, live)));
  } else if (count) {
    finding.message = format(
        task,
        "%lld deleted row(s) of %s have no time that can be read, and are never purged by age",
        count, table->name);
    finding.fix = format(
        task,
        "SELECT tombstone_delete_many(%Q, _key, '{\"restamp\": true}') FROM \"%w_trash\" WHERE _deleted_at IS NULL;",
        table->name, table->name);
  } else if (table->stamp.format == FORMAT_FLAG) {
    finding.severity = "info";
    finding.message = format(task, "%s.%s is a flag, so only the log knows when a row was deleted",
                             table->name, table->stamp.column->name);
  }
  if (finding.message) report(findings, task, finding);
}
