/* Draws and prints the SQL of one round. */
#include "test/model/twin/scenario.h"

#include "test/model/common/rehearsal.h"
#include "test/model/twin/statement.h"
#include "test/model/twin/triggers.h"
#include "test/model/twin/upkeep.h"

#include <stdio.h>
#include <string.h>

enum { WRITES_PER_ROUND = 200, MAX_TRIGGERS = 5, MAX_UPKEEP = 4, LONGEST_TRANSACTION = 10 };

static void add_step(Scenario *scenario, const char *sql) {
  text_list_take(&scenario->steps, text_format("%s", sql));
}

static void add_writes(Scenario *scenario, Draw *draw, int first, int count) {
  for (int number = first; number < first + count; number++)
    text_list_take(&scenario->steps, statement_random(draw, &scenario->schema, number));
}

static void add_transaction(Scenario *scenario, Draw *draw, int first, int count) {
  add_step(scenario, "BEGIN");
  if (draw_feature(draw, FAMILY_DEFERRED, 10)) add_step(scenario, "PRAGMA defer_foreign_keys = ON");
  add_writes(scenario, draw, first, count);
  if (draw_chance(draw, 80)) add_step(scenario, "COMMIT");
  /* Also after a COMMIT, since a deferred key may have made that fail. */
  add_step(scenario, "ROLLBACK");
}

/* Only the extension makes several statements into one action. */
static void add_action(Scenario *scenario, Draw *draw, const char *first) {
  bool several = scenario->loads_extension && draw_feature(draw, FAMILY_TRANSACTIONS, 50);
  add_step(scenario, REMEMBER);
  if (several) add_step(scenario, "BEGIN");
  add_step(scenario, first);
  for (int left = several ? draw_between(draw, 1, 3) : 0; left > 0; left--)
    text_list_take(&scenario->steps, statement_delete(draw, &scenario->schema));
  if (several) add_step(scenario, "COMMIT");
  if (several) add_step(scenario, "ROLLBACK");
}

static void add_rehearsal(Scenario *scenario, Draw *draw) {
  int depth = draw_chance(draw, 70) ? 1 : draw_between(draw, 2, MAX_NESTED_REHEARSALS);
  char *first = statement_delete(draw, &scenario->schema);
  add_action(scenario, draw, first);
  for (int i = 1; i < depth; i++) {
    char *later = statement_delete(draw, &scenario->schema);
    add_action(scenario, draw, later);
    sqlite3_free(later);
  }
  bool at_once = depth > 1 && draw_chance(draw, 40);
  for (int i = 0; i < (at_once ? 1 : depth); i++)
    add_step(scenario, at_once ? UNDO_SINCE : UNDO_ACTION);
  text_list_take(&scenario->steps, first);
}

static bool has_sql_with(const Scenario *scenario, const char *text) {
  const TextList *lists[] = {&scenario->before_marking, &scenario->after_marking};
  for (size_t i = 0; i < COUNT_OF(lists); i++) {
    for (size_t j = 0; j < lists[i]->count; j++) {
      if (strstr(lists[i]->items[j], text)) return true;
    }
  }
  return false;
}

/* One that refuses an INSERT or an UPDATE may rightly refuse an undo, and one that stops a DELETE
 * keeps the others from running. A column does not get back a value that makes one delete rows. */
static bool triggers_hinder_undo(const Scenario *scenario) {
  return scenario->may_stop || has_sql_with(scenario, "WHEN new.c = 3") ||
         (has_sql_with(scenario, "WHEN new.c = 1") && has_sql_with(scenario, "c = c - 1"));
}

static bool may_stop_foreign_key(const Schema *schema, const char *trigger) {
  if (sqlite3_strglob("*TE ON t*RAISE(FAIL*", trigger) != 0) return false;
  const Table *table = &schema->tables[strstr(trigger, " ON t")[strlen(" ON t")] - '0'];
  return table->parents[0] != NO_PARENT || table->parents[1] != NO_PARENT;
}

static void add_trigger(Scenario *scenario, Draw *draw, char *trigger) {
  if (!trigger) return;
  bool late = draw_chance(draw, 30);
  scenario->may_nest |= strstr(trigger, "DELETE FROM t") || strstr(trigger, "REPLACE");
  scenario->may_stop |= strstr(trigger, "RAISE(FAIL") || strstr(trigger, "RAISE(IGNORE");
  /* A value that a deletion overwrites is recorded only by rules that know of the trigger. */
  scenario->syncs |= late && sqlite3_strglob("* SET [ltcn]*", trigger) == 0;
  /* Only such rules save a row that a child's RAISE(FAIL) keeps a REPLACE from overwriting. */
  scenario->syncs |= late && may_stop_foreign_key(&scenario->schema, trigger);
  text_list_take(late ? &scenario->after_marking : &scenario->before_marking, trigger);
}

Scenario scenario_random(Draw *draw) {
  Scenario scenario = {.loads_extension = draw_feature(draw, FAMILY_EXTENSION, 40)};
  scenario.schema = schema_random(draw, &scenario.before_marking);
  scenario.may_nest = scenario.schema.any_order;
  scenario.key_replaces = has_sql_with(&scenario, "INTEGER PRIMARY KEY ON CONFLICT REPLACE");
  int triggers = draw_chance(draw, 35) ? 0 : draw_between(draw, 1, MAX_TRIGGERS);
  for (int number = 0; number < triggers; number++)
    add_trigger(&scenario, draw, trigger_random(draw, &scenario.schema, number));
  int jobs = draw_chance(draw, 35) ? 0 : draw_between(draw, 1, MAX_UPKEEP);
  for (int number = 0; number < jobs; number++)
    add_trigger(&scenario, draw, upkeep_random(draw, &scenario.schema, number));
  if (triggers_hinder_undo(&scenario)) draw->without |= 1U << FAMILY_UNDO;
  if (draw_feature(draw, FAMILY_RECURSIVE, 20))
    add_step(&scenario, "PRAGMA recursive_triggers = ON");
  for (int done = 0, count = 0; done < WRITES_PER_ROUND; done += count) {
    count = draw_between(draw, 1, LONGEST_TRANSACTION);
    if (count > WRITES_PER_ROUND - done) count = WRITES_PER_ROUND - done;
    if (draw_feature(draw, FAMILY_TRANSACTIONS, 35)) {
      add_transaction(&scenario, draw, done, count);
    } else {
      add_writes(&scenario, draw, done, count);
    }
    if (draw_feature(draw, FAMILY_UNDO, 30)) add_rehearsal(&scenario, draw);
  }
  return scenario;
}

static void print_statements(const TextList *statements) {
  for (size_t i = 0; i < statements->count; i++)
    printf("%s;\n", statements->items[i]);
}

static void print_for_tables(const Scenario *scenario, const char *suffix) {
  static const char create[] = "CREATE TABLE ";
  for (size_t i = 0; i < scenario->before_marking.count; i++) {
    const char *sql = scenario->before_marking.items[i];
    if (strncmp(sql, create, strlen(create)) != 0) continue;
    const char *name = sql + strlen(create);
    printf("SELECT '%.2s%s', * FROM %.2s%s; ", name, suffix, name, suffix);
  }
}

void scenario_print(const Scenario *scenario, const char *extension) {
  printf("-- For the twin, leave out the calls of Tombstone, and each action that is undone.\n");
  printf(".open --new %s-twin.db\n.load %s\n" CREATE_UNMARKED ";\n", extension, extension);
  print_statements(&scenario->before_marking);
  printf("%s;\n", MARK_TABLES);
  print_statements(&scenario->after_marking);
  if (scenario->syncs) printf(SYNC ";\n");
  printf(".open %s-twin.db\n", extension);
  if (scenario->loads_extension) printf(".load %s\n", extension);
  printf(ENFORCE_KEYS ";\n");
  print_statements(&scenario->steps);
  printf("SELECT changes(), last_insert_rowid(); ");
  print_for_tables(scenario, "");
  printf("SELECT * FROM audit;\n");
  if (!scenario->loads_extension) printf(".load %s\n", extension);
  print_for_tables(scenario, "_trash");
  printf("\n");
}

void scenario_clear(Scenario *scenario) {
  text_list_clear(&scenario->before_marking);
  text_list_clear(&scenario->after_marking);
  text_list_clear(&scenario->steps);
}
