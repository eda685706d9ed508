/* Names the differences, and lists those that are excused. */
#include "test/model/twin/difference.h"

#include <string.h>

enum { KIND_MESSAGE_BYTES = 60 };

/* Only triggers can keep a row for a connection without the extension, so what SQLite itself does
 * differently on a table that has any is excused, and nothing else. docs/testing.md lists it.
 *
 * The first excuse is this table of common cases, whose patterns are GLOBs. The second covers rare
 * ones, mostly of REPLACE: the round runs again beside a twin whose triggers do nothing. */
static const struct {
  Aspect aspect;
  const char *statement;
  const char *twin_error;
} excuses[] = {
    /* SQLite checks the foreign keys of a one-row INSERT before it writes the row, but afterwards
     * if the table has any INSERT trigger. */
    {ASPECT_LAST_ROWID, "[IR][NE][SP]*", "FOREIGN KEY constraint failed"},
};

/* The refusals that docs/trash.md lists. One may also come before an error of SQLite's own. */
static const char *const refusals[] = {
    "tombstone: a row of * cannot refer to a deleted row of *",
    "tombstone: REPLACE would destroy a row of * with another key*",
    "tombstone: REPLACE would destroy a row of * that other rows refer to*",
    "tombstone: cannot delete * its primary key is NULL*",
    "tombstone: cannot delete from *: a row of * is restrict*"};

bool refusal_is_intended(const char *message, const Scenario *scenario) {
  if (sqlite3_strglob("tombstone: a trigger deletes from * during a DELETE on it*", message) == 0)
    return scenario->may_nest;
  if (sqlite3_strglob("tombstone: * kept some rows from changing*", message) == 0)
    return scenario->may_stop;
  for (size_t i = 0; i < COUNT_OF(refusals); i++) {
    if (sqlite3_strglob(refusals[i], message) == 0) return true;
  }
  return false;
}

static const char *const aspect_names[] = {[ASPECT_SETUP] = "cannot set up or read",
                                           [ASPECT_REFUSED] = "fails only when marked",
                                           [ASPECT_ACCEPTED] = "fails only on the twin",
                                           [ASPECT_ERROR] = "another error",
                                           [ASPECT_TRANSACTION] = "the transaction's state",
                                           [ASPECT_CONTENTS] = "the tables' contents",
                                           [ASPECT_RETURNED] = "the returned rows",
                                           [ASPECT_CHANGES] = "changes()",
                                           [ASPECT_LAST_ROWID] = "last_insert_rowid()",
                                           [ASPECT_AUDIT] = "what the user's triggers saw",
                                           [ASPECT_AUDIT_ORDER] =
                                               "the order of the user's triggers",
                                           [ASPECT_NOT_IN_TRASH] = "a lost row is not in the trash",
                                           [ASPECT_TRASHED_VALUES] = "a trashed row's values",
                                           [ASPECT_EXTRA_IN_TRASH] = "a row too many in the trash",
                                           [ASPECT_UNDO] = "rehearsal"};

bool difference_is_excused(Aspect aspect, const char *sql, const char *twin_error) {
  for (size_t i = 0; i < COUNT_OF(excuses); i++) {
    if (excuses[i].aspect == aspect && sqlite3_strglob(excuses[i].statement, sql) == 0 &&
        sqlite3_strglob(excuses[i].twin_error, twin_error) == 0) {
      return true;
    }
  }
  return false;
}

/* Leaves out what tells one case from another: numbers, and the columns that SQLite lists. */
static void append_gist(sqlite3_str *kind, const char *message) {
  const char *columns = strstr(message, " failed: ");
  size_t length = columns ? (size_t)(columns - message) : strlen(message);
  for (size_t i = 0, taken = 0; i < length && taken < KIND_MESSAGE_BYTES; i++) {
    if (strchr("-0123456789", message[i])) continue;
    sqlite3_str_appendchar(kind, 1, message[i]);
    taken++;
  }
}

void difference_note(Difference *difference, Aspect aspect, const char *sql, const char *message,
                     char *twin, char *marked) {
  if (!difference->kind) {
    sqlite3_str *kind = sqlite3_str_new(NULL);
    sqlite3_str_appendf(kind, "%.*s: %s%s", (int)strcspn(sql, " "), sql, aspect_names[aspect],
                        *message ? ": " : "");
    append_gist(kind, message);
    difference->kind = text_finish(kind);
    difference->detail = text_format("-- twin:   %s\n-- marked: %s", twin, marked);
  }
  sqlite3_free(twin);
  sqlite3_free(marked);
}

void difference_clear(Difference *difference) {
  sqlite3_free(difference->kind);
  sqlite3_free(difference->detail);
  *difference = (Difference){0};
}
