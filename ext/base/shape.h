/* What SQLite says about a table of the main schema. All of it lives in the task's memory. */
#ifndef TOMBSTONE_BASE_SHAPE_H
#define TOMBSTONE_BASE_SHAPE_H

#include "ext/base/json.h"
#include "ext/base/schema.h"

/* INTEGER, REAL and NUMERIC compare alike. */
typedef enum Affinity { AFFINITY_BLOB, AFFINITY_TEXT, AFFINITY_NUMERIC, AFFINITY_REAL } Affinity;

/* A declared type that gives each, which for BLOB is none. */
extern const char *const affinity_types[];

static inline const char *affinity_type_name(Affinity affinity) {
  return affinity == AFFINITY_BLOB ? "BLOB" : affinity_types[affinity];
}

/* What the rowid answers to, unless a column has the name. */
enum { ROWID_NAME_COUNT = 3 };
extern const char *const rowid_names[ROWID_NAME_COUNT];

typedef struct Column {
  const char *name, *type, *collation;
  const char *default_sql; /* an expression in brackets, or NULL */
  const char *formula;     /* of a generated column, not qualified; or NULL */
  Affinity affinity;
  bool not_null, generated;
  int key_position; /* in the primary key, from 1; or 0 */
} Column;

typedef struct IndexTerm {
  const Column *column;   /* NULL for an expression */
  const char *expression; /* its column names are not qualified */
  const char *collation;
  double rows; /* how many share a value of the terms up to this one, if analyzed; or 0 */
} IndexTerm;

typedef enum IndexOrigin { INDEX_CREATED, INDEX_CONSTRAINT, INDEX_PRIMARY_KEY } IndexOrigin;

typedef struct Index {
  const char *name;
  const char *sql;   /* NULL unless INDEX_CREATED */
  const char *where; /* of a partial index, not qualified; or NULL */
  IndexOrigin origin;
  bool unique;
  IndexTerm *terms;
  int term_count;
} Index;

typedef struct ForeignKey {
  const char *parent, *on_delete, *on_update;
  Names columns, parent_columns; /* no parent columns: the parent's primary key */
} ForeignKey;

typedef struct Shape {
  const char *name, *sql;
  Column *columns;
  int column_count;
  Index *indexes;
  int index_count;
  ForeignKey *foreign_keys;
  int foreign_key_count;
  IndexTerm *key; /* the primary key; none if the table has none */
  int key_count;
  bool without_rowid, strict, autoincrement;
  bool has_conflict_clause; /* a constraint has its own ON CONFLICT */
  bool integer_key;         /* the key is the rowid */
  const char *rowid;        /* a name that reaches the rowid, or NULL */
  double rows;              /* if analyzed; or 0 */
} Shape;

Shape shape_read(Task *task, const Schema *schema, const SchemaEntry *table);

/* Adds what ANALYZE found, from one row of sqlite_stat1. */
void shape_add_statistics(Shape *shape, const char *index, const char *statistics);

const Column *shape_column(const Shape *shape, const char *name);

/* Whether `expression` may read the column. */
bool expression_mentions(Task *task, const char *expression, const Column *column);
bool index_mentions(Task *task, const Index *index, const Column *column);

/* Where `part` first stands in `text`, in any case, or NULL. */
const char *text_find(const char *text, const char *part);

/* Whether `text` holds `part`, in any case. */
bool text_contains(const char *text, const char *part);

#endif
