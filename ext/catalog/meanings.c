#include "ext/catalog/meanings.h"

#include "ext/base/query.h"
#include "ext/base/sql.h"
#include "ext/base/tokens.h"

/* A list of them ends with an empty one. */
typedef char Stem[12];

static const Stem status_stems[] = {"status", "state", "stage", "phase", ""};

static const Stem deleted_stems[] = {
    "delet",   "remov",    "trash",    "archiv",    "discard", "destroy", "gone",    "eras",
    "purg",    "tombston", "hidden",   "disabl",    "inactiv", "deactiv", "invisib", "invalid",
    "retire",  "obsolet",  "expir",    "cancel",    "revok",   "withdr",  "void",    "dead",
    "delflag", "isdel",    "terminat", "unpublish", "until",   "recycl",  "banned",  ""};

static const Stem live_stems[] = {
    "activ", "enabl",  "visib",   "live",    "valid", "publi", "current", "avail",  "exist",
    "verif", "approv", "confirm", "present", "keep",  "kept",  "show",    "listed", "in_use",
    "inuse", "open",   "online",  "usable",  "aktiv", "actif", "attiv",   ""};

/* Where the first of the stems is in the name, or NULL. */
static const char *find_stem(const char *name, const Stem *stems) {
  for (; *name; name++) {
    for (int i = 0; *stems[i]; i++) {
      if (has_prefix(name, stems[i])) return name;
    }
  }
  return NULL;
}

static bool is_word_edge(const char *name, const char *at) {
  return at == name || !is_letter(at[-1]) || !is_letter(*at) || (at[-1] >= 'a' && *at < 'a');
}

static const char *find_word(const char *name, const char *word) {
  for (const char *at = name; *at; at++) {
    if (has_prefix(at, word) && is_word_edge(name, at) && is_word_edge(name, at + strlen(word)))
      return at;
  }
  return NULL;
}

/* As in not_deleted, isNotDeleted and undeleted. */
static bool is_negated(const char *name, const char *stem) {
  static const Stem negations[] = {"not", "non", "un", "no", "never"};
  while (stem > name && !is_letter(stem[-1])) {
    stem--;
  }
  for (int i = 0; i < COUNT_OF(negations); i++) {
    size_t length = strlen(negations[i]);
    if ((size_t)(stem - name) >= length && has_prefix(stem - length, negations[i])) return true;
  }
  return false;
}

Meaning meaning_of(const char *name) {
  if (find_stem(name, status_stems)) return MEANS_STATUS;
  const char *deleted = find_stem(name, deleted_stems);
  if (!deleted) deleted = find_word(name, "del");
  if (deleted) return is_negated(name, deleted) ? MEANS_LIVE : MEANS_DELETED;
  /* valid_to is the end of a life. */
  bool ends = find_word(name, "to") || find_word(name, "till") || find_word(name, "end");
  return find_stem(name, live_stems) && !ends ? MEANS_LIVE : MEANS_UNKNOWN;
}

bool value_looks(Task *task, Value value, const char *condition) {
  return query_int(task, format(task, "SELECT %s FROM (SELECT ?1 AS v)", condition), VALUES(value));
}

const char *values_of(Task *task, const Shape *shape, const Column *column) {
  return format(task, "(SELECT +\"%w\" COLLATE BINARY AS v FROM main.\"%w\")", column->name,
                shape->name);
}

Value commonest_value(Task *task, const Shape *shape, const Column *column, const char *condition) {
  return query_value(task,
                     format(task, "SELECT v FROM %s WHERE %s GROUP BY v ORDER BY count(*) DESC, v",
                            values_of(task, shape, column), condition),
                     NO_VALUES);
}

Value constant_default(Task *task, const Column *column) {
  if (!column->default_sql) return (Value){0};
  /* Anything with a name in it would run with the caller's rights, not the schema's. */
  for (Token token = token_at(column->default_sql); token_kind(token) != TOKEN_END;
       token = token_next(token)) {
    bool is_name = token_kind(token) == TOKEN_QUOTED ||
                   (token_kind(token) == TOKEN_WORD && !is_digit(*token.start) &&
                    !token_is(token, "TRUE") && !token_is(token, "FALSE"));
    if (is_name) return (Value){0};
  }
  return query_value(
      task, format(task, "SELECT %s", sql_as_stored(task, column->default_sql, column->affinity)),
      NO_VALUES);
}

const char *stamp_may_mean_live(Task *task, const Stamp *stamp, const char *value) {
  if (stamp->lists_deleted) return "0";
  /* The first test settles nearly every real stamp at a fraction of the cost. */
  return format(task,
                "CASE WHEN +%s BETWEEN '2' AND '9' OR +%s BETWEEN 1 AND 1e19 OR %s = %s THEN 0"
                " ELSE (SELECT " LOOKS_LIVE " FROM (SELECT +%s AS v)) END",
                value, value, value, stamp->mark_literal, value);
}

bool null_alone_is_live(Json options) {
  return option_find(options, "live") && !option_given(options, "live");
}

bool flag_may_be_inverted(const Stamp *stamp, Json options) {
  return stamp->format == FORMAT_FLAG && !stamp->lists_deleted && !option_find(options, "live") &&
         meaning_of(stamp->column->name) == MEANS_LIVE;
}

bool status_may_be_misread(Task *task, const Shape *shape, const Stamp *stamp) {
  if (stamp->format != FORMAT_FLAG || stamp->lists_deleted) return false;
  if (meaning_of(stamp->column->name) != MEANS_STATUS &&
      value_looks(task, stamp->live, "v IS NULL OR " LOOKS_UNSET))
    return false;
  const char *name = sql_name(task, stamp->column->name);
  return query_int(
      task,
      format(task,
             "SELECT count(*) > 1 FROM (SELECT DISTINCT %s FROM main.\"%w\" WHERE %s LIMIT 2)",
             name, shape->name, stamp_is_deleted(task, stamp, name)),
      NO_VALUES);
}
