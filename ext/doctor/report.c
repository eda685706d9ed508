#include "ext/doctor/report.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"

void report(Findings *findings, Task *task, Finding finding) {
  finding.table = copy_text(task, finding.table);
  PUSH(task, findings->items, findings->count, finding);
}

const char *enable_call(Task *task, const Table *table, const char *options) {
  return format(task, "SELECT tombstone_enable(%Q, %Q);", table->name, options);
}

Int64 count_rows(Task *task, const char *rows) {
  return query_int(task, format(task, "SELECT count(*) FROM %s", rows), NO_VALUES);
}

bool reads_table(Task *task, const char *sql, const char *name) {
  bool in_from = false;
  Token previous = token_at(sql);
  for (Token token = previous; token_kind(token) != TOKEN_END;
       previous = token, token = token_next(token)) {
    if (token_is(token, "FROM") || token_is(token, "JOIN")) in_from = true;
    if (token_is(token, "SELECT") || token_is(token, "WHERE") || token_is(token, "BY"))
      in_from = false;
    bool placed = token_is(previous, "FROM") || token_is(previous, "JOIN") ||
                  (in_from && (token_is(previous, ",") || token_is(previous, "(") ||
                               (token_is(previous, ".") && previous.start - sql > 4 &&
                                has_prefix(previous.start - 4, "main"))));
    if (placed && !token_is(token_next(token), ".") && same_name(token_name(task, token), name))
      return true;
  }
  return false;
}

bool is_hidden(Task *task, const Catalog *catalog, const char *table, Kind kind) {
  return is_name_taken(task, catalog, table, kind) ||
         query_int(task,
                   "SELECT 1 FROM temp.sqlite_master"
                   " WHERE type IN ('table', 'view') AND lower(name) = lower(?1 || ?2)",
                   VALUES(text_value(table), text_value(kind_suffixes[kind])));
}
