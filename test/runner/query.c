/* The `query TYPES [SORT] [LABEL]` and `hash-threshold N` records. */
#include "test/runner/commands.h"
#include "test/runner/result.h"

#include <stdlib.h>
#include <string.h>

void command_hash_threshold(Run *run) {
  const char *number = take_word(&run->record.arguments);
  char *end = NULL;
  run->hash_threshold = strtoul(number, &end, 10);
  if (end == number || *end) run_fail(run, "usage: hash-threshold N");
}

/* Returns the hash that the first query with this label gave. That may be this one. */
static const char *hash_of_label(Run *run, const char *label, const char *hash) {
  for (size_t i = run->labels.count; i-- > 0;) {
    if (text_equal(run->labels.items[i], label)) return run->label_hashes.items[i];
  }
  text_list_take(&run->labels, text_format("%s", label));
  text_list_take(&run->label_hashes, text_format("%s", hash));
  return hash;
}

static bool is_hash(const TextList *lines) {
  return lines->count == 1 && sqlite3_strglob("[0-9]* values hashing to *", lines->items[0]) == 0;
}

/* Any of the three spellings will do, since public files hash without setting a threshold. */
static void judge(Run *run, const Result *result, const char *label) {
  const TextList *expected = &run->record.expected;
  char *hash = result_hash(result);
  const TextList hashed = {&hash, 1};
  TextList rows = result_rows(result);
  const char *label_hash = *label ? hash_of_label(run, label, hash) : hash;

  if (!text_list_equal(expected, &result->values) && !text_list_equal(expected, &rows) &&
      !text_list_equal(expected, &hashed)) {
    bool is_long = run->hash_threshold > 0 && result->values.count > run->hash_threshold;
    bool has_rows = expected->count == 0 || strchr(expected->items[0], '|');
    const TextList *listed = has_rows ? &rows : &result->values;
    run_fail_rows(run, "wrong result", expected, is_hash(expected) || is_long ? &hashed : listed);
  } else if (!text_equal(label_hash, hash)) {
    run_fail(run, "expected: %s, as the first query labelled %s\n  actual: %s", label_hash, label,
             hash);
  } else {
    run_pass(run);
  }
  text_list_clear(&rows);
  sqlite3_free(hash);
}

void command_query(Run *run) {
  const char *types = take_word(&run->record.arguments);
  const char *order = take_word(&run->record.arguments);
  const char *label = take_word(&run->record.arguments);
  bool rowsort = text_equal(order, "rowsort");
  bool valuesort = text_equal(order, "valuesort");
  bool nosort = !*order || text_equal(order, "nosort");
  if (!*types || types[strspn(types, "IRT")] || !(rowsort || valuesort || nosort)) {
    run_fail(run, "usage: query TYPES [nosort|rowsort|valuesort [LABEL]], with types I, R and T");
    return;
  }
  sqlite3 *db = run_arguments_end(run) ? current_database(run) : NULL;
  if (!db) return;

  Result result = {.types = types,
                   .ascii_only = run->settings->corpus,
                   .skips_tombstones = run->settings->hide_deleted};
  char *error = run->settings->corpus ? corpus_before_query(&run->corpus, db) : NULL;
  if (!error) error = result_fetch(&result, db, run->record.sql);
  if (error) {
    run_fail(run, "%s", error);
  } else {
    if (rowsort) result_sort_rows(&result);
    if (valuesort) text_list_sort(&result.values);
    judge(run, &result, label);
  }
  sqlite3_free(error);
  text_list_clear(&result.values);
}
