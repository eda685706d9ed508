/* What shapes actions: the transactions and the settings of the connection with the extension. */
#ifndef TEST_MODEL_MODEL_TRANSACTION_H
#define TEST_MODEL_MODEL_TRANSACTION_H

#include "test/model/model/trial.h"

/* Sets a random actor and reason, or none. */
void transaction_sign(Trial *trial);

void transaction_begin(Trial *trial);
void transaction_commit(Trial *trial);

typedef struct {
  World world;
  Sight sight;
} Savepoint;

/* Opens a savepoint, and a transaction with it if there is none. These do not nest. */
void transaction_save(Trial *trial, Savepoint *savepoint);

/* Rolls back to it and releases it, which must leave no trace. */
void transaction_take_back(Trial *trial, const Savepoint *savepoint);

#endif
