#include "ext/catalog/adopt.h"

#include "ext/base/query.h"
#include "ext/base/sql.h"
#include "ext/catalog/questions.h"

enum { MOST_LISTED_VALUES = 32, MOST_DIGITS = 9 };

static void add_listed(Task *task, Stamp *stamp, Value value) {
  const char *literal = sql_literal(task, value, stamp->column->affinity);
  for (int i = 0; i < stamp->listed_count; i++) {
    if (same_text(literal, sql_literal(task, stamp->listed[i], stamp->column->affinity))) return;
  }
  if (value.type) PUSH(task, stamp->listed, stamp->listed_count, value);
}

/* Lists the column's values that meet the condition. Returns the commonest, which may be NULL. */
static Value list_values(Task *task, const Shape *shape, Stamp *stamp, const char *condition) {
  Value commonest = {0};
  int count = 0;
  const char *sql = format(task, "SELECT v FROM %s WHERE %s GROUP BY v ORDER BY count(*) DESC, v",
                           values_of(task, shape, stamp->column), condition);
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q); count++) {
    Value value = column_value(&q, 0);
    if (!count) commonest = value;
    if (value.type == SQLITE_BLOB || count == MOST_LISTED_VALUES)
      ask_for_deleted(task, shape, stamp->column, "it holds a blob, or too many different values");
    add_listed(task, stamp, value);
  }
  return commonest;
}

static Value live_default(Task *task, const Column *column) {
  Value value = constant_default(task, column);
  return value_looks(task, value, LOOKS_LIVE) ? value : (Value){0};
}

static void detect_live(Task *task, const Shape *shape, Stamp *stamp) {
  Value by_default = live_default(task, stamp->column);
  add_listed(task, stamp, by_default);
  Value commonest = list_values(task, shape, stamp, "v IS NULL OR v < x'' AND " LOOKS_LIVE);
  if (!stamp->live.type) stamp->live = by_default.type ? by_default : commonest;
}

static void set_default_spelling(Stamp *stamp, Format spelling) {
  stamp->format = spelling;
  stamp->digits = 3;
  stamp->suffix = spelling == FORMAT_ISO ? "Z" : "";
}

/* Copies the fraction and the style of zone from a stamp such as 2026-01-31 09:30:00.922 +01:00. */
static void copy_spelling(Stamp *stamp, const char *sample) {
  enum { SECONDS_END = 19 };
  const char *tail = strlen(sample) > SECONDS_END ? sample + SECONDS_END : "";
  stamp->digits = 0;
  if (*tail == '.') {
    for (tail++; is_digit(*tail); tail++) {
      if (stamp->digits < MOST_DIGITS) stamp->digits++;
    }
  }
  bool spaced = *tail == ' ';
  tail += spaced;
  stamp->suffix = *tail == 'Z' || *tail == 'z' ? "Z" : "";
  if (*tail != '+' && *tail != '-') return;
  bool is_go = spaced && text_contains(tail, " ");
  stamp->suffix = is_go ? " +0000 UTC" : spaced ? " +00:00" : "+00:00";
}

static void format_from_declaration(Task *task, const Shape *shape, Stamp *stamp) {
  const Column *column = stamp->column;
  if (meaning_of(column->name) == MEANS_STATUS ||
      value_looks(task, stamp->live, LOOKS_LIVE " AND NOT " LOOKS_UNSET)) {
    ask_for_deleted(task, shape, column, "it is a status");
  } else if (text_contains(column->type, "BOOL") || text_contains(column->type, "TINYINT") ||
             same_name(column->type, "BIT") || has_prefix(column->name, "is_")) {
    set_default_spelling(stamp, FORMAT_FLAG);
  } else if (text_contains(column->type, "DATE") || text_contains(column->type, "TIME")) {
    set_default_spelling(stamp, FORMAT_SQL);
  } else if (column->affinity < AFFINITY_NUMERIC) {
    set_default_spelling(stamp, FORMAT_ISO);
  } else {
    ask_for_format(
        task, shape, column,
        format(task, "it is %s, and holds no stamp yet", quoted_part(task, column->type)));
  }
}

Value opposite_flag(Task *task, Value value) {
  return query_value(
      task,
      "SELECT CASE WHEN ?1 < '' THEN ?1 = 0 WHEN ?1 = lower(?1) THEN word WHEN ?1 = upper(?1)"
      " THEN upper(word) ELSE upper(substr(word, 1, 1)) || substr(word, 2) END"
      " FROM (SELECT CASE lower(?1) WHEN '0' THEN '1' WHEN '1' THEN '0' WHEN '-1' THEN '0'"
      " WHEN 'f' THEN 't' WHEN 'false' THEN 'true' WHEN 'n' THEN 'y' WHEN 'no' THEN 'yes'"
      " WHEN 't' THEN 'f' WHEN 'true' THEN 'false' WHEN 'y' THEN 'n' WHEN 'yes' THEN 'no'"
      " WHEN 'on' THEN 'off' WHEN 'off' THEN 'on' END AS word)",
      VALUES(value));
}

/* The Format that v is in, or -1. */
static const char *format_of_value(Task *task, const Stamp *stamp) {
  return format(task,
                "CASE WHEN " LOOKS_TRUE " THEN %d WHEN %s THEN iif(v + 0 > " SMALLEST_TIME
                ", coalesce(%s, -1), -1) WHEN %s IS NULL THEN -1"
                " WHEN substr(v, 11, 1) = 'T' THEN %d ELSE %d END",
                FORMAT_FLAG, sql_is_number(task, "v"), number_format(task, "v"),
                stamp_to_time(task, stamp, "v"), FORMAT_ISO, FORMAT_SQL);
}

/* Takes the commonest spelling among the stamps; if `wanted` is a format, the commonest of those.
 */
static void detect_format(Task *task, const Shape *shape, Stamp *stamp, int wanted) {
  set_default_spelling(stamp, wanted < 0 ? FORMAT_ISO : (Format)wanted);
  const char *sql =
      format(task,
             "SELECT %s, max(v) FROM %s WHERE %s GROUP BY 1,"
             " CASE WHEN instr(v, '-') THEN length(v) END ORDER BY count(*) DESC, 2 DESC",
             format_of_value(task, stamp), values_of(task, shape, stamp->column),
             stamp_is_deleted(task, stamp, "v"));
  bool found = false;
  bool flags = false;
  const char *unreadable = NULL;
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q);) {
    int spelling = (int)column_int(&q, 0);
    if (spelling < 0) unreadable = sql_literal(task, column_borrow(&q, 1), AFFINITY_BLOB);
    if (spelling == FORMAT_FLAG) flags = true;
    if (found || spelling < 0 || spelling == FORMAT_FLAG || (wanted >= 0 && spelling != wanted)) {
      continue;
    }
    found = true;
    stamp->format = (Format)spelling;
    if (spelling <= FORMAT_SQL) copy_spelling(stamp, column_text(&q, 1));
  }
  if (wanted >= 0 || (found && !flags)) return;
  if (found) {
    ask_for_format(task, shape, stamp->column, "it holds both times and the flag 1");
  } else if (unreadable && meaning_of(stamp->column->name) == MEANS_STATUS) {
    ask_for_deleted(task, shape, stamp->column, "it is a status");
  } else if (unreadable) {
    ask_for_format(task, shape, stamp->column,
                   format(task, "%s is no time that we know", quoted_part(task, unreadable)));
  } else if (flags || value_looks(task, stamp->live, LOOKS_FALSE " AND v GLOB '[A-Za-z]*'")) {
    stamp->format = FORMAT_FLAG;
  } else {
    format_from_declaration(task, shape, stamp);
  }
}

/* From here on, only the values that now meet the condition, and the mark, mean deleted. */
static void list_deleted(Task *task, const Shape *shape, Stamp *stamp, const char *condition) {
  stamp->listed = NULL;
  stamp->listed_count = 0;
  stamp->lists_deleted = true;
  Value commonest = list_values(task, shape, stamp, condition);
  if (commonest.type) stamp->mark = commonest;
  add_listed(task, stamp, stamp->mark.type ? stamp->mark : int_value(1));
}

static void detect_mark(Task *task, const Shape *shape, Stamp *stamp) {
  const char *deleted = stamp_is_deleted(task, stamp, "v");
  bool is_unset = value_looks(task, stamp->live, "v IS NULL OR " LOOKS_UNSET);
  if (!is_unset || meaning_of(stamp->column->name) == MEANS_STATUS) {
    list_deleted(task, shape, stamp, format(task, "%s AND v <> 0", deleted));
    return;
  }
  stamp->mark = commonest_value(task, shape, stamp->column,
                                format(task,
                                       "%s AND v < x'' AND (" LOOKS_TRUE " OR " LOOKS_BASIC_TRUE
                                       " OR v GLOB '[A-Za-z]*') AND NOT " LOOKS_LIVE,
                                       deleted));
  if (!stamp->mark.type) stamp->mark = opposite_flag(task, stamp->live);
  add_listed(task, stamp, int_value(0));
  if (stamp->column->not_null && !stamp->live.type) stamp->live = int_value(0);
}

static void adopt_status(Task *task, const Shape *shape, Stamp *stamp, Json options) {
  if (option_choice(options, "format", format_names, FORMAT_FLAG) != FORMAT_FLAG) {
    task_fail(
        task, SQLITE_ERROR,
        "the option \"deleted\" of %s names a status, which has no time; set \"format\" to null",
        shape->name);
  }
  set_default_spelling(stamp, FORMAT_FLAG);
  stamp->mark = option_value(options, "deleted");
  list_deleted(task, shape, stamp, "0");
  stamp_prepare(task, stamp);
  if (option_find(options, "live")) return;
  const char *live = stamp_is_live(
      task, stamp, format(task, "v%s", sql_collate(task, stamp->column->collation, "BINARY")));
  stamp->live = constant_default(task, stamp->column);
  if (stamp->live.type && value_looks(task, stamp->live, live)) return;
  stamp->live = commonest_value(task, shape, stamp->column,
                                format(task, "%s AND (v IS NULL OR v < x'')", live));
  if (!stamp->live.type && value_looks(task, stamp->mark, LOOKS_TRUE " OR " LOOKS_FALSE))
    stamp->live = opposite_flag(task, stamp->mark);
}

/* A column such as is_active, unless it holds times and the value merely stands in for none. */
static bool is_set_when_live(Task *task, const Shape *shape, const Stamp *stamp, int wanted) {
  const Column *column = stamp->column;
  bool is_basic_true = (wanted == FORMAT_FLAG || meaning_of(column->name) == MEANS_LIVE) &&
                       value_looks(task, stamp->live, LOOKS_BASIC_TRUE);
  if (!is_basic_true && !value_looks(task, stamp->live, LOOKS_TRUE)) return false;
  if (wanted >= 0) return wanted == FORMAT_FLAG;
  const char *is_time =
      format(task, "%s NOT IN (-1, %d)", format_of_value(task, stamp), FORMAT_FLAG);
  return !commonest_value(task, shape, column, is_time).type;
}

static void check_usable(Task *task, const Shape *shape, const Stamp *stamp) {
  const Column *column = stamp->column;
  /* Rows of a status bring their own live values; only an adopted one needs the option. */
  if (column->not_null && !stamp->live.type && !stamp->lists_deleted) {
    task_fail(
        task, SQLITE_ERROR,
        "%s.%s is NOT NULL; set the option \"live\" to the value that means not deleted, as in %S",
        shape->name, column->name, options_to_paste(task, column, "live", int_value(0)));
  }
  const char *written =
      format(task, "(%s)", stamp_of_time(task, stamp, "'2001-02-03T04:05:06.007Z'"));
  const char *sql =
      format(task, "SELECT %s = %s%s", sql_with_affinity(task, written, column->affinity),
             stamp->live_literal, sql_collate(task, column->collation, "BINARY"));
  if (query_int(task, sql, NO_VALUES)) {
    task_fail(task, SQLITE_ERROR,
              "the option \"live\" of %s is what a deletion would write; choose another value",
              shape->name);
  }
}

Stamp stamp_detect(Task *task, const Shape *shape, const Column *column, Json options) {
  Stamp stamp = {.column = column, .live = option_value(options, "live")};
  int wanted = option_choice(options, "format", format_names, -1);
  if (option_given(options, "deleted")) {
    adopt_status(task, shape, &stamp, options);
  } else if (is_set_when_live(task, shape, &stamp, wanted)) {
    set_default_spelling(&stamp, FORMAT_FLAG);
    stamp.mark = opposite_flag(task, stamp.live);
    list_deleted(task, shape, &stamp, "v < x'' AND " LOOKS_FALSE);
  } else {
    add_listed(task, &stamp, stamp.live);
    if (!null_alone_is_live(options)) detect_live(task, shape, &stamp);
    stamp_prepare(task, &stamp);
    detect_format(task, shape, &stamp, wanted);
    if (stamp.format == FORMAT_FLAG) detect_mark(task, shape, &stamp);
  }
  stamp_prepare(task, &stamp);
  if (wanted >= 0) stamp_vouch(task, shape, &stamp);
  check_usable(task, shape, &stamp);
  return stamp;
}

void stamp_vouch(Task *task, const Shape *shape, Stamp *stamp) {
  if (!stamp_is_number(stamp)) return;
  const char *sql = format(
      task,
      "SELECT min(v + 0), max(v + 0) + (max(v + 0) > CAST(max(v + 0) AS INTEGER)) FROM %s WHERE %s AND %s AND v + 0 > %s AND %s IS NULL",
      values_of(task, shape, stamp->column), stamp_is_deleted(task, stamp, "v"),
      sql_is_number(task, "v"), stamp->format == FORMAT_JULIAN ? SMALLEST_TIME : "1",
      stamp_to_time(task, stamp, "v"));
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q);) {
    stamp->vouched_from = column_int(&q, 0);
    stamp->vouched_to = column_int(&q, 1);
  }
}

const char *stamp_unknown_live_query(Task *task, const Shape *shape, const Stamp *stamp) {
  const Column *column = stamp->column;
  const char *live = sql_literal(task, live_default(task, column), column->affinity);
  return format(task,
                "SELECT v FROM (SELECT %s AS v UNION ALL SELECT +\"%w\" FROM main.\"%w\" WHERE %s)"
                " WHERE v < x'' AND %s AND %s",
                live, column->name, shape->name,
                stamp_is_deleted(task, stamp, sql_name(task, column->name)),
                stamp_may_mean_live(task, stamp, "v"), stamp_is_deleted(task, stamp, "v"));
}

Value stamp_unknown_live(Task *task, const Shape *shape, const Stamp *stamp) {
  return query_value(task, stamp_unknown_live_query(task, shape, stamp), NO_VALUES);
}

bool stamp_is_outdated(Task *task, const Shape *shape, const Stamp *stamp) {
  if (stamp->lists_deleted) return false;
  return (stamp->column->not_null && !stamp->live.type) ||
         stamp_unknown_live(task, shape, stamp).type;
}

const char *stamp_definition(Task *task, Json options) {
  Value live = option_value(options, "live");
  Value sample = option_given(options, "deleted") ? option_value(options, "deleted") : live;
  bool is_flag =
      sample.type == SQLITE_INTEGER && (sample.integer == 1 || option_given(options, "deleted"));
  int wanted = option_choice(options, "format", format_names, is_flag ? FORMAT_FLAG : FORMAT_ISO);
  const char *type = wanted <= FORMAT_SQL ? "TEXT" : wanted == FORMAT_JULIAN ? "REAL" : "INTEGER";
  if (!live.type) return type;
  return format(task, "%s DEFAULT %s", type, sql_literal(task, live, AFFINITY_BLOB));
}
