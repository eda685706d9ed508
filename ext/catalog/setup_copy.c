#include "ext/catalog/setup_copy.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"
#include "ext/catalog/record.h"
#include "ext/catalog/relations.h"

/* Every file pays for the copy each time it is opened, so the usual values are written as true. */
#define USUAL_STAMP                                                                                \
  "{\"column\":\"deleted_at\",\"format\":\"iso\",\"digits\":3,\"suffix\":\"Z\",\"live\":null,\"others\":[]}"

const char copied_tables[] =
    "SELECT json_extract(value, '$.id'), json_extract(value, '$.name'), json_extract(value, '$.options'),"
    " iif(json_extract(value, '$.stamp') = 1, '" USUAL_STAMP
    "', json_extract(value, '$.stamp')),"
    " json_extract(value, '$.trash'), json_extract(value, '$.columns'), json_extract(value, '$.key'), NULL FROM json_each(?1)";

/* `is_short` writes the usual trash table as true, which copy_read expands. */
static const char *members_of(Task *task, const Catalog *catalog, const Table *table,
                              bool is_short) {
  TableRecord record = record_of(task, table);
  Text members = text_new(task);
  if (record.options) text_add(&members, "\"options\":%s", record.options);
  if (record.stamp)
    text_join(&members, ",", "\"stamp\":%s",
              same_text(record.stamp, USUAL_STAMP) ? "true" : record.stamp);
  if (record.trash)
    text_join(&members, ",", "\"trash\":%s",
              is_short && name_is_internal(record.trash) ? "true"
                                                         : json_quoted(task, record.trash));
  Text relations = text_new(task);
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    if (relation->involved)
      text_join(&relations, ",", "\"%d\":%s", relation->id,
                relation_definition(task, relation, true));
  }
  if (relations.length) text_join(&members, ",", "\"relations\":{%s}", text_of(&relations));
  if (!same_text(catalog->defaults_json, "{}"))
    text_join(&members, ",", "\"defaults\":%s", catalog->defaults_json);
  return text_of(&members);
}

const char *copy_of_table(Task *task, const Catalog *catalog, const Table *table) {
  return format(task, "%d, '{%q}'", FORMAT_VERSION, members_of(task, catalog, table, true));
}

const char *copy_of_all(Task *task, const Catalog *catalog) {
  Text parts = text_new(task);
  for (int i = 0; i < catalog->present_count; i++) {
    const Table *table = catalog->tables.items[i];
    if (!table->involved) continue;
    TableRecord record = record_of(task, table);
    const char *members = members_of(task, catalog, table, false);
    text_join(&parts, ",", "{\"id\":%d,\"name\":%s,\"columns\":%s,\"key\":%s%s%s}", table->id,
              json_quoted(task, table->name), record.columns, record.key, *members ? "," : "",
              members);
  }
  return format(task, "%d, %Q", FORMAT_VERSION, text_of(&parts));
}

/* They are its quoted names, but for its own and its table's. */
Names names_in_trigger(Task *task, const char *sql) {
  Names names = {0};
  Token previous = token_at(sql);
  for (Token token = previous; token_kind(token) != TOKEN_END; token = token_next(token)) {
    if (token_kind(token) == TOKEN_QUOTED && !token_is(previous, "TRIGGER") &&
        !token_is(previous, "ON")) {
      names_add(task, &names, token_name(task, token));
    }
    previous = token;
  }
  return names;
}

/* The trigger's JSON, or NULL if it has none. */
static const char *selected_json(Task *task, const SchemaEntry *trigger, SetupCopy *copy) {
  Token number =
      token_next(token_seek(token_at(trigger && trigger->sql ? trigger->sql : ""), "SELECT"));
  Token json = token_next(token_next(number));
  if (token_kind(json) != TOKEN_STRING) return NULL;
  if (number_at(number.start) > copy->format) copy->format = number_at(number.start);
  return token_name(task, json);
}

/* A name trigger lists the columns as they are called now. If its trash table lacks one, that was
 * renamed since, and only the trash has the old names. */
static Names copied_columns(Task *task, const Schema *schema, const SchemaEntry *trigger,
                            const char *trash_name) {
  Names columns = names_in_trigger(task, trigger->sql);
  const SchemaEntry *trash = trash_name ? schema_find(schema, trash_name) : NULL;
  Names old = trash && trash->sql
                  ? names_in_trigger(task, token_seek(token_at(trash->sql), "(").start)
                  : columns;
  for (int i = 0; i < columns.count; i++) {
    if (names_find(old, columns.items[i]) >= 0) continue;
    Names kept = {0};
    for (int j = 0; j < old.count; j++) {
      if (!has_prefix(old.items[j], "_ts_")) names_add(task, &kept, old.items[j]);
    }
    return kept;
  }
  return columns;
}

SetupCopy copy_read(Task *task, const Schema *schema) {
  static const char prefix[] = "_tombstone_names_";
  SetupCopy copy = {0};
  Text parts = text_new(task);
  const char *all =
      selected_json(task, schema_find_trigger(schema, "_tombstone_" WHOLE_COPY), &copy);
  if (all) text_add(&parts, "%s", all);
  for (int i = 0; i < schema->count; i++) {
    const SchemaEntry *entry = &schema->entries[i];
    const char *json = has_prefix(entry->name, prefix) ? selected_json(task, entry, &copy) : NULL;
    if (!json) continue;
    int id = number_at(entry->name + sizeof prefix - 1);
    const char *trash = query_text(
        task,
        "SELECT iif(t = 1, '_tombstone_trash_' || ?2, t) FROM (SELECT json_extract(?1, '$.trash') AS t)",
        VALUES(text_value(json), int_value(id)));
    text_join(
        &parts, ",", "%s",
        query_text(
            task,
            "SELECT json_set(?1, '$.id', ?2, '$.name', ?3, '$.columns', json(?4), '$.trash', ?5)",
            VALUES(text_value(json), int_value(id), text_value(entry->table),
                   text_value(json_of_names(task, copied_columns(task, schema, entry, trash))),
                   text_value(trash))));
  }
  copy.parts = format(task, "[%s]", text_of(&parts));
  return copy;
}
