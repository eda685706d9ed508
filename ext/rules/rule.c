#include "ext/rules/rule.h"
#include "ext/base/tokens.h"

void add_rule(Rules *rules, const char *type, const char *name, const char *rest,
              const Table *owner) {
  Text text = text_new(rules->task);
  const char *quoted = sql_name(rules->task, name);
  size_t length = strlen(quoted) + strlen(rest);
  text.bytes = task_alloc(rules->task, length + 1, 1);
  text.capacity = text.bytes ? length + 1 : 0;
  text_add_bytes(&text, quoted, strlen(quoted));
  text_add_bytes(&text, rest, strlen(rest));
  Rule rule = {type, copy_text(rules->task, name), text_of(&text), owner};
  PUSH(rules->task, rules->items, rules->count, rule);
}

const char *trigger_name(Task *task, const char *kind, const Table *owner) {
  if (!owner) return format(task, "_tombstone_%s", kind);
  /* This is looked for when the table may have been renamed. */
  if (same_text(kind, "names")) return name_trigger_name(task, owner->id);
  /* These name no other table, and no column that an older rule does not, so stop no migration. */
  bool is_local = token_in(token_at(kind), "INSERTING UPDATING UPSERT NODELETE");
  return format(task, "_tombstone_%s_%s%s", kind, owner->name, is_local ? "" : SEE_SUSPEND);
}

void add_trigger(Rules *rules, const Writer *w, const char *kind, const Table *owner,
                 const char *event, const char *when, const Text *body) {
  if (!body->length) return;
  Text rest = text_new(w->task);
  text_add(&rest, "\n%s\n", event);
  if (when) text_add(&rest, "WHEN %s\n", when);
  text_add(&rest, "BEGIN\n");
  text_add_bytes(&rest, body->bytes, body->length);
  text_add(&rest, "END");
  add_rule(rules, "TRIGGER", trigger_name(w->task, kind, owner), text_of(&rest), owner);
}

void add_procedure(Rules *rules, const Writer *w, const char *name, const char *parameters,
                   const Table *owner) {
  Text nulls = text_new(w->task);
  text_add(&nulls, "NULL");
  for (const char *at = parameters; *at; at++) {
    if (*at == ',') text_add(&nulls, ", NULL");
  }
  add_rule(rules, "VIEW", name,
           format(w->task, "(%s) AS SELECT %s WHERE 0", parameters, text_of(&nulls)), owner);
}

const char *table_event(const Writer *w, const char *event, Place place) {
  return format(w->task, "%s ON %s", event, place_name(w, place));
}

void add_statements(Text *body, Names statements) {
  for (int i = 0; i < statements.count; i++) {
    text_add(body, "  %s;\n", statements.items[i]);
  }
}

bool is_rule(const SchemaEntry *entry) {
  return has_prefix(entry->name, "_tombstone_") && !has_prefix(entry->name, "_tombstone_unique_") &&
         !same_text(entry->type, "table");
}
