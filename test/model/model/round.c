/* A round fills the tables, deletes and undoes it all, and then mixes every kind of operation. */
#include "test/model/model/round.h"

#include "test/model/model/compare.h"
#include "test/model/model/create.h"
#include "test/model/model/generate.h"
#include "test/model/model/observe.h"
#include "test/model/model/transaction.h"

enum {
  ROWS_PER_TABLE = 6,
  REVERSIBLE_EPISODES = 3,
  REVERSIBLE_STEPS = 14,
  MIXED_EPISODES = 20,
  MIXED_STEPS = 7,
  FEW_STEPS = 2
};

typedef struct {
  size_t percent[VERB_COUNT];
  bool spares_rows; /* Leaves out the deletions that would destroy. */
} Mix;

static const Mix FILLING = {{[VERB_INSERT] = 75, [VERB_REASSIGN] = 25}, false};
static const Mix REVERSIBLE = {{[VERB_DELETE] = 70,
                                [VERB_RESTORE] = 17,
                                [VERB_UNDO] = 8,
                                [VERB_UNDO_ACTION] = 4,
                                [VERB_VACUUM] = 1},
                               true};
static const Mix DELETING = {{[VERB_DELETE] = 100}, true};
static const Mix EVERYTHING = {{[VERB_INSERT] = 24,
                                [VERB_REASSIGN] = 7,
                                [VERB_DELETE] = 30,
                                [VERB_HARD_DELETE] = 4,
                                [VERB_RESTORE] = 20,
                                [VERB_UNDO] = 9,
                                [VERB_UNDO_ACTION] = 5,
                                [VERB_VACUUM] = 1},
                               false};

static Verb random_verb(Random *random, const Mix *mix) {
  size_t draw = random_below(random, 100);
  Verb verb = 0;
  while (draw >= mix->percent[verb])
    draw -= mix->percent[verb++];
  return verb;
}

static bool undo(Trial *trial, int deletion) {
  Operation operation = operation_new(VERB_UNDO);
  operation.deletion = deletion;
  return trial_step(trial, &operation);
}

/* Invariant (a). A deletion that destroyed a parent of its other rows cannot be undone. */
static void delete_and_undo(Trial *trial, Operation *operation) {
  Sight before = trial->sight;
  int deletion = trial->world.deletion_count;
  bool destroys = trial_would_destroy(trial, operation);
  if (!trial_step(trial, operation) || trial->world.deletion_count != deletion + 1) return;
  if (undo(trial, deletion)) {
    compare_with_earlier(&trial->product, &trial->world, &before, &trial->sight, "invariant (a)");
    trial->statistics->newest_undone++;
  } else if (!destroys) {
    product_fail(&trial->product, text_format("by invariant (a), the undo should be accepted"));
  }
}

static void take_steps(Trial *trial, const Mix *mix, int steps) {
  for (int tries = 4 * steps; tries > 0 && steps > 0 && !trial->product.failed; tries--) {
    Operation operation;
    Verb verb = random_verb(&trial->random, mix);
    if (!generate(&trial->random, &trial->world, &trial->sight, verb, &operation)) continue;
    if (mix->spares_rows && trial_would_destroy(trial, &operation)) continue;
    steps--;
    if (verb == VERB_DELETE && random_chance(&trial->random, 15)) {
      delete_and_undo(trial, &operation);
    } else {
      (void)trial_step(trial, &operation);
    }
  }
}

static void take_few_steps(Trial *trial, const Mix *mix) {
  take_steps(trial, mix, 1 + (int)random_below(&trial->random, FEW_STEPS));
}

static void take_steps_back(Trial *trial) {
  Savepoint savepoint;
  transaction_save(trial, &savepoint);
  take_few_steps(trial, &EVERYTHING);
  transaction_take_back(trial, &savepoint);
}

static void run_transaction(Trial *trial, const Mix *mix) {
  transaction_begin(trial);
  if (random_chance(&trial->random, 15)) take_steps_back(trial);
  take_few_steps(trial, mix);
  if (random_chance(&trial->random, 15)) take_steps_back(trial);
  if (random_chance(&trial->random, 15)) transaction_sign(trial);
  take_few_steps(trial, mix);
  transaction_commit(trial);
}

/* Invariant (a), for a transaction. */
static void delete_and_undo_action(Trial *trial) {
  Sight before = trial->sight;
  int action = trial->world.action_count;
  run_transaction(trial, &DELETING);
  if (world_rows_held_by_action(&trial->world, action) == 0) return;
  Operation operation = operation_new(VERB_UNDO_ACTION);
  if (!trial_step(trial, &operation))
    product_fail(&trial->product, text_format("by invariant (a), the undo should be accepted"));
  compare_with_earlier(&trial->product, &trial->world, &before, &trial->sight, "invariant (a)");
  trial->statistics->actions_undone++;
}

static void mix_everything(Trial *trial) {
  take_steps(trial, &EVERYTHING, MIXED_STEPS);
  if (random_chance(&trial->random, 30)) transaction_sign(trial);
  if (random_chance(&trial->random, 10)) take_steps_back(trial);
  if (random_chance(&trial->random, 60)) run_transaction(trial, &EVERYTHING);
  if (random_chance(&trial->random, 30)) delete_and_undo_action(trial);
}

/* Undoes deletions in a random order until none is left, or all that are left are refused. */
static bool undo_all(Trial *trial) {
  int refused = 0;
  int next = 0;
  while (refused < trial->world.deletion_count && !trial->product.failed) {
    int row = generate_row(&trial->random, &trial->world, NONE, ANY_DELETED);
    if (row == NONE) return true;
    if (refused == 0) next = trial->world.rows[row].deletion;
    bool accepted = world_rows_held(&trial->world, next) > 0 && undo(trial, next);
    if (accepted && world_rows_held(&trial->world, next) > 0)
      product_fail(&trial->product, text_format("by invariant (b), an undo should leave no rows"));
    refused = accepted ? 0 : refused + 1;
    next = (next + 1) % trial->world.deletion_count;
  }
  return trial->world.deletion_count == 0;
}

/* Invariant (b). Returns false if rows stay deleted because no order of undos is accepted. */
static bool delete_and_undo_all(Trial *trial) {
  Sight first = trial->sight;
  take_steps(trial, &REVERSIBLE, REVERSIBLE_STEPS);
  if (!undo_all(trial)) return false;
  compare_with_earlier(&trial->product, &trial->world, &first, &trial->sight, "invariant (b)");
  trial->statistics->all_undone++;
  return true;
}

bool round_run(const char *extension, uint64_t seed, Statistics *statistics) {
  Trial trial = {.product = {extension, seed}, .random = {seed}, .statistics = statistics};
  trial.schema = schema_random(&trial.random);
  trial.world.schema = &trial.schema;
  product_open(&trial.product);
  create_schema(&trial.product, &trial.schema, &trial.random);
  observe(&trial.product, &trial.schema, &(Sight){0}, &trial.sight);

  take_steps(&trial, &FILLING, trial.schema.table_count * ROWS_PER_TABLE * 4 / 3);
  for (int i = 0; i < REVERSIBLE_EPISODES && delete_and_undo_all(&trial); i++)
    take_steps(&trial, &FILLING, 2);
  for (int i = 0; i < MIXED_EPISODES; i++)
    mix_everything(&trial);
  product_close(&trial.product);
  return !trial.product.failed;
}
