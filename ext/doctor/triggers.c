/* trigger_deletes_unmarked: triggers of the application that destroy rows when one is deleted. */
#include "ext/base/tokens.h"
#include "ext/doctor/families.h"

/* A trigger's body has semicolons, at which token_next stops. */
static Token next_in_trigger(Token token) {
  token = token_next(token);
  while (*token.start == ';') {
    token = token_at(token.start + 1);
  }
  return token;
}

/* `of` is the token after UPDATE. */
static bool fires_on_stamp(Task *task, const Table *table, Token of) {
  if (!token_is(of, "OF")) return true;
  for (Token token = token_next(of); token_kind(token) != TOKEN_END && !token_is(token, "ON");
       token = token_next(token)) {
    const Column *column = shape_column(&table->shape, token_name(task, token));
    if (column && (column == table->stamp.column || column == table->reason)) return true;
  }
  return false;
}

/* To trash a row is a DELETE, and to stamp one an UPDATE. */
static bool fires_on_deletion(Task *task, const Table *table, const char *sql) {
  for (Token token = token_at(sql); token_kind(token) != TOKEN_END && !token_is(token, "ON");
       token = token_next(token)) {
    if (token_is(token, "DELETE")) return table->trash != NULL;
    if (token_is(token, "UPDATE")) {
      return has_stamp(table) && fires_on_stamp(task, table, token_next(token));
    }
  }
  return false;
}

static void check_trigger(Findings *findings, Task *task, const Survey *survey, const Table *table,
                          const SchemaEntry *trigger) {
  Names seen = {0};
  for (Token token = token_at(trigger->sql); token_kind(token) != TOKEN_END;
       token = next_in_trigger(token)) {
    if (!token_is(token, "DELETE") || !token_is(token_next(token), "FROM")) continue;
    const Table *target =
        catalog_find(survey->catalog, token_name(task, token_next(token_next(token))));
    if (!target || target->marked || survey->exempt[target->position]) continue;
    if (names_find(seen, target->name) >= 0) continue;
    names_add(task, &seen, target->name);
    /* A soft table would refuse the trigger's DELETE. */
    report(findings, task,
           (Finding){"warning", "trigger_deletes_unmarked", target->name,
                     format(task,
                            "when a row of %s is deleted, the trigger %s deletes from %s, which is "
                            "not marked, so no undo brings those rows back; mark it with the "
                            "strategy \"trash\"",
                            table->name, trigger->name, target->name),
                     enable_call(task, target, "{\"strategy\": \"trash\"}")});
  }
}

void doctor_triggers(Findings *findings, Task *task, const Survey *survey) {
  const Schema *schema = &survey->catalog->schema;
  for (int i = 0; i < schema->count; i++) {
    const SchemaEntry *entry = &schema->entries[i];
    if (!same_text(entry->type, "trigger") || !entry->sql || name_is_internal(entry->name))
      continue;
    const Table *table = catalog_find(survey->catalog, entry->table);
    if (table && survey->examined[table->position] && fires_on_deletion(task, table, entry->sql)) {
      check_trigger(findings, task, survey, table, entry);
    }
  }
}
