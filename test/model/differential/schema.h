/* Random tables, and random values for their columns. */
#ifndef TEST_MODEL_DIFFERENTIAL_SCHEMA_H
#define TEST_MODEL_DIFFERENTIAL_SCHEMA_H

#include "test/support/random.h"
#include "test/support/text.h"

enum { MAX_COLUMNS = 6, TABLE_COUNT = 3 };

typedef enum { STRATEGY_UNMARKED, STRATEGY_SOFT, STRATEGY_TRASH } Strategy;

typedef struct {
  const char *type;
  const char *collation; /* NULL if none is declared. */
  const char *formula;   /* NULL unless it is generated. */
  bool stored;
} Column;

/* Its columns are c0, c1, ... and `tag`, a number that tells the rows apart. */
typedef struct {
  const char *name;
  Strategy strategy;
  Column columns[MAX_COLUMNS];
  int column_count;
  int key_count; /* The primary key is this many leading columns. */
  bool without_rowid;
  bool strict;
} Table;

Table table_random(Random *random, const char *name, Strategy strategy);

/* Whether a virtual table's rowids can be predicted. A moved row's cannot. */
bool table_has_known_rowids(const Table *table, const char *suffix);

/* These return SQL for the caller to sqlite3_free. */

/* Creates the table under its name plus `suffix`. Without its key, it is a bare heap of rows. */
char *table_create_sql(const Table *table, const char *suffix, bool with_key);
char *table_random_index_sql(Random *random, const Table *table, int number);

/* The columns that an INSERT names, ending in `tag`. */
char *table_writable_columns(const Table *table);

/* A literal, which for the most part the column accepts. */
const char *table_random_value(Random *random, const Table *table, int column);

/* All literals. The tests bind the one at index i to the parameter ?i+1. */
extern const char *const LITERALS[];
extern const size_t LITERAL_COUNT;

const char *random_collation(Random *random);

#endif
