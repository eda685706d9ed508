/* Compares a receipt with the model's. Both become a sorted list of facts such as "rows 3". */
#include "test/model/model/compare.h"

#include <string.h>

/* A count of zero may be left out. */
static const char FACTS[] =
    "SELECT key || ' ' || value FROM json_each(?1)"
    " WHERE key IN ('id', 'matched', 'rows', 'waiting', 'skipped') AND value"
    " UNION ALL SELECT 'tables ' || key || ' ' || value FROM json_each(?1, '$.tables')"
    " UNION ALL SELECT 'destroyed ' || key || ' ' || value FROM json_each(?1, '$.destroyed')"
    " UNION ALL SELECT 'renumbered ' || (value ->> 'table') || ' ' || (value ->> 'from')"
    " || iif(?1 ->> 'id', ' to ' || (value ->> 'to'), '') FROM json_each(?1, '$.renumbered')";

static void add_count(TextList *facts, char *name, int count) {
  if (count) text_list_take(facts, text_format("%s %d", name, count));
  sqlite3_free(name);
}

static void add_renumbered(TextList *facts, const Outcome *outcome, int tag) {
  const Row *row = &outcome->world->rows[tag];
  const SeenRow *before = &outcome->before->rows[tag];
  const SeenRow *after = &outcome->after->rows[tag];
  /* The model knows no rowids. Where they serve as keys, the receipt must tell what changed. */
  bool new_rowid =
      before->state == ROW_TRASHED && after->state != ROW_GONE && before->rowid != after->rowid;
  int from = new_rowid ? before->rowid : outcome->prediction->renumbered_from[tag];
  if (from == 0) return;
  char *fact = text_format("renumbered t%d %d", row->table, from);
  if (!outcome->operation->dry_run)
    fact = text_format("%z to %d", fact, new_rowid ? after->rowid : row->key);
  text_list_take(facts, fact);
}

static void list_expected(TextList *facts, const Outcome *outcome) {
  const Counts *counts = &outcome->prediction->counts;
  int rows = 0;
  for (int table = 0; table < MAX_TABLES; table++) {
    rows += counts->tables[table];
    add_count(facts, text_format("tables t%d", table), counts->tables[table]);
    add_count(facts, text_format("destroyed t%d", table), counts->destroyed[table]);
  }
  int log_id = outcome->after->last_log_id;
  add_count(facts, text_format("id"), log_id == outcome->before->last_log_id ? 0 : log_id);
  add_count(facts, text_format("rows"), rows);
  add_count(facts, text_format("matched"), counts->matched);
  add_count(facts, text_format("waiting"), counts->waiting);
  add_count(facts, text_format("skipped"), counts->skipped);
  for (int tag = 0; tag < outcome->world->row_count; tag++)
    add_renumbered(facts, outcome, tag);
}

/* An undo names no rows to match, and a dry run shows no new rowids to compare with. */
static bool is_predictable(const Outcome *outcome, const char *fact) {
  if (verb_undoes(outcome->operation->verb) && sqlite3_strglob("matched *", fact) == 0)
    return false;
  if (!outcome->operation->dry_run || sqlite3_strglob("renumbered t[0-5] *", fact) != 0)
    return true;
  return outcome->world->schema->tables[fact[strlen("renumbered t")] - '0'].key < KEY_UNIQUE;
}

static void list_actual(TextList *facts, Product *product, const Outcome *outcome,
                        const char *receipt) {
  sqlite3_stmt *query = product_query(product, WITHOUT_EXTENSION, text_format("%s", FACTS));
  if (query && sqlite3_bind_text(query, 1, receipt, -1, SQLITE_STATIC) != SQLITE_OK)
    product_fail(product, text_format("cannot bind the receipt"));
  while (product_next(product, query)) {
    const char *fact = (const char *)sqlite3_column_text(query, 0);
    if (fact && is_predictable(outcome, fact)) text_list_take(facts, text_format("%s", fact));
  }
}

static char *join(const TextList *facts) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  for (size_t i = 0; i < facts->count; i++)
    sqlite3_str_appendf(text, "%s%s", i ? ", " : "", facts->items[i]);
  return text_finish(text);
}

void compare_receipt(Product *product, const Outcome *outcome, const char *receipt) {
  TextList expected = {0};
  TextList actual = {0};
  list_expected(&expected, outcome);
  list_actual(&actual, product, outcome, receipt);
  text_list_sort(&expected);
  text_list_sort(&actual);
  if (!text_list_equal(&expected, &actual))
    product_fail(product, text_format("the receipt should say (%z): %s", join(&expected), receipt));
  text_list_clear(&expected);
  text_list_clear(&actual);
}
