/* The SQL of each operation, by each route. */
#include "test/model/model/perform.h"

#include "test/model/model/spelling.h"

static char *spell_link(const Schema *schema, int slot, const Link *link) {
  char *values = spell_values(spell_slot_kind(schema, slot), link->key);
  if (!schema->relations[slot].polymorphic) return values;
  if (link->relation == NONE) return text_format("%z, <<'other'>>", values);
  return text_format("%z, <<'t%d'>>", values, schema->relations[link->relation].parent);
}

static char *spell_link_columns(const Schema *schema, int slot) {
  char *columns = spell_columns(schema, spell_slot_kind(schema, slot), slot);
  return schema->relations[slot].polymorphic ? text_format("%z, kind%d", columns, slot) : columns;
}

static char *written_table(const Operation *operation) {
  return text_format("t%d%s", operation->table, operation->route == ROUTE_VIRTUAL ? "_live" : "");
}

static char *insert(const World *world, const Operation *operation) {
  const Schema *schema = world->schema;
  const Row *row = &operation->values;
  KeyKind key = schema->tables[row->table].key;
  char *tag = text_format("<<%d>>", world->row_count);
  char *columns = text_format("tag, payload, slug, %z", spell_columns(schema, key, NONE));
  char *values = text_format("%s, %z, %z, %z", tag, spell_payload(tag),
                             spell_values(KEY_INTEGER, row->slug), spell_values(key, row->key));
  sqlite3_free(tag);
  for (int slot = 0; slot < schema->relation_count; slot++) {
    if (!schema_has_slot(schema, row->table, slot) || schema->relations[slot].shares_key) continue;
    columns = text_format("%z, %z", columns, spell_link_columns(schema, slot));
    values = text_format("%z, %z", values, spell_link(schema, slot, &row->links[slot]));
  }
  return text_format("INSERT INTO %z(%z) VALUES (%z)", written_table(operation), columns, values);
}

static char *reassign(const Schema *schema, const Operation *operation) {
  int slot = operation->slot;
  KeyKind key = schema->tables[operation->table].key;
  char *columns =
      slot == NONE ? spell_columns(schema, key, NONE) : spell_link_columns(schema, slot);
  char *values = slot == NONE ? spell_values(key, operation->values.key)
                              : spell_link(schema, slot, &operation->values.links[slot]);
  return text_format("UPDATE %z SET (%z) = (%z) WHERE tag = <<%d>>", written_table(operation),
                     columns, values, operation->rows[0]);
}

static char *where_named(const Operation *operation) {
  if (operation->row_count == 1) return text_format("WHERE tag = <<%d>>", operation->rows[0]);
  sqlite3_str *tags = sqlite3_str_new(NULL);
  for (int i = 0; i < operation->row_count; i++)
    sqlite3_str_appendf(tags, "%s%d", i ? "," : "", operation->rows[i]);
  return text_format("WHERE tag IN (SELECT value FROM json_each(<<'[%z]'>>))", text_finish(tags));
}

/* The last argument of a call, with its comma, or nothing. */
static char *options(const World *world, const Operation *operation) {
  sqlite3_str *json = sqlite3_str_new(NULL);
  if (operation->strategy != STRATEGY_NONE)
    sqlite3_str_appendf(json, ",\"strategy\":\"%s\"", STRATEGY_NAMES[operation->strategy]);
  if (operation->cascade != OPTION_UNSET)
    sqlite3_str_appendf(json, ",\"cascade\":%s",
                        operation->cascade == OPTION_ON ? "true" : "false");
  if (operation->skipped_table != NONE)
    sqlite3_str_appendf(json, ",\"skip\":[\"t%d\"]", operation->skipped_table);
  if (operation->skipped_relation != NONE)
    sqlite3_str_appendf(json, ",\"skip\":[\"relation%d\"]", operation->skipped_relation);
  if (operation->verb == VERB_RESTORE && operation->deletion != NONE)
    sqlite3_str_appendf(json, ",\"deletion\":%d", world->deletions[operation->deletion].log_id);
  if (operation->parents) sqlite3_str_appendall(json, ",\"parents\":true");
  if (operation->fail_on_key_conflict) sqlite3_str_appendall(json, ",\"on_key_conflict\":\"fail\"");
  if (operation->skips_conflicts) sqlite3_str_appendall(json, ",\"on_conflict\":\"skip\"");
  if (operation->dry_run) sqlite3_str_appendall(json, ",\"dry_run\":true");
  char *members = text_finish(json);
  char *argument = members[0] ? text_format(", <<'{%s}'>>", members + 1) : text_format("");
  sqlite3_free(members);
  return argument;
}

static char *undo(const World *world, const Operation *operation) {
  const char *name = operation->verb == VERB_UNDO ? "undo" : "undo_action";
  if (operation->deletion == NONE) return text_format("SELECT tombstone_%s()", name);
  return text_format("SELECT tombstone_%s(<<%d>>%z)", name,
                     world->deletions[operation->deletion].log_id, options(world, operation));
}

static char *call(const World *world, const Sight *sight, const Operation *operation) {
  static const char *const names[VERB_COUNT] = {
      [VERB_DELETE] = "delete", [VERB_HARD_DELETE] = "hard_delete", [VERB_RESTORE] = "restore"};
  const Table *table = &world->schema->tables[operation->table];
  const char *name = names[operation->verb];
  if (operation->route == ROUTE_FUNCTION) {
    return text_format("SELECT tombstone_%s('t%d', %z%z)", name, operation->table,
                       spell_key(table->key, &sight->rows[operation->rows[0]]),
                       options(world, operation));
  }
  return text_format("SELECT tombstone_%s_many('t%d', _key%z) FROM t%d_%s %z", name,
                     operation->table, options(world, operation), operation->table,
                     operation->verb == VERB_RESTORE ? "trash" : "all", where_named(operation));
}

static char *statement(const Schema *schema, const Operation *operation) {
  int table = operation->table;
  bool soft = schema->tables[table].strategy == STRATEGY_SOFT;
  bool plain = operation->route == ROUTE_PLAIN;
  char *where = where_named(operation);
  if (operation->verb == VERB_RESTORE) {
    return text_format("UPDATE t%d%s SET %s = NULL %z", table, plain ? "" : "_trash",
                       soft ? "deleted_at" : "_deleted_at", where);
  }
  if (plain && soft)
    return text_format("UPDATE t%d SET deleted_at = '2026-01-31T09:30:00.123Z' %z", table, where);
  return text_format("DELETE FROM %z %z", written_table(operation), where);
}

static char *operation_sql(const World *world, const Sight *sight, const Operation *operation) {
  switch (operation->verb) {
  case VERB_INSERT:
    return insert(world, operation);
  case VERB_REASSIGN:
    return reassign(world->schema, operation);
  case VERB_UNDO:
  case VERB_UNDO_ACTION:
    return undo(world, operation);
  case VERB_VACUUM:
    return text_format("VACUUM");
  default:
    return operation->route <= ROUTE_AGGREGATE ? call(world, sight, operation)
                                               : statement(world->schema, operation);
  }
}

/* A virtual table takes no options, so the connection's settings stand in for them. */
static void change_settings(Product *product, const Operation *operation, bool clear) {
  if (operation->route != ROUTE_VIRTUAL) return;
  if (operation->strategy != STRATEGY_NONE) {
    product_run(product, WITH_EXTENSION,
                text_format("SELECT tombstone_set('strategy', %Q)",
                            clear ? NULL : STRATEGY_NAMES[operation->strategy]));
  }
  if (operation->cascade != OPTION_UNSET) {
    const char *value = operation->cascade == OPTION_ON ? "1" : "0";
    product_run(product, WITH_EXTENSION,
                text_format("SELECT tombstone_set('cascade', %s)", clear ? "NULL" : value));
  }
}

Reply perform(Product *product, const World *world, const Sight *sight,
              const Operation *operation) {
  Side side = operation->without_extension ? WITHOUT_EXTENSION : WITH_EXTENSION;
  change_settings(product, operation, false);
  if (operation->in_transaction) product_run(product, side, text_format("BEGIN"));
  Reply reply = product_try(product, side, operation_sql(world, sight, operation));
  if (operation->in_transaction) product_run(product, side, text_format("COMMIT"));
  change_settings(product, operation, true);
  return reply;
}
