#include "ext/catalog/stamp.h"

#include "ext/base/sql.h"
#include "ext/base/times.h"

const char *const format_names[] = {"iso", "sql", "unix", "unix_ms", "julian", "flag", NULL};

void stamp_prepare(Task *task, Stamp *stamp) {
  Affinity affinity = stamp->column->affinity;
  Text others = text_new(task);
  for (int i = 0; i < stamp->other_count; i++) {
    text_join(&others, ", ", "%s", sql_literal(task, stamp->others[i], affinity));
  }
  stamp->others_literal = text_of(&others);
  stamp->live_literal = stamp->live.type ? sql_literal(task, stamp->live, affinity) : "NULL";
}

const char *stamp_is_live(Task *task, const Stamp *stamp, const char *value) {
  if (!stamp->other_count) return format(task, "%s IS NULL", value);
  const char *test = stamp->other_count == 1
                         ? format(task, "%s = %s", value, stamp->others_literal)
                         : format(task, "%s IN (%s)", value, stamp->others_literal);
  return stamp->column->not_null ? test : format(task, "(%s IS NULL OR %s)", value, test);
}

const char *stamp_is_deleted(Task *task, const Stamp *stamp, const char *value) {
  if (!stamp->other_count) return format(task, "%s IS NOT NULL", value);
  return stamp->other_count == 1 ? format(task, "%s <> %s", value, stamp->others_literal)
                                 : format(task, "%s NOT IN (%s)", value, stamp->others_literal);
}

static const char *text_of_time(Task *task, const Stamp *stamp, const char *time) {
  enum { SECONDS_END = 19, STORED_DIGITS = 3 };
  bool is_iso = stamp->format == FORMAT_ISO;
  if (is_iso && stamp->digits == STORED_DIGITS && same_text(stamp->suffix, "Z")) return time;
  int kept = stamp->digits < STORED_DIGITS ? stamp->digits : STORED_DIGITS;
  const char *text = format(task, "substr(%s, 1, %d)", time, SECONDS_END + (kept ? kept + 1 : 0));
  if (!is_iso) text = format(task, "replace(%s, 'T', ' ')", text);
  return format(task, "%s || '%.*s%q'", text, stamp->digits - kept, "000000", stamp->suffix);
}

const char *stamp_of_time(Task *task, const Stamp *stamp, const char *time) {
  switch (stamp->format) {
  case FORMAT_UNIX:
    return format(task, "unixepoch(%s)", time);
  case FORMAT_UNIX_MS:
    return format(task, "unixepoch(%s) * 1000 + substr(%s, 21, 3)", time, time);
  case FORMAT_JULIAN:
    return format(task, "julianday(%s)", time);
  case FORMAT_FLAG:
    return stamp->word ? format(task, "%Q", stamp->word) : "1";
  default:
    return text_of_time(task, stamp, time);
  }
}

/* SQLite reads +05:00, but neither +05 nor +0500. */
static const char *with_full_offset(Task *task, const char *v) {
  return format(
      task,
      "CASE WHEN %s GLOB '*:*[-+][0-9][0-9]' THEN %s || ':00' WHEN %s GLOB '*:*[-+][0-9][0-9][0-9][0-9]'"
      " THEN substr(%s, 1, length(%s) - 2) || ':' || substr(%s, -2) ELSE %s END",
      v, v, v, v, v, v, v);
}

/* A number's size tells its unit: Unix milliseconds and seconds from 1973 and 1970 on, and Julian
 * days from the year 1 on. Smaller ones are times only where the format says so. */
const char *stamp_to_time(Task *task, const Stamp *stamp, const char *value) {
  const char *v = value;
  if (stamp->format == FORMAT_FLAG) return "NULL";
  const char *small = format(task, "WHEN %s + 0 > 1721425 THEN %s + 0", v, v);
  if (stamp->format == FORMAT_UNIX) {
    small = format(task, "WHEN %s + 0 > 1 THEN datetime(%s, 'unixepoch')", v, v);
  }
  return format(
      task,
      "strftime(%s, CASE WHEN %s GLOB '[1-9][0-9][0-9][0-9]-*' THEN %s"
      " WHEN CAST(%s AS NUMERIC) <> %s THEN NULL"
      " WHEN %s + 0 >= 1e7 THEN"
      " julianday(%s / CASE WHEN %s + 0 >= 1e11 THEN 1e3 ELSE 1 END, 'unixepoch') %s END)",
      ISO_PATTERN, v, with_full_offset(task, v), v, v, v, v, v, small);
}
