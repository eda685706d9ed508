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

void receipt_note_change(Task *task, Receipt *receipt, Deviation deviation) {
  for (int i = 0; i < receipt->change_count; i++) {
    Deviation *known = &receipt->changes[i];
    if (!same_text(known->table, deviation.table) ||
        (known->column != deviation.column && !same_text(known->column, deviation.column)))
      continue;
    known->rows += deviation.rows;
    return;
  }
  deviation = (Deviation){copy_text(task, deviation.table), copy_text(task, deviation.column),
                          deviation.rows};
  PUSH(task, receipt->changes, receipt->change_count, deviation);
}

void receipt_merge(Task *task, Receipt *receipt, const Receipt *part) {
  receipt->matched += part->matched;
  receipt->waiting += part->waiting;
  receipt->skipped += part->skipped;
  for (int i = 0; i < part->tally_count; i++) {
    receipt_count(task, receipt, part->tallies[i].table, part->tallies[i].rows,
                  part->tallies[i].destroyed);
  }
  for (int i = 0; i < part->change_count; i++) {
    receipt_note_change(task, receipt, part->changes[i]);
  }
}

static const char *optional_members(Task *task, const Receipt *receipt) {
  Text members = text_new(task);
  if (receipt->renumbered)
    text_add(&members, ",\"waiting\":%lld,\"renumbered\":[%s]", receipt->waiting,
             receipt->renumbered);
  if (receipt->returned) text_add(&members, ",\"returned\":[%s]", receipt->returned);
  Text changes = text_new(task);
  for (int i = 0; i < receipt->change_count; i++) {
    const Deviation *change = &receipt->changes[i];
    text_join(&changes, ",", "{\"table\":%s,\"column\":%s,\"rows\":%lld}",
              json_quoted(task, change->table),
              change->column ? json_quoted(task, change->column) : "null", change->rows);
  }
  if (changes.length || receipt->lists_changes)
    text_add(&members, ",\"changed\":[%s]", text_of(&changes));
  if (receipt->more) text_add(&members, "%s", receipt->more);
  return text_of(&members);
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
                optional_members(task, receipt));
}
