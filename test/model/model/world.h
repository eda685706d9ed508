/* The model's state. A row's identity is its place in `rows`, which the database keeps in the
 * column `tag`. A key of any kind is a positive number here, and 0 is NULL. */
#ifndef TEST_MODEL_MODEL_WORLD_H
#define TEST_MODEL_MODEL_WORLD_H

#include "test/model/model/schema.h"

enum { MAX_ROWS = 256, MAX_DELETIONS = 512 };

typedef enum { ROW_GONE, ROW_LIVE, ROW_STAMPED, ROW_TRASHED } RowState;

typedef struct {
  int key;      /* What the referring columns hold. */
  int relation; /* NONE where a polymorphic reference matches no relation. */
  int parent;   /* In the trash: whom it means, whoever has the key now. Otherwise NONE. */
  int awaits;   /* The trashed parent that a set_null relation unlinked it from, or NONE. */
} Link;

typedef struct {
  int table;
  int key;
  int slug;
  RowState state;
  int deletion;       /* The deletion that holds it now. */
  int first_deletion; /* The one that took it. */
  int carrier; /* The one that took it along to the trash when it was stamped already, or NONE. */
  int mover;   /* The one that moved it to the trash. */
  bool orphan; /* It lacked a parent already when it was last stamped or moved. */
  Link links[MAX_RELATIONS]; /* By slot. */
} Row;

/* Or the move that frees a key, which holds no row and has NONE for a log id. */
typedef struct {
  int log_id;
  int action; /* Or NONE. */
  bool cascading;
  unsigned skipped; /* One bit for each relation. */
} Deletion;

/* An actor and a reason. Each is a number here, and 0 is NULL. */
typedef struct {
  int actor;
  int reason;
} Signature;

/* One statement, or one transaction of the connection with the extension. */
typedef struct {
  int log_id;
  Signature signature;
  int deletions; /* Hard ones too. */
  int row_count;
} Action;

typedef struct {
  const Schema *schema;
  Row rows[MAX_ROWS];
  Deletion deletions[MAX_DELETIONS];
  Action actions[MAX_DELETIONS];
  int row_count;
  int deletion_count;
  int action_count;
  Signature signature; /* The settings of the connection with the extension. */
  bool in_transaction; /* That connection is, across operations. */
  bool action_is_open; /* The next deletion joins the last action. */
} World;

typedef struct {
  int child;
  int parent;
  int slot;
  const Relation *relation;
  unsigned bit; /* The relation's, as in Deletion.skipped. */
} Edge;

typedef struct {
  Edge items[MAX_ROWS * MAX_RELATIONS];
  int count;
} Edges;

bool row_in_place(const Row *row);
bool row_deleted(const Row *row);

/* The live or stamped row of the table that has the key, or NONE. */
int world_find(const World *world, int table, int key);

/* Lists who refers to whom. A row in its table refers by value, as in any SQL database, and a
 * trashed one by identity, once it has had a parent. */
void world_edges(const World *world, Edges *edges);

/* Whether the link holds a key that no row in the parent's table has. */
bool world_lacks_parent(const World *world, const Link *link);

/* Of the trashed rows with the link's key, the first to be moved after the deletion `since`, or
 * else the last; or NONE. */
int world_trashed_parent(const World *world, const Link *link, int since);

/* Whether the trashed row outlived the trashed parent of this link, and can do so again. */
bool world_does_without(const World *world, const Row *row, const Link *link);

/* Whether the row breaks its table's key or UNIQUE constraint. */
bool world_has_duplicate(const World *world, int row);

int world_rows_held(const World *world, int deletion);
int world_rows_held_by_action(const World *world, int action);

#endif
