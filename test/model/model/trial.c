/* Judges one operation. */
#include "test/model/model/trial.h"

#include "test/model/model/compare.h"
#include "test/model/model/observe.h"
#include "test/model/model/perform.h"

#include <string.h>

/* A refusal has to come from a rule. Any other error is a fault, even where one was due. */
static bool is_refusal(const char *error) {
  return strncmp(error, "tombstone: ", strlen("tombstone: ")) == 0
             ? !strstr(error, "no such") && !strstr(error, "syntax error")
             : strstr(error, "constraint failed") != NULL;
}

static void judge_refusal(Trial *trial, const Prediction *prediction, const char *error) {
  if (!is_refusal(error)) product_fail(&trial->product, text_format("not a refusal: %s", error));
  if (prediction->refusal) return;
  if (prediction->excuse && strstr(error, prediction->excuse)) {
    trial->statistics->excused++;
  } else {
    product_fail(&trial->product, text_format("it should be accepted: %s", error));
  }
}

static void count_rows(Statistics *statistics, const Prediction *prediction) {
  statistics->waiting_rows += prediction->counts.waiting;
  statistics->skipped_rows += prediction->counts.skipped;
  statistics->freed_keys += prediction->frees_key;
  for (int i = 0; i < MAX_ROWS; i++)
    statistics->renumbered_rows += prediction->renumbered_from[i] != 0;
}

static void judge_success(Trial *trial, const Outcome *outcome, const char *receipt) {
  Product *product = &trial->product;
  const Operation *operation = outcome->operation;
  if (outcome->prediction->refusal) {
    product_fail(product, text_format("it should be refused: %s", outcome->prediction->refusal));
    return;
  }
  if (!operation->dry_run) {
    trial->world = *outcome->world;
    count_rows(trial->statistics, outcome->prediction);
  }
  compare_rows(product, &trial->world, outcome->after);
  if (operation->route <= ROUTE_AGGREGATE && operation->verb != VERB_VACUUM)
    compare_receipt(product, outcome, receipt);
}

bool trial_step(Trial *trial, Operation *operation) {
  Product *product = &trial->product;
  if (product->failed) return false;
  if (operation->route == ROUTE_PLAIN && operation->row_count > 1)
    observe_scan_order(product, operation);
  Reply reply = perform(product, &trial->world, &trial->sight, operation);
  Sight after;
  observe(product, &trial->schema, &trial->sight, &after);
  compare_note_changes(product, &trial->schema, &trial->sight, &after);

  World world = trial->world;
  Prediction prediction;
  rules_apply(&world, operation, &trial->sight, &after, &prediction);
  bool accepted = !reply.error;
  if (accepted) {
    judge_success(trial, &(Outcome){operation, &prediction, &world, &trial->sight, &after},
                  reply.value);
    trial->statistics->accepted[operation->verb][operation->route]++;
  } else {
    judge_refusal(trial, &prediction, reply.error);
    trial->statistics->refused[operation->verb][operation->route]++;
  }
  if ((!accepted || operation->dry_run) && after.digest != trial->sight.digest)
    product_fail(product, text_format("it should have changed nothing"));
  if (trial->schema.always_cascades) compare_parents(product, &trial->world, &after);
  compare_actions(product, &trial->world);

  trial->sight = after;
  sqlite3_free(reply.value);
  sqlite3_free(reply.error);
  return accepted && !product->failed;
}

bool trial_would_destroy(const Trial *trial, const Operation *operation) {
  World world = trial->world;
  Prediction prediction;
  rules_apply(&world, operation, &trial->sight, &trial->sight, &prediction);
  for (int table = 0; table < MAX_TABLES; table++) {
    if (prediction.counts.destroyed[table]) return true;
  }
  return false;
}
