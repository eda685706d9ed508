#include "ext/catalog/stamp.h"

#include "ext/base/sql.h"
#include "ext/base/times.h"

const char *const format_names[] = {"iso",     "sql",     "unix",  "unix_ms", "julian", "flag",
                                    "unix_us", "unix_ns", "ticks", "apple",   NULL};

#define TICKS_EPOCH "62135596800" /* seconds from the year 1 to 1970 */
#define APPLE_EPOCH "978307200"   /* from 1970 to 2001 */

void stamp_prepare(Task *task, Stamp *stamp) {
  Affinity affinity = stamp->column->affinity;
  Text listed = text_new(task);
  for (int i = 0; i < stamp->listed_count; i++) {
    text_join(&listed, ", ", "%s", sql_literal(task, stamp->listed[i], affinity));
  }
  stamp->listed_literal = text_of(&listed);
  stamp->live_literal = stamp->live.type ? sql_literal(task, stamp->live, affinity) : "NULL";
  stamp->mark_literal = stamp->mark.type ? sql_literal(task, stamp->mark, affinity) : "1";
}

static const char *is_listed(Task *task, const Stamp *stamp, const char *value, bool listed) {
  if (stamp->listed_count == 1)
    return format(task, "%s %s %s", value, listed ? "=" : "<>", stamp->listed_literal);
  return format(task, "%s %s (%s)", value, listed ? "IN" : "NOT IN", stamp->listed_literal);
}

const char *stamp_is_live(Task *task, const Stamp *stamp, const char *value) {
  if (only_null_is_live(stamp)) return format(task, "%s IS NULL", value);
  const char *test = is_listed(task, stamp, value, !stamp->lists_deleted);
  return stamp->column->not_null ? test : format(task, "(%s IS NULL OR %s)", value, test);
}

const char *stamp_is_deleted(Task *task, const Stamp *stamp, const char *value) {
  if (only_null_is_live(stamp)) return format(task, "%s IS NOT NULL", value);
  return is_listed(task, stamp, value, stamp->lists_deleted);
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
  const char *milliseconds = format(task, "unixepoch(%s) * 1000 + substr(%s, 21, 3)", time, time);
  switch (stamp->format) {
  case FORMAT_UNIX:
    return format(task, "unixepoch(%s)", time);
  case FORMAT_UNIX_MS:
    return milliseconds;
  case FORMAT_UNIX_US:
    return format(task, "(%s) * 1000", milliseconds);
  case FORMAT_UNIX_NS:
    return format(task, "(%s) * 1000000", milliseconds);
  case FORMAT_TICKS:
    return format(task, "(%s + " TICKS_EPOCH "000) * 10000", milliseconds);
  case FORMAT_APPLE:
    return format(task, "unixepoch(%s) - " APPLE_EPOCH, time);
  case FORMAT_JULIAN:
    return format(task, "julianday(%s)", time);
  case FORMAT_FLAG:
    return stamp->mark_literal;
  default:
    return text_of_time(task, stamp, time);
  }
}

/* From 2000 to 2200 the units do not overlap, so a number's size tells which it is in. */
static const struct {
  Format format;
  const char *below, *to_seconds;
} units[] = {{FORMAT_JULIAN, "1e7", " * 86400 - 210866760000"},
             {FORMAT_UNIX, "1e11", " + 0"},
             {FORMAT_UNIX_MS, "1e14", " / 1e3"},
             {FORMAT_UNIX_US, "1e17", " / 1e6"},
             {FORMAT_TICKS, "7e17", " / 1e7 - " TICKS_EPOCH},
             {FORMAT_UNIX_NS, "1e19", " / 1e9"},
             {FORMAT_APPLE, NULL, " + " APPLE_EPOCH}};

const char *number_format(Task *task, const char *value) {
  Text cases = text_new(task);
  for (int i = 0; units[i].below; i++) {
    text_add(&cases, " WHEN %s + 0 < %s THEN %d", value, units[i].below, units[i].format);
  }
  return format(task, "CASE%s END", text_of(&cases));
}

/* What follows WHEN. Below that range, Apple's seconds may be a date without its dashes. */
static const char *apple_case(Task *task, const char *v) {
  return format(task, "%s + 0 BETWEEN 1e8 AND 1e11 THEN %s + " APPLE_EPOCH, v, v);
}

const char *stamp_in_common_units(Task *task, const Stamp *stamp, const char *value) {
  if (stamp->format != FORMAT_APPLE) return value;
  return format(task, "CASE WHEN %s AND %s ELSE %s END", sql_is_number(task, value),
                apple_case(task, value), value);
}

static const char *plausible_seconds(Task *task, const Stamp *stamp, const char *v) {
  Text cases = text_new(task);
  if (stamp->format == FORMAT_APPLE) text_add(&cases, " WHEN %s", apple_case(task, v));
  for (int i = 0; units[i].below; i++) {
    text_add(&cases, " WHEN %s + 0 < %s THEN %s%s", v, units[i].below, v, units[i].to_seconds);
  }
  /* This names the value once, which BETWEEN inside a CASE would not. */
  return format(task, "nullif(nullif(max(%lld, min(%lld, CASE%s END)), %lld), %lld)",
                FIRST_PLAUSIBLE_SECOND - 1, LAST_PLAUSIBLE_SECOND + 1, text_of(&cases),
                FIRST_PLAUSIBLE_SECOND - 1, LAST_PLAUSIBLE_SECOND + 1);
}

/* SQLite reads +05:00, but not +05, +0500, UTC, or the zone and the clock that Go puts after it. */
static const char *with_plain_offset(Task *task, const char *v) {
  const char *zone = format(task, "ltrim(substr(%s, 17), ':.0123456789 ')", v);
  return format(
      task,
      "rtrim(substr(%s, 1, length(%s) - length(%s))) || CASE WHEN %s IN ('UTC', 'GMT')"
      " THEN '' ELSE substr(%s, 1, 3) || ':' || substr(ltrim(substr(%s, 4), ':') || '00', 1, 2) END",
      v, v, zone, zone, zone, zone);
}

static const char *to_time(Task *task, const Stamp *stamp, const char *v, bool any_zone) {
  /* Text is passed on as it is, since SQLite 3.38 can lose a millisecond in making a day of it;
   * but only a day rolls 30 February over. */
  const char *text = v;
  if (any_zone) {
    text = format(task,
                  "CASE WHEN date(julianday(%s)) = substr(%s, 1, 10) THEN %s"
                  " ELSE coalesce(julianday(%s), julianday(%s)) END",
                  v, v, v, v, with_plain_offset(task, v));
  }
  return format(task,
                "strftime(%s, CASE WHEN %s GLOB '[1-9][0-9][0-9][0-9]-*' THEN %s"
                " WHEN %s THEN julianday(%s, 'unixepoch') END)",
                ISO_PATTERN, v, text, sql_is_number(task, v), plausible_seconds(task, stamp, v));
}

const char *stamp_to_time(Task *task, const Stamp *stamp, const char *value) {
  return stamp->format == FORMAT_FLAG ? "NULL" : to_time(task, stamp, value, true);
}

const char *common_stamp_to_time(Task *task, const char *value, bool any_zone) {
  return to_time(task, &(Stamp){.format = FORMAT_ISO}, value, any_zone);
}

const char *stamp_vouched_time(Task *task, const Stamp *stamp, const char *value) {
  for (int i = 0; i < COUNT_OF(units) && stamp->vouched_to; i++) {
    if (units[i].format != stamp->format) continue;
    return format(
        task, "CASE WHEN %s + 0 BETWEEN %lld AND %lld THEN strftime(%s, %s%s, 'unixepoch') END",
        value, stamp->vouched_from, stamp->vouched_to, ISO_PATTERN, value, units[i].to_seconds);
  }
  return "NULL";
}
