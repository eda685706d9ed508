#include "ext/rules/expiry.h"

#include "ext/catalog/meanings.h"
#include "ext/rules/deleted.h"

const char *expiry_test(Task *task, const char *now, Duration age) {
  return format(task, "<= %Q", time_before(task, now, age));
}

const char *time_is_expired(Task *task, const Expiry *expiry, const char *time, const Table *table,
                            const Table *purged) {
  if (expiry->given) return expiry->test ? format(task, "%s %s", time, expiry->test) : "1";
  const char *retention = table->retention ? table->retention : purged->retention;
  if (!retention) return "0";
  return format(task, "%s %s", time,
                expiry_test(task, expiry->now, duration_read(task, retention, "retention")));
}

const char *is_expired(const Writer *w, const Expiry *expiry, Place place, const Table *purged) {
  Task *task = w->task;
  const Table *table = place.table;
  const char *expired =
      format(task, "%s AND %s", is_deleted_in(w, place),
             time_is_expired(task, expiry, deleted_time(w, place, false), table, purged));
  if (place.trash || !has_stamp(table) || null_alone_is_live(table->options)) return expired;
  if (flag_may_be_inverted(&table->stamp, table->options) ||
      status_may_be_misread(task, &table->shape, &table->stamp))
    return "0";
  return format(
      task, "%s AND NOT %s", expired,
      stamp_may_mean_live(task, &table->stamp, sql_column(task, "c", table->stamp.column)));
}
