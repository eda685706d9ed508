#include "ext/catalog/doubts.h"

#include "ext/base/query.h"
#include "ext/base/sql.h"
#include "ext/base/times.h"
#include "ext/catalog/options.h"
#include "ext/catalog/questions.h"

/* The largest time of one type or another, or 1970 in ticks, which programs use for "never". */
#define MEANS_NEVER                                                                                                                       \
  "(rtrim(CAST(v AS INTEGER), '9') IN ('', '99991231', '9999123123595', '99991231000000', '2534023007', '253402300799000', '3155378975')" \
  " OR CAST(v AS INTEGER) IN (5373483, 5373484, 2147483647, 4294967295, 63113904000, 253402214400,"                                       \
  " 8640000000000000, 621355968000000000, 9007199254740991, 9223372036854775807))"

#define IS_WORD "v >= '' AND NOT v GLOB '*[0-9]*'"

static const char *shown(Task *task, Value value) {
  return quoted_part(task, sql_literal(task, value, AFFINITY_BLOB));
}

static Int64 count_values(Task *task, const Shape *shape, const Stamp *stamp, const char *what,
                          const char *condition) {
  return query_int(task,
                   format(task, "SELECT count(%s) FROM %s WHERE %s", what,
                          values_of(task, shape, stamp->column), condition),
                   NO_VALUES);
}

/* With a format, if the column would still not tell its own. */
static const char *live_to_paste(Task *task, const Shape *shape, const Column *column, Value live) {
  JsonItem option = {"live", JSON_TEXT, live};
  Task trial = {.db = task->db};
  stamp_detect(&trial, shape, column, (Json){&option, 1});
  bool needs_format = trial.rc == SQLITE_ERROR;
  if (needs_format) task_end(&trial);
  task_merge(task, &trial);
  const char *options = options_to_paste(task, column, "live", live);
  if (!needs_format) return options;
  const char *spelling =
      value_looks(task, live, LOOKS_FALSE) ? "flag" : safe_format(task, shape, column, live);
  return format(task, "%.*s, \"format\": \"%s\"}", (int)strlen(options) - 1, options, spelling);
}

/* `doubted` counts as deleted, and `live` as live, unless the user says otherwise. */
static void ask_for_live(Task *task, const Shape *shape, const Column *column, Value doubted,
                         Value live) {
  task_fail(task, SQLITE_ERROR,
            "cannot tell whether %s in %s.%s means live or deleted; set the option \"live\": pass "
            "%S if it means live, or %S if it means deleted",
            shown(task, doubted), shape->name, column->name,
            live_to_paste(task, shape, column, doubted), live_to_paste(task, shape, column, live));
}

static void ask_for_sense(Task *task, const Shape *shape, const Column *column) {
  Value set = constant_default(task, column);
  if (!value_looks(task, set, LOOKS_TRUE)) set = commonest_value(task, shape, column, LOOKS_TRUE);
  if (!set.type) set = opposite_flag(task, commonest_value(task, shape, column, LOOKS_FALSE));
  if (!set.type) set = int_value(1);
  ask_for_live(task, shape, column, set, opposite_flag(task, set));
}

/* What the name and the default say, before any value is read. */
static void check_declaration(Task *task, const Shape *shape, const Column *column) {
  Meaning meaning = meaning_of(column->name);
  Value by_default = constant_default(task, column);
  bool born_deleted = by_default.type && !value_looks(task, by_default, LOOKS_LIVE);
  if (!born_deleted && meaning != MEANS_LIVE) return;
  Value other = commonest_value(task, shape, column, "NOT (" LOOKS_TRUE " OR " LOOKS_UNSET ")");
  if (!other.type && born_deleted && !value_looks(task, by_default, LOOKS_TRUE)) other = by_default;
  bool is_time =
      meaning == MEANS_DELETED || value_looks(task, other, "v GLOB '[1-9][0-9][0-9][0-9]*'");
  if (meaning == MEANS_STATUS || (other.type && !is_time)) {
    ask_for_deleted(task, shape, column, "it is a status");
  } else if (other.type) {
    ask_for_live(task, shape, column, born_deleted ? by_default : other, (Value){0});
  } else {
    ask_for_sense(task, shape, column);
  }
}

static bool says_deleted(Value value) {
  return value.type == SQLITE_TEXT && meaning_of(value.bytes) == MEANS_DELETED;
}

/* Whether all that counts as deleted is sure to mean that, given which way the flag points. */
static void check_flag_values(Task *task, const Shape *shape, const Stamp *stamp) {
  const Column *column = stamp->column;
  Meaning meaning = meaning_of(column->name);
  const char *deleted = stamp_is_deleted(task, stamp, "v");
  const char *odd = format(task, "%s AND NOT " LOOKS_TRUE, deleted);
  bool inverted = value_looks(task, stamp->mark, LOOKS_FALSE);
  if (inverted) {
    odd = format(task, "v <> %s AND NOT (" LOOKS_TRUE " OR " LOOKS_UNSET ")", stamp->live_literal);
  } else if (meaning == MEANS_DELETED) {
    /* Some programs set such a column to the row's id, or to the time. */
    odd = format(task, "%s AND (v >= x'' OR NOT v GLOB '[-0-9]*')", odd);
  }
  Value found = commonest_value(task, shape, column, odd);
  bool is_only_mark = found.type && count_values(task, shape, stamp, "DISTINCT v", deleted) == 1 &&
                      value_identical(found, stamp->mark);
  if (is_only_mark && (says_deleted(found) || (meaning == MEANS_DELETED &&
                                               found.type == SQLITE_TEXT && found.length == 1)))
    return;
  if (is_only_mark && meaning != MEANS_STATUS && value_looks(task, found, LOOKS_BASIC_TRUE)) return;
  if (found.type) {
    ask_for_deleted(task, shape, column, format(task, "it holds %s", shown(task, found)));
  } else if (meaning == MEANS_STATUS && (inverted || !stamp->mark.type)) {
    ask_for_deleted(task, shape, column, "it is a status");
  }
}

/* Under a name that does not say, the default and most rows must agree that unset is live. */
static void check_flag_sense(Task *task, const Shape *shape, const Stamp *stamp, bool has_format) {
  const Column *column = stamp->column;
  Meaning meaning = meaning_of(column->name);
  if (meaning == MEANS_DELETED || says_deleted(stamp->mark)) return;
  if (meaning == MEANS_STATUS) ask_for_deleted(task, shape, column, "it is a status");
  Int64 deleted = count_values(task, shape, stamp, "*", stamp_is_deleted(task, stamp, "v"));
  Int64 live = count_values(task, shape, stamp, "*", stamp_is_live(task, stamp, "v"));
  bool certain =
      constant_default(task, column).type ? deleted <= live : !deleted && (live || has_format);
  if (!certain) ask_for_sense(task, shape, column);
}

/* Read as times, all of a status's values but the live one would count as deleted. */
static void check_not_status(Task *task, const Shape *shape, const Stamp *stamp) {
  const Column *column = stamp->column;
  bool by_name = meaning_of(column->name) == MEANS_STATUS;
  if (!by_name && !value_looks(task, stamp->live, IS_WORD " AND NOT " LOOKS_UNSET)) return;
  const char *no_time = by_name ? format(task, "iif(%s, v + 0 <= " SMALLEST_TIME ", " IS_WORD ")",
                                         sql_is_number(task, "v"))
                                : IS_WORD;
  Value found = commonest_value(
      task, shape, column, format(task, "%s AND %s", stamp_is_deleted(task, stamp, "v"), no_time));
  if (found.type)
    ask_for_deleted(task, shape, column, format(task, "it holds %s", shown(task, found)));
}

/* A stand-in for "never" that is not among those we know. */
static void check_times(Task *task, const Shape *shape, const Stamp *stamp) {
  const Column *column = stamp->column;
  const char *deleted = stamp_is_deleted(task, stamp, "v");
  const char *time = stamp_to_time(task, stamp, "v");
  bool has_live_rows = count_values(task, shape, stamp, "*", stamp_is_live(task, stamp, "v")) != 0;
  Text doubted = text_new(task);
  text_add(&doubted,
           "iif(%s, v + 0 <= 0 OR " MEANS_NEVER
           ", v GLOB '[0-9][0-9][0-9][0-9]-*' AND v < '1971')"
           " OR %s > %s",
           sql_is_number(task, "v"), time,
           has_live_rows ? "'2099'" : "strftime(" ISO_PATTERN ", 'now', '1 year')");
  if (!has_live_rows ||
      count_values(task, shape, stamp, "*", format(task, "%s AND " IS_WORD, deleted)) > 1)
    text_add(&doubted, " OR " IS_WORD);
  /* It may be the time at which each row was made. */
  if (column->default_sql && !same_name(column->default_sql, "(NULL)") &&
      !constant_default(task, column).type)
    text_add(&doubted, " OR 1");
  Value found =
      commonest_value(task, shape, column, format(task, "%s AND (%s)", deleted, text_of(&doubted)));
  if (found.type) ask_for_live(task, shape, column, found, stamp->live);
}

Stamp stamp_adopt(Task *task, const Shape *shape, const Column *column, Json options) {
  if (option_given(options, "deleted")) return stamp_detect(task, shape, column, options);
  bool has_live = option_find(options, "live") != NULL;
  if (!has_live) check_declaration(task, shape, column);
  Stamp stamp = stamp_detect(task, shape, column, options);
  if (failed(task)) return stamp;
  if (stamp.format == FORMAT_FLAG) {
    check_flag_values(task, shape, &stamp);
    if (!has_live) check_flag_sense(task, shape, &stamp, option_given(options, "format"));
  } else {
    check_not_status(task, shape, &stamp);
    if (!has_live) check_times(task, shape, &stamp);
  }
  return stamp;
}

bool stamp_can_adopt(Task *task, const Shape *shape, const Column *column, const char *options) {
  Task trial = {.db = task->db};
  stamp_adopt(&trial, shape, column, options_read(&trial, options, table_options));
  bool adopted = !failed(&trial);
  if (trial.rc == SQLITE_ERROR) task_end(&trial);
  task_merge(task, &trial);
  return adopted;
}
