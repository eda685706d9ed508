/* Working out how an existing tombstone column is used. */
#include "ext/catalog/stamp.h"

#include "ext/base/query.h"
#include "ext/base/sql.h"
#include "ext/base/tokens.h"

/* Whether `v` is a value that some ORM gives to live rows. */
#define LOOKS_LIVE                                                                                 \
  "(v IN (0, '0', '') OR lower(v) IN ('f', 'false', 'n', 'no') OR v GLOB '0001-01-01*'"            \
  " OR v GLOB '0000-00-00*' OR v GLOB '1970-01-01?00:00:00*' OR v GLOB '9999-12-31*')"
#define LOOKS_SET "lower(v) IN ('t', 'true', 'y', 'yes')"

enum { MOST_LIVE_VALUES = 8, MOST_DIGITS = 9 };

/* A column's values, as `v`, without its affinity. */
static const char *values_of(Task *task, const Shape *shape, const Column *column) {
  return format(task, "(SELECT +\"%w\" COLLATE BINARY AS v FROM main.\"%w\")", column->name,
                shape->name);
}

static void add_live(Task *task, Stamp *stamp, Value value) {
  const char *literal = sql_literal(task, value, stamp->column->affinity);
  for (int i = 0; i < stamp->other_count; i++) {
    if (same_text(literal, sql_literal(task, stamp->others[i], stamp->column->affinity))) return;
  }
  if (value.type) PUSH(task, stamp->others, stamp->other_count, value);
}

/* The column's default, if it is a plain literal that looks live. It is read, not run. */
static Value live_default(Task *task, const Column *column) {
  if (!column->default_sql) return (Value){0};
  Token token = token_next(token_at(column->default_sql));
  if (!token_is(token_next(token), ")")) return (Value){0};
  if (token_is(token, "0") || token_is(token, "FALSE")) return int_value(0);
  if (token.kind != TOKEN_STRING) return (Value){0};
  return query_value(task, "SELECT v FROM (SELECT ?1 AS v) WHERE " LOOKS_LIVE,
                     VALUES(text_value(token_name(task, token))));
}

static void detect_live(Task *task, const Shape *shape, Stamp *stamp) {
  stamp->live = live_default(task, stamp->column);
  add_live(task, stamp, stamp->live);
  bool chosen = stamp->live.type != 0;
  const char *sql = format(task,
                           "SELECT v FROM %s WHERE v IS NULL OR %s GROUP BY v"
                           " ORDER BY count(*) DESC, v LIMIT %d",
                           values_of(task, shape, stamp->column), LOOKS_LIVE, MOST_LIVE_VALUES);
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q); chosen = true) {
    Value value = column_value(&q, 0);
    if (!chosen) stamp->live = value;
    add_live(task, stamp, value);
  }
}

static void set_default_spelling(Stamp *stamp, Format spelling) {
  stamp->format = spelling;
  stamp->digits = 3;
  stamp->suffix = spelling == FORMAT_ISO ? "Z" : "";
}

/* Copies the fraction and the style of offset from a stamp such as 2026-01-31 09:30:00.922 +01:00.
 */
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
  if (*tail == '+' || *tail == '-') stamp->suffix = spaced ? " +00:00" : "+00:00";
}

static void ambiguous(Task *task, const Shape *shape, const Stamp *stamp, const char *why) {
  task_fail(task, SQLITE_ERROR,
            "cannot tell the format of %s.%s: %s; set the option \"format\" to \"iso\", \"sql\", "
            "\"unix\", \"unix_ms\", \"julian\" or \"flag\"",
            shape->name, stamp->column->name, why);
}

static void format_from_declaration(Task *task, const Shape *shape, Stamp *stamp) {
  const Column *column = stamp->column;
  if (text_contains(column->type, "BOOL") || text_contains(column->type, "TINYINT") ||
      same_name(column->type, "BIT") || has_prefix(column->name, "is_")) {
    set_default_spelling(stamp, FORMAT_FLAG);
  } else if (text_contains(column->type, "DATE") || text_contains(column->type, "TIME")) {
    set_default_spelling(stamp, FORMAT_SQL);
  } else if (column->affinity < AFFINITY_NUMERIC) {
    set_default_spelling(stamp, FORMAT_ISO);
  } else {
    ambiguous(task, shape, stamp, format(task, "it is %s, and holds no stamp yet", column->type));
  }
}

/* "Y" for "N", "true" for "false" and so on; or NULL. */
static const char *opposite_word(Task *task, Value live) {
  return query_text(
      task,
      "SELECT CASE ?1 WHEN lower(?1) THEN word WHEN upper(?1) THEN upper(word)"
      " ELSE upper(substr(word, 1, 1)) || substr(word, 2) END FROM (SELECT CASE lower(?1)"
      " WHEN 'f' THEN 't' WHEN 'false' THEN 'true' WHEN 'n' THEN 'y' WHEN 'no' THEN 'yes'"
      " WHEN 't' THEN 'f' WHEN 'true' THEN 'false' WHEN 'y' THEN 'n' WHEN 'yes' THEN 'no'"
      " END AS word)",
      VALUES(live));
}

/* The word that a flag is set to, or NULL for the number 1. */
static const char *detect_word(Task *task, const Shape *shape, const Stamp *stamp) {
  /* A word such as "N" can mean deleted only where its opposite means live. */
  const char *sql =
      format(task,
             "SELECT v FROM %s WHERE (v IN (1, '1') OR v GLOB '[A-Za-z]*') AND %s"
             " AND (NOT " LOOKS_LIVE " OR (SELECT " LOOKS_SET
             " FROM (SELECT ?1 AS v)))"
             " GROUP BY v ORDER BY count(*) DESC, v",
             values_of(task, shape, stamp->column), stamp_is_deleted(task, stamp, "v"));
  Value found = query_value(task, sql, VALUES(stamp->live));
  if (!found.type) return opposite_word(task, stamp->live);
  return found.type == SQLITE_TEXT && !is_digit(*found.bytes) ? found.bytes : NULL;
}

/* Takes the commonest spelling among the stamps; if `wanted` is a format, the commonest of those.
 */
static void detect_format(Task *task, const Shape *shape, Stamp *stamp, int wanted) {
  set_default_spelling(stamp, wanted < 0 ? FORMAT_ISO : (Format)wanted);
  const char *sql =
      format(task,
             "SELECT CASE WHEN v IN (1, '1') OR " LOOKS_SET
             " THEN %d WHEN %s IS NULL THEN -1"
             " WHEN substr(v, 11, 1) = 'T' THEN %d WHEN instr(v, '-') THEN %d"
             " WHEN v + 0 >= 1e11 THEN %d WHEN v + 0 >= 1e7 THEN %d ELSE %d END, max(v)"
             " FROM %s WHERE %s GROUP BY 1, CASE WHEN instr(v, '-') THEN length(v) END"
             " ORDER BY count(*) DESC, 2 DESC",
             FORMAT_FLAG, stamp_to_time(task, stamp, "v"), FORMAT_ISO, FORMAT_SQL, FORMAT_UNIX_MS,
             FORMAT_UNIX, FORMAT_JULIAN, values_of(task, shape, stamp->column),
             stamp_is_deleted(task, stamp, "v"));
  bool found = false;
  bool flags = false;
  const char *unreadable = NULL;
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q);) {
    int spelling = (int)column_int(&q, 0);
    if (spelling < 0) unreadable = column_text(&q, 1);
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
    ambiguous(task, shape, stamp, "it holds both times and the flag 1");
  } else if (unreadable) {
    ambiguous(task, shape, stamp, format(task, "'%.*s' is no time that we know", 60, unreadable));
  } else if (flags || opposite_word(task, stamp->live)) {
    stamp->format = FORMAT_FLAG;
  } else {
    format_from_declaration(task, shape, stamp);
  }
}

Stamp stamp_adopt(Task *task, const Shape *shape, const Column *column, Json options) {
  Stamp stamp = {.column = column};
  const JsonItem *live = option_find(options, "live");
  if (live) {
    stamp.live = live->value;
    add_live(task, &stamp, stamp.live);
  } else {
    detect_live(task, shape, &stamp);
  }
  stamp_prepare(task, &stamp);
  detect_format(task, shape, &stamp, option_choice(options, "format", format_names, -1));
  if (stamp.format == FORMAT_FLAG) {
    stamp.word = detect_word(task, shape, &stamp);
    add_live(task, &stamp, int_value(0));
    if (column->not_null && !stamp.live.type) stamp.live = int_value(0);
  }
  stamp_prepare(task, &stamp);
  if (column->not_null && !stamp.live.type) {
    task_fail(task, SQLITE_ERROR,
              "%s.%s is NOT NULL; set the option \"live\" to the value that means not deleted",
              shape->name, column->name);
  }
  const char *written = stamp_of_time(task, &stamp, "'2001-02-03T04:05:06.007Z'");
  written = format(task, "(%s)",
                   sql_with_affinity(task, format(task, "(%s)", written), column->affinity));
  if (query_int(task, format(task, "SELECT %s", stamp_is_live(task, &stamp, written)), NO_VALUES)) {
    task_fail(task, SQLITE_ERROR,
              "the option \"live\" of %s is what a deletion would write; choose another value",
              shape->name);
  }
  return stamp;
}

const char *stamp_unknown_live_query(Task *task, const Shape *shape, const Stamp *stamp) {
  const Column *column = stamp->column;
  const char *live = sql_literal(task, live_default(task, column), column->affinity);
  return format(task,
                "SELECT v FROM (SELECT %s AS v UNION ALL SELECT +\"%w\" FROM main.\"%w\" WHERE %s)"
                " WHERE %s AND %s",
                live, column->name, shape->name,
                stamp_is_deleted(task, stamp, sql_name(task, column->name)), LOOKS_LIVE,
                stamp_is_deleted(task, stamp, "v"));
}

Value stamp_unknown_live(Task *task, const Shape *shape, const Stamp *stamp) {
  return query_value(task, stamp_unknown_live_query(task, shape, stamp), NO_VALUES);
}

bool stamp_is_outdated(Task *task, const Shape *shape, const Stamp *stamp) {
  return (stamp->column->not_null && !stamp->live.type) ||
         stamp_unknown_live(task, shape, stamp).type;
}

const char *stamp_definition(Task *task, Json options) {
  static const char *const types[] = {"TEXT", "TEXT", "INTEGER", "INTEGER", "REAL", "INTEGER"};
  const char *type = types[option_choice(options, "format", format_names, FORMAT_ISO)];
  Value live = option_value(options, "live");
  if (!live.type) return type;
  return format(task, "%s DEFAULT %s", type, sql_literal(task, live, AFFINITY_BLOB));
}
