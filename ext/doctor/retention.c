/* overdue: deleted rows that a purge should have destroyed. */
#include "ext/base/times.h"
#include "ext/doctor/families.h"
#include "ext/rules/expiry.h"

void doctor_retention(Findings *findings, const Writer *w, const Table *table) {
  Task *task = w->task;
  Expiry expiry = {.now = time_now(task)};
  Int64 count = 0;
  for (int trash = 0; trash <= 1; trash++) {
    Place place = {table, trash};
    if (!holds_deleted(place)) continue;
    count += count_rows(task, format(task, "%s c WHERE %s", place_name(w, place),
                                     is_expired(w, &expiry, place, table)));
  }
  if (!count) return;
  report(
      findings, task,
      (Finding){
          "warning", "overdue", table->name,
          format(
              task,
              "%lld deleted row(s) of %s are past its retention of %s; a purge keeps those that other rows still need",
              count, table->name, table->retention),
          format(task, "SELECT tombstone_purge(%Q);", table->name)});
}
