/* no_timestamp and implausible_time: deleted rows whose time cannot be told, or believed. */
#include "ext/catalog/doubts.h"
#include "ext/catalog/options.h"
#include "ext/doctor/families.h"
#include "ext/rules/deleted.h"

static const char *restamp_call(Task *task, const Table *table) {
  return format(
      task,
      "SELECT tombstone_delete_many(%Q, _key, '{\"restamp\": true}') FROM \"%w_trash\" WHERE _deleted_at IS NULL;",
      table->name, table->name);
}

static const char *may_mean_live(Task *task, const Table *table, Value value) {
  return format(
      task,
      "rows of %s with %s in %s count as deleted, though no purge takes them; if that means live, set the option \"live\"",
      table->name, quoted_part(task, sql_literal(task, value, AFFINITY_BLOB)),
      table->stamp.column->name);
}

static const char *live_fix(Task *task, const Table *table, Value live) {
  const char *change = format(task, "{\"live\": %s}", json_of_value(task, live));
  const char *options =
      options_merge(task, table->options, options_read(task, change, table_options), table_options);
  if (!stamp_can_adopt(task, &table->shape, table->stamp.column, options)) return NULL;
  return enable_call(task, table, change);
}

void doctor_stamps(Findings *findings, const Writer *w, const Table *table) {
  Task *task = w->task;
  Place base = in_base(table);
  Int64 count = count_rows(
      task, format(task, "%s AND %s IS NULL", deleted_rows(w, base), deleted_time(w, base, false)));
  Finding finding = {"warning", "no_timestamp", table->name, NULL, NULL};
  Value live = stamp_unknown_live(task, &table->shape, &table->stamp);
  if (flag_may_be_inverted(&table->stamp, table->options)) {
    finding.message = may_mean_live(task, table, int_value(1));
  } else if (status_may_be_misread(task, &table->shape, &table->stamp)) {
    finding.message = format(
        task,
        "several values of %s.%s count as deleted, though no purge takes their rows; name the one that means it with the option \"deleted\"",
        table->name, table->stamp.column->name);
  } else if (live.type && !null_alone_is_live(table->options)) {
    finding.message = may_mean_live(task, table, live);
    finding.fix = live_fix(task, table, live);
  } else if (count) {
    finding.message = format(
        task,
        "%lld deleted row(s) of %s have no time that can be read, and are never purged by age",
        count, table->name);
    finding.fix = restamp_call(task, table);
  } else if (table->stamp.format == FORMAT_FLAG) {
    finding.severity = "info";
    finding.message = format(task, "%s.%s is a flag, so only the log knows when a row was deleted",
                             table->name, table->stamp.column->name);
  }
  if (finding.message) report(findings, task, finding);
}

void doctor_implausible_times(Findings *findings, const Writer *w, const Table *table) {
  Task *task = w->task;
  const Stamp *stamp = &table->stamp;
  if (stamp->format == FORMAT_FLAG) return;
  Place base = in_base(table);
  const char *value = sql_column(task, "c", stamp->column);
  /* A value that may mean live is for no_timestamp, and a restamp would let its row expire. */
  bool unsettled =
      !null_alone_is_live(table->options) && stamp_unknown_live(task, &table->shape, stamp).type;
  const char *rows = format(task, "%s AND %s AND %s IS NULL AND NOT %s", deleted_rows(w, base),
                            sql_is_number(task, value), stamp_to_time(task, stamp, value),
                            unsettled ? stamp_may_mean_live(task, stamp, value) : "0");
  Int64 count = count_rows(task, rows);
  if (!count) return;
  Int64 timeless =
      count_rows(task, format(task, "%s AND %s IS NULL", rows, deleted_time(w, base, false)));
  const char *outcome =
      timeless
          ? "they never expire unless you name the unit with the option \"format\" (\"apple\" is seconds since 2001), or stamp them anew"
      : stamp->vouched_to
          ? "those that were adopted expire by the option \"format\", and the others by when they were seen deleted"
          : "they expire by when they were seen deleted";
  report(
      findings, task,
      (Finding){
          "warning", "implausible_time", table->name,
          format(
              task,
              "%lld row(s) of %s have an implausible time in %s, a number that reads as before 2000 or after 2200; %s",
              count, table->name, stamp->column->name, outcome),
          timeless && !unsettled ? restamp_call(task, table) : NULL});
}
