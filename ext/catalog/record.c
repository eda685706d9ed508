#include "ext/catalog/record.h"

static const char *stamp_json(Task *task, const Table *table) {
  const Stamp *stamp = &table->stamp;
  if (!table->marked || (!stamp->column && !table->reason)) return NULL;
  Text members = text_new(task);
  if (stamp->column) {
    Text listed = text_new(task);
    for (int i = 0; i < stamp->listed_count; i++) {
      text_join(&listed, ",", "%s", json_of_value(task, stamp->listed[i]));
    }
    text_add(&members,
             "\"column\":%s,\"format\":\"%s\",\"digits\":%d,\"suffix\":\"%s\",\"live\":%s,"
             "\"%s\":[%s]",
             json_quoted(task, stamp->column->name), format_names[stamp->format], stamp->digits,
             stamp->suffix, json_of_value(task, stamp->live),
             stamp->lists_deleted ? "deleted" : "others", text_of(&listed));
    if (stamp->mark.type) text_add(&members, ",\"word\":%s", json_of_value(task, stamp->mark));
    if (stamp->vouched_to) {
      text_add(&members, ",\"vouched_from\":%lld,\"vouched_to\":%lld", stamp->vouched_from,
               stamp->vouched_to);
    }
  }
  if (table->reason) {
    text_join(&members, ",", "\"reason_column\":%s", json_quoted(task, table->reason->name));
  }
  return format(task, "{%s}", text_of(&members));
}

static const Column *recorded_column(Task *task, Table *table, const char *name) {
  if (!name) return NULL;
  const Column *column = shape_column(&table->shape, table_name_now(table, name));
  if (!column) table->drift = format(task, "has lost its column %s", name);
  return column;
}

void record_read_stamp(Task *task, Table *table) {
  static const char *const suffixes[] = {"", "Z", "+00:00", " +00:00", " +0000 UTC", NULL};
  static const OptionRule rules[] = {
      {"column", JSON_TEXT, NULL},          {"format", JSON_TEXT, format_names},
      {"digits", JSON_INTEGER, NULL},       {"suffix", JSON_TEXT, suffixes},
      {"live", JSON_SCALAR, NULL},          {"others", JSON_ARRAY, NULL},
      {"deleted", JSON_ARRAY, NULL},        {"word", JSON_TEXT | JSON_NUMBER, NULL},
      {"vouched_from", JSON_INTEGER, NULL}, {"vouched_to", JSON_INTEGER, NULL},
      {"reason_column", JSON_TEXT, NULL},   END_OF_RULES};
  Json stored = options_read(task, table->record.stamp, rules);
  table->reason = recorded_column(task, table, option_text(stored, "reason_column"));
  Stamp *stamp = &table->stamp;
  *stamp = (Stamp){.column = recorded_column(task, table, option_text(stored, "column"))};
  if (!stamp->column) return;
  Int64 digits = option_int(stored, "digits", 0);
  stamp->digits = digits >= 0 && digits <= 9 ? (int)digits : 0;
  stamp->format = (Format)option_choice(stored, "format", format_names, FORMAT_ISO);
  stamp->suffix = suffixes[option_choice(stored, "suffix", suffixes, 0)];
  stamp->mark = option_value(stored, "word");
  stamp->live = option_value(stored, "live");
  stamp->vouched_from = option_int(stored, "vouched_from", 0);
  stamp->vouched_to = option_int(stored, "vouched_to", 0);
  stamp->lists_deleted = option_given(stored, "deleted");
  const char *listed = option_text(stored, stamp->lists_deleted ? "deleted" : "others");
  Json values = same_text(listed, "[]") ? (Json){0} : json_read(task, listed, JSON_ARRAY, "others");
  for (int i = 0; i < values.count; i++) {
    PUSH(task, stamp->listed, stamp->listed_count, values.items[i].value);
  }
  stamp_prepare(task, stamp);
}

TableRecord record_of(Task *task, const Table *table) {
  if (table->missing) {
    TableRecord record = table->record;
    record.state = "dropped";
    return record;
  }
  return (TableRecord){.name = table->name,
                       .options = table->marked ? table->options_json : NULL,
                       .stamp = stamp_json(task, table),
                       .trash = table->trash,
                       .columns = json_of_names(task, table_tracked_names(task, table)),
                       .key = json_of_names(task, table_key_names(task, table))};
}
