/* A random schema: tables, how each is marked, and the relations between them. */
#ifndef TEST_MODEL_MODEL_SCHEMA_H
#define TEST_MODEL_MODEL_SCHEMA_H

#include "test/support/random.h"

enum { MAX_TABLES = 6, MAX_RELATIONS = 9, NONE = -1 };

/* The last two have no primary key. KEY_UNIQUE has a UNIQUE column for children to refer to. */
typedef enum { KEY_INTEGER, KEY_TEXT, KEY_COMPOSITE, KEY_UNIQUE, KEY_ABSENT } KeyKind;

/* As an option of a call, STRATEGY_NONE leaves the choice to the table. */
typedef enum { STRATEGY_NONE, STRATEGY_SOFT, STRATEGY_TRASH, STRATEGY_PERMANENT } Strategy;

typedef enum { ON_CASCADE, ON_HARD, ON_SET_NULL, ON_RESTRICT, ON_NOTHING } OnDelete;

/* Which rows the UNIQUE constraint on the column `slug` covers. */
typedef enum { SLUG_FREE, SLUG_UNIQUE, SLUG_UNIQUE_LIVE } SlugRule;

typedef struct {
  KeyKind key;
  Strategy strategy; /* STRATEGY_NONE for a table that is not marked. */
  SlugRule slug;
  bool without_rowid;
  bool shared_trash;
  bool cascade;
  bool guard_parents;
  bool indexes;
  bool user_triggers;
} Table;

typedef struct {
  int child;
  int parent;
  int slot; /* The relation whose columns it uses: itself, or its polymorphic twin. */
  OnDelete on_delete;
  OnDelete declared; /* What the foreign key says, if there is one. */
  bool foreign_key;
  bool related; /* Declared or overridden by tombstone_relate. */
  bool untyped;
  bool polymorphic;
  bool shares_key; /* The child's INTEGER PRIMARY KEY is the referring column. */
} Relation;

typedef struct {
  Table tables[MAX_TABLES];
  Relation relations[MAX_RELATIONS];
  int table_count;
  int relation_count;
  bool foreign_keys;
  bool always_cascades; /* The round keeps to the conditions of invariant (c). */
} Schema;

Schema schema_random(Random *random);

/* Whether `slot` is a set of referring columns in `table`. */
bool schema_has_slot(const Schema *schema, int table, int slot);

/* The relation that refers through the table's own key, or NONE. */
int schema_key_relation(const Schema *schema, int table);

/* Whether a write through a virtual table may take the primary key of a stamped row. */
bool schema_frees_keys(const Table *table);

/* Whether the relation lies on a cycle of tables. A self-reference is one. */
bool schema_in_cycle(const Schema *schema, const Relation *relation);

#endif
