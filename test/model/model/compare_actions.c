/* Compares tombstone_actions with the model's actions. */
#include "test/model/model/compare.h"

#define LAYOUT "id %d, actor %d, reason %d, %d deletions, %d rows, %d held"

static char *describe_expected(const World *world, int index) {
  if (index >= world->action_count) return text_format("none");
  const Action *action = &world->actions[index];
  return text_format(LAYOUT, action->log_id, action->signature.actor, action->signature.reason,
                     action->deletions, action->row_count, world_rows_held_by_action(world, index));
}

static char *describe_actual(sqlite3_stmt *query) {
  return text_format(LAYOUT, sqlite3_column_int(query, 0), sqlite3_column_int(query, 1),
                     sqlite3_column_int(query, 2), sqlite3_column_int(query, 3),
                     sqlite3_column_int(query, 4), sqlite3_column_int(query, 5));
}

static void expect_action(Product *product, const World *world, int index, char *actual) {
  char *expected = describe_expected(world, index);
  if (!text_equal(expected, actual))
    product_fail(product, text_format("an action should be (%s) but is (%s)", expected, actual));
  sqlite3_free(expected);
  sqlite3_free(actual);
}

void compare_actions(Product *product, const World *world) {
  sqlite3_stmt *query = product_query(
      product, WITHOUT_EXTENSION,
      text_format("SELECT id, actor, reason, deletions, row_count, held FROM tombstone_actions"));
  int index = 0;
  while (product_next(product, query))
    expect_action(product, world, index++, describe_actual(query));
  expect_action(product, world, index, text_format("none"));
}
