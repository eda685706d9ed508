#include "ext/verbs/receipt.h"

#include "ext/base/json.h"

void receipt_count(Task *task, Receipt *receipt, const char *table, Int64 rows, Int64 destroyed) {
  if (!rows) return;
  int i = 0;
  while (i < receipt->tally_count && !same_text(receipt->tallies[i].table, table)) {
    i++;
  }
  if (i == receipt->tally_count) {
    Tally tally = {copy_text(task, table), 0, 0};
    PUSH(task, receipt->tallies, receipt->tally_count, tally);
  }
  if (failed(task)) return;
  receipt->tallies[i].rows += rows;
  receipt->tallies[i].destroyed += destroyed;
  receipt->rows += rows;
}

void receipt_add(Task *task, Receipt *receipt, const char *name, const char *json) {
  receipt->more = format(task, "%s,\"%s\":%s", receipt->more ? receipt->more : "", name, json);
}

const char *receipt_json(Task *task, const Receipt *receipt) {
  Text tables = text_new(task);
  Text destroyed = text_new(task);
  for (int i = 0; i < receipt->tally_count; i++) {
    const Tally *tally = &receipt->tallies[i];
    const char *name = json_quoted(task, tally->table);
    text_join(&tables, ",", "%s:%lld", name, tally->rows);
    if (tally->destroyed) text_join(&destroyed, ",", "%s:%lld", name, tally->destroyed);
  }
  return format(task,
                "{\"id\":%s,\"op\":\"%s\",\"matched\":%lld,\"rows\":%lld,\"tables\":{%s},"
                "\"destroyed\":{%s}%s}",
                receipt->id ? format(task, "%lld", receipt->id) : "null", receipt->op,
                receipt->matched, receipt->rows, text_of(&tables), text_of(&destroyed),
                receipt->more ? receipt->more : "");
}
