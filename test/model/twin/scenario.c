/* Draws and prints the SQL of one round. */
#include "test/model/twin/scenario.h"

#include "test/model/twin/statement.h"
#include "test/model/twin/triggers.h"

#include <stdio.h>
#include <string.h>

enum { WRITES_PER_ROUND = 200, MAX_TRIGGERS = 5, LONGEST_TRANSACTION = 10 };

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

Scenario scenario_random(Draw *draw) {
  Scenario scenario = {.loads_extension = draw_feature(draw, FAMILY_EXTENSION, 40)};
  scenario.schema = schema_random(draw, &scenario.before_marking);
  scenario.may_nest = scenario.schema.any_order;
  int triggers = draw_chance(draw, 35) ? 0 : draw_between(draw, 1, MAX_TRIGGERS);
  for (int number = 0; number < triggers; number++) {
    TextList *list = draw_chance(draw, 30) ? &scenario.after_marking : &scenario.before_marking;
    char *trigger = trigger_random(draw, &scenario.schema, number);
    if (!trigger) continue;
    scenario.may_nest |= strstr(trigger, "DELETE FROM") || strstr(trigger, "REPLACE");
    scenario.may_stop |= strstr(trigger, "RAISE(FAIL") || strstr(trigger, "RAISE(IGNORE");
    text_list_take(list, trigger);
  }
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
  printf("-- For the twin, leave out tombstone_enable_all.\n");
  printf(".open --new %s-twin.db\n.load %s\n" CREATE_AUDIT ";\n", extension, extension);
  print_statements(&scenario->before_marking);
  printf("%s;\n", MARK_TABLES);
  print_statements(&scenario->after_marking);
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
