/* posts_live, posts_all and posts_trash: what the files that make them up share. */
#ifndef TOMBSTONE_VTAB_TABLE_H
#define TOMBSTONE_VTAB_TABLE_H

#include "ext/base/module.h"
#include "ext/rules/rows.h"
#include "ext/setup/connection.h"
#include "vtab/handles.h"

/* The hidden columns, which follow the table's own. The last three hide the virtual table's real
 * rowid, which is a handle of ours; so only SQLite itself ever asks for that. */
typedef enum Hidden {
  HIDDEN_KEY,
  HIDDEN_DELETED_AT,
  HIDDEN_DELETION,
  HIDDEN_ACTOR,
  HIDDEN_REASON,
  HIDDEN_ROWID,
  HIDDEN_COUNT = HIDDEN_ROWID + 3
} Hidden;

typedef struct Plan Plan;
typedef struct Cursor Cursor;
typedef struct VirtualTable VirtualTable;

/* What trash_keys.c knows of a cursor. */
struct TrashReader {
  TrashReader *next;
  VirtualTable *table;
  const Plan *plan;
  sqlite3_stmt *statement; /* if the key of the row that it is on has been read; or NULL */
  int key_position;
  bool has_read_key; /* of any row, or a part of one */
  unsigned tag;      /* the subtype that the key was given */
};

void trash_reader_open(TrashReader *reader, VirtualTable *table);
void trash_reader_close(TrashReader *reader);

/* Call it once the result is set to that field of the statement's row. */
void trash_reader_tag(TrashReader *reader, sqlite3_context *context, const Plan *plan,
                      sqlite3_stmt *statement, int field);

/* The rows that the running statement has yet to delete, purge or restore. */
typedef struct Batch {
  Packed rows;
  Int64 entry, stamp_entry; /* the log entries for those, and for rows that an UPDATE stamps */
  bool overdue;             /* what looked like its last row has passed */
} Batch;

struct VirtualTable {
  sqlite3_vtab base;
  Connection *connection;
  Kind kind;
  Catalog *catalog; /* a reference */
  const Table *table;
  int column_count; /* as declared; the table may have gained more */
  Plan *plans;      /* the most recently used first */
  Cursor *cursors;
  Handles handles;
  Batch batch;
};

/* Moves on to the connection's present catalog. `columns_used` is SQLite's mask. If the declared
 * columns no longer do for it, that is an error; the next statement gets new ones. */
void table_refresh(Task *task, VirtualTable *table, sqlite3_uint64 columns_used);

/* Whether rows of that place show in the virtual table. */
bool table_shows(const VirtualTable *table, bool trash);

/* The column that a declared column stands for, if one does. */
const Column *field_column(const VirtualTable *table, int field);
bool field_is_rowid(const VirtualTable *table, int field);
Affinity field_affinity(const VirtualTable *table, int field); /* never AFFINITY_REAL */
const char *field_collation(const VirtualTable *table, int field);

/* Its value for a row c. */
const char *field_sql(const Writer *w, const VirtualTable *table, int field, Place place,
                      bool misaligned);

const char *table_declaration(Task *task, const Table *table);

/* Whether the first `count` columns, and the key, are declared alike. */
bool declared_alike(const Table *a, const Table *b, int count);

int table_best_index(sqlite3_vtab *base, sqlite3_index_info *info);
int table_open(sqlite3_vtab *base, sqlite3_vtab_cursor **result);
int table_close(sqlite3_vtab_cursor *base);
int table_filter(sqlite3_vtab_cursor *base, int flags, const char *text, int argc,
                 sqlite3_value **argv);
int table_next(sqlite3_vtab_cursor *base);
int table_eof(sqlite3_vtab_cursor *base);
int table_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int field);
int table_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid);
int table_update(sqlite3_vtab *base, int argc, sqlite3_value **argv, sqlite3_int64 *rowid);

/* Whether this may be the last row of the running DELETE or UPDATE. */
bool table_may_end_with(VirtualTable *table, Int64 handle, bool updating);

#endif
