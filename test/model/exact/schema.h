/* Random tables, named t0, t1 and so on, under either strategy. Each may refer to two parents. */
#ifndef TEST_MODEL_EXACT_SCHEMA_H
#define TEST_MODEL_EXACT_SCHEMA_H

#include "test/support/random.h"
#include "test/support/text.h"

enum { MAX_TABLES = 4, MAX_LINKS = 2 * MAX_TABLES };

/* What becomes of a child when its parent is deleted. The first three are foreign keys. */
typedef enum { LINK_CASCADE, LINK_SET_NULL, LINK_RESTRICT, LINK_TRIGGER, LINK_LOOSE } LinkKind;

typedef struct {
  int child;
  int parent;
  const char *column; /* It holds the parent's `id`. */
  LinkKind kind;
} Link;

typedef struct {
  bool soft[MAX_TABLES];
  Link links[MAX_LINKS];
  int table_count;
  int link_count;
} Schema;

Schema schema_random(Random *random);

/* These add statements to `script`. */
void schema_create(const Schema *schema, Random *random, TextList *script);
void schema_mark(const Schema *schema, TextList *script);

/* A condition that holds if `row` of the table is live, for the caller to sqlite3_free. */
char *schema_is_live(const Schema *schema, int table, const char *row);

#endif
