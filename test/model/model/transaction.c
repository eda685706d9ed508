#include "test/model/model/transaction.h"

#include "test/model/model/compare.h"
#include "test/model/model/observe.h"

enum { SIGNATURE_RANGE = 4 };

static void run(Trial *trial, const char *sql) {
  product_run(&trial->product, WITH_EXTENSION, text_format("%s", sql));
}

static int set_random(Trial *trial, const char *setting) {
  int value = (int)random_below(&trial->random, SIGNATURE_RANGE);
  product_run(&trial->product, WITH_EXTENSION,
              text_format("SELECT tombstone_set(%Q, nullif('%d', '0'))", setting, value));
  return value;
}

void transaction_sign(Trial *trial) {
  trial->world.signature.actor = set_random(trial, "actor");
  trial->world.signature.reason = set_random(trial, "reason");
}

static void enter(World *world) {
  if (!world->in_transaction) world->action_is_open = false;
  world->in_transaction = true;
}

void transaction_begin(Trial *trial) {
  run(trial, "BEGIN");
  enter(&trial->world);
}

void transaction_commit(Trial *trial) {
  run(trial, "COMMIT");
  trial->world.in_transaction = false;
}

void transaction_save(Trial *trial, Savepoint *savepoint) {
  *savepoint = (Savepoint){trial->world, trial->sight};
  run(trial, "SAVEPOINT s");
  enter(&trial->world);
}

void transaction_take_back(Trial *trial, const Savepoint *savepoint) {
  run(trial, "ROLLBACK TO s");
  run(trial, "RELEASE s");
  /* Settings are no part of a transaction. */
  Signature signature = trial->world.signature;
  trial->world = savepoint->world;
  trial->world.signature = signature;
  observe(&trial->product, &trial->schema, &savepoint->sight, &trial->sight);
  if (trial->sight.digest != savepoint->sight.digest)
    product_fail(&trial->product, text_format("the rollback should leave no trace"));
  compare_rows(&trial->product, &trial->world, &trial->sight);
}
