/* Triggers, views and indexes that are stored in the database. They call nothing of the extension,
 * and hold no data: they can be dropped and made again at any time. */
#ifndef TOMBSTONE_RULES_RULE_H
#define TOMBSTONE_RULES_RULE_H

#include "ext/rules/rows.h"

typedef struct Rule {
  const char *type; /* TRIGGER, VIEW or INDEX */
  const char *name;
  const char *text;   /* what follows "CREATE type " */
  const Table *owner; /* NULL if all tables share it */
} Rule;

/* In the order in which they can be created. */
typedef struct Rules {
  Task *task; /* holds the items */
  Rule *items;
  int count;
} Rules;

/* Whether an object of the schema is a rule, ours to drop. */
bool is_rule(const SchemaEntry *entry);

/* `rules` copies the text. */
void add_rule(Rules *rules, const char *type, const char *name, const char *rest,
              const Table *owner);

/* Adds nothing if the body is empty. `when` may be NULL. */
void add_trigger(Rules *rules, const Writer *w, const char *kind, const Table *owner,
                 const char *event, const char *when, const Text *body);

/* A procedure is a view that stores nothing: inserting its arguments runs its triggers. */
void add_procedure(Rules *rules, const Writer *w, const char *name, const char *parameters,
                   const Table *owner);

/* "AFTER INSERT ON table" and the like. */
const char *table_event(const Writer *w, const char *event, Place place);

void add_statements(Text *body, Names statements);

const char *trigger_name(Task *task, const char *kind, const Table *owner);

#endif
