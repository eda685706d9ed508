/* other_tombstone: a column by which the application marks deleted rows, and which we ignore. */
#include "ext/base/query.h"
#include "ext/catalog/doubts.h"
#include "ext/doctor/families.h"
#include "ext/doctor/words.h"
#include "ext/rules/deleted.h"
#include "ext/setup/constraints/unique_live.h"

typedef enum Looks { LOOKS_ORDINARY, LOOKS_LIKE_FLAG, LOOKS_LIKE_TIME } Looks;

/* In each list, a word comes before those that it starts with. */
static Looks looks_of(Task *task, const char *name) {
  const char *rest = words_of(task, name).letters;
  bool flag = skip_word(&rest, "is was flag marked ");
  bool time = skip_word(&rest, "datetime date time when dt ");
  skip_word(&rest, "soft ");
  bool past = skip_word(&rest, "deleted removed discarded trashed ");
  if (!past && !skip_word(&rest, "deletion delete del ")) return LOOKS_ORDINARY;
  /* delete_at says when a row is to go, not that it has gone. */
  if (past) time |= skip_word(&rest, "at on when ");
  time |= skip_word(&rest, "datetime date timestamp time ts dt ");
  time |= skip_word(&rest, "utc ms ");
  flag |= skip_word(&rest, "flag flg yn ");
  if (*rest || !(past || flag || time)) return LOOKS_ORDINARY;
  return time ? LOOKS_LIKE_TIME : LOOKS_LIKE_FLAG;
}

typedef struct Suspect {
  const Column *column;
  Looks looks;
  Int64 rows; /* live ones in which it is set */
} Suspect;

static Int64 count_set(const Writer *w, const Table *table, const Column *column) {
  const char *v = sql_column(w->task, "c", column);
  return count_rows(w->task,
                    format(w->task,
                           "%s c WHERE %s AND (SELECT NOT " LOOKS_LIVE " FROM (SELECT +%s AS v))",
                           place_name(w, in_base(table)), row_is_live(w, table, "c"), v));
}

/* The members of the options with which the column can be adopted, or NULL. */
static const char *adopting_options(Task *task, const Table *table, Suspect suspect) {
  /* These describe the present column, and may mean the opposite in another. */
  if (option_find(table->options, "live") || option_given(table->options, "deleted")) return NULL;
  const char *column = format(task, "\"column\": %s", json_quoted(task, suspect.column->name));
  const char *detected = format(task, "%s%s", column,
                                option_given(table->options, "format") ? ", \"format\": null" : "");
  if (stamp_can_adopt(task, &table->shape, suspect.column, format(task, "{%s}", detected)))
    return detected;
  /* A guess at the format is harmless only while there is no stamp to misread. */
  const char *guessed = format(task, "%s, \"format\": \"%s\"", column,
                               suspect.looks == LOOKS_LIKE_FLAG ? "flag" : "unix");
  return !suspect.rows &&
                 stamp_can_adopt(task, &table->shape, suspect.column, format(task, "{%s}", guessed))
             ? guessed
             : NULL;
}

static const char *adopting_fix(Task *task, const Table *table, Suspect suspect) {
  const char *members = adopting_options(task, table, suspect);
  if (!members) return NULL;
  if (!table->unique_live || !has_live_uniques(table)) {
    return enable_call(task, table, format(task, "{%s}", members));
  }
  /* The narrowed indexes name the present column. */
  return format(task, "%s %s", enable_call(task, table, "{\"unique\": \"all\"}"),
                enable_call(task, table, format(task, "{%s, \"unique\": \"live\"}", members)));
}

static bool has_stamped_rows(const Writer *w, const Table *table) {
  for (int trash = 0; trash < place_count(table) && has_stamp(table); trash++) {
    const char *sql = format(w->task, "SELECT 1 FROM %s", deleted_rows(w, (Place){table, trash}));
    if (query_int(w->task, sql, NO_VALUES)) return true;
  }
  return false;
}

/* There is one finding for all such columns, since only one of them can be adopted. */
void doctor_other_tombstone(Findings *findings, const Writer *w, const Table *table) {
  Task *task = w->task;
  bool chosen = has_stamp(table) && option_given(table->options, "column");
  Text names = text_new(task);
  Suspect best = {0};
  for (int i = 0; i < table->shape.column_count; i++) {
    const Column *column = &table->shape.columns[i];
    if (column == table->stamp.column || column == table->reason) continue;
    Suspect suspect = {column, looks_of(task, column->name), 0};
    if (suspect.looks == LOOKS_ORDINARY || column->generated || column->key_position) continue;
    suspect.rows = count_set(w, table, column);
    /* Once the user has named a column, another matters only where the two disagree. */
    if (chosen && !suspect.rows) continue;
    text_join(&names, " and ", "%s.%s", table->name, column->name);
    if (suspect.rows > best.rows || (suspect.rows == best.rows && suspect.looks > best.looks)) {
      best = suspect;
    }
  }
  if (!best.column) return;
  bool blocked = has_stamped_rows(w, table);
  report(findings, task,
         (Finding){"warning", "other_tombstone", table->name,
                   format(task,
                          "rows that are marked as deleted in %s count as live; if that is the "
                          "tombstone, %sset the option \"column\" to \"%s\"",
                          text_of(&names), blocked ? "restore or purge the deleted rows, and " : "",
                          best.column->name),
                   blocked ? NULL : adopting_fix(task, table, best)});
}
