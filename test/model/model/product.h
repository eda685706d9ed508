/* The database under test: two connections to it, and the script of all that they ran. */
#ifndef TEST_MODEL_MODEL_PRODUCT_H
#define TEST_MODEL_MODEL_PRODUCT_H

#include "test/support/text.h"

#include <stdint.h>

typedef enum { WITH_EXTENSION, WITHOUT_EXTENSION, SIDE_COUNT } Side;

typedef struct {
  sqlite3 *db;
  sqlite3_stmt **statements;
  size_t statement_count;
} Connection;

typedef struct {
  const char *extension;
  uint64_t seed;
  Connection connections[SIDE_COUNT];
  TextList script;
  Side script_side;
  bool failed;
} Product;

/* Both strings are the caller's to sqlite3_free. */
typedef struct {
  char *value; /* The first that the statement returned, or NULL. */
  char *error; /* NULL if it succeeded. */
} Reply;

/* Every function here that takes a `char *` frees it. */

void product_open(Product *product);
void product_close(Product *product);

/* Prints the first failure of a round, with a script for the shell that repeats it. */
void product_fail(Product *product, char *message);

/* Runs one statement and adds it to the script. A value written as <<12>> or <<'k12'>> or <<NULL>>
 * is bound, so that a statement with large triggers is compiled only once. */
Reply product_try(Product *product, Side side, char *sql);

/* The same for a statement that must succeed. */
void product_run(Product *product, Side side, char *sql);

/* A query that is left out of the script. It belongs to the product; NULL after a failure.
 * While the connection with the extension is in a transaction, that one answers. */
sqlite3_stmt *product_query(Product *product, Side side, char *sql);

/* Steps to the next row. At the end it resets the query, and an error is a failure. */
bool product_next(Product *product, sqlite3_stmt *query);

#endif
