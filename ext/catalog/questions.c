#include "ext/catalog/questions.h"

#include "ext/base/query.h"
#include "ext/base/sql.h"

enum { MOST_CANDIDATES = 32 };

const char *options_to_paste(Task *task, const Column *column, const char *name, Value value) {
  const char *json = value.type == SQLITE_BLOB ? "null" : json_of_value(task, value);
  return format(task, "{\"column\": %s, \"%s\": %s}",
                json_quoted(task, quoted_part(task, column->name)), name, quoted_part(task, json));
}

/* The likeliest value for the option `deleted`: a word that says so, what is unset in a column such
 * as is_active, or else the rarest number. */
static Value likely_deleted(Task *task, const Shape *shape, const Column *column) {
  if (meaning_of(column->name) == MEANS_LIVE) {
    Value unset = commonest_value(task, shape, column, "v < x'' AND " LOOKS_FALSE);
    return unset.type ? unset : int_value(0);
  }
  Value word = {0}, number = {0};
  const char *sql = format(
      task, "SELECT v, %s FROM %s WHERE v < x'' GROUP BY v ORDER BY count(*) DESC, v LIMIT %d",
      sql_is_number(task, "v"), values_of(task, shape, column), MOST_CANDIDATES);
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q);) {
    Value value = column_value(&q, 0);
    if (column_int(&q, 1)) {
      number = value;
    } else if (value.type == SQLITE_TEXT && meaning_of(value.bytes) == MEANS_DELETED) {
      word = value;
      if (text_contains(value.bytes, "delet")) query_close(&q);
    }
  }
  return word.type ? word : number.type ? number : text_value("deleted");
}

void ask_for_deleted(Task *task, const Shape *shape, const Column *column, const char *why) {
  task_fail(task, SQLITE_ERROR,
            "cannot tell which value of %s.%s means deleted: %S; name it with the option "
            "\"deleted\", as in %S if that is the one",
            shape->name, column->name, why,
            options_to_paste(task, column, "deleted", likely_deleted(task, shape, column)));
}

const char *safe_format(Task *task, const Shape *shape, const Column *column, Value live) {
  const char *other =
      format(task, "NOT " LOOKS_LIVE " AND v IS NOT %s", sql_literal(task, live, column->affinity));
  bool is_numeric = column->affinity >= AFFINITY_NUMERIC;
  return is_numeric && !commonest_value(task, shape, column, other).type ? "unix" : "iso";
}

void ask_for_format(Task *task, const Shape *shape, const Column *column, const char *why) {
  Text formats = text_new(task);
  for (int i = 0; format_names[i]; i++) {
    text_join(&formats, ", ", "%s", format_names[i]);
  }
  task_fail(task, SQLITE_ERROR,
            "cannot tell the format of %s.%s: %S; set the option \"format\" to one of %s, as in %S;"
            " or for a status, the option \"deleted\", as in %S",
            shape->name, column->name, why, text_of(&formats),
            options_to_paste(task, column, "format",
                             text_value(safe_format(task, shape, column, (Value){0}))),
            options_to_paste(task, column, "deleted", likely_deleted(task, shape, column)));
}
