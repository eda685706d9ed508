/* All that we know about one connection. */
#ifndef TOMBSTONE_SETUP_CONNECTION_H
#define TOMBSTONE_SETUP_CONNECTION_H

#include "ext/base/db.h"
#include "ext/catalog/catalog.h"
#include "ext/setup/current_action.h"

typedef struct Connection Connection;
typedef struct Published Published;
typedef struct TrashReader TrashReader;

/* What tombstone_set has set. */
typedef struct Settings {
  char *actor, *reason;             /* owned, or NULL */
  int strategy, cascade, allow_raw; /* or -1 */
} Settings;

/* It follows the name of each view of hide_deleted, and tells them from the user's. */
#define HIDING_MARK " /*tombstone*/"

/* hide_deleted: the setting, and what the authorizer knows of its TEMP views. */
typedef struct Hiding {
  bool on;
  bool used;               /* it has been on, so a rollback may bring views back */
  bool migrating;          /* this connection has suspended Tombstone, and does without the views */
  bool in_doubt;           /* some may be gone */
  bool uncommitted;        /* some were made in this transaction */
  bool committing;         /* the last statement to be prepared would commit it */
  bool owes_query_only;    /* that pragma was switched off to change them, and may still be */
  Packed views;            /* their names */
  Packed taken;            /* the names that the user's own TEMP tables and views have */
  Packed new_views;        /* the stored views that this connection has made since */
  unsigned unknown_reader; /* a hash of the last unknown name under which deleted rows were read */
} Hiding;

/* The last DROP TABLE that the authorizer has seen. */
typedef struct Dropping {
  unsigned table; /* a hash of its name */
  bool just_began;
  bool cascading;       /* SQLite may still be compiling the actions of its foreign keys */
  bool has_marked_rows; /* it may have */
} Dropping;

/* A catalog, and what the authorizer needs beside it. */
typedef struct Known {
  Catalog *catalog;              /* a reference, or NULL */
  const bool *under_own_cascade; /* by table position */
  const bool *cascades_to_soft;  /* the same: SQLite's foreign keys lead from it to a soft table */
} Known;

/* The release that has made a connection. Another's state may be laid out differently. */
typedef struct Release {
  const char *version;
  const char *pointer_type; /* under which sqlite3_bind_pointer passes a Connection */
} Release;

struct Connection {
  Db db;
  Release release;
  int references;  /* one for each function and module */
  bool registered; /* all of them are */
  Settings settings;
  Hiding hiding;

  Known known;
  CurrentAction action;
  Int64 epoch, fingerprint;
  Int64 temp_epoch;  /* that in which our TEMP objects were last brought up to date */
  const bool *stale; /* by cluster: its rules are out of date. NULL until they are compared */
  const bool *quiet; /* by rank: removing or stamping its rows fires no trigger of the user's */
  bool listeners;    /* on tombstone_events */

  /* What held before this transaction changed the set-up. After a rollback the authorizer goes by
   * it, for it cannot look at the database. */
  Known committed;
  Packed triggers; /* the names of those that the catalog may not know: TEMP ones, and new ones */
  bool wants_authorizer;  /* we installed ours */
  bool shadowed;          /* a TEMP table or view of the user's may have a table's name */
  bool authorizer_called; /* lets the doctor see whether it is still there */
  int inserting;          /* the id of the table that the statement being prepared inserts into */
  Dropping drop;
  bool applying_changeset;
  bool may_replace;  /* a cascade that is compiled now comes from an INSERT or UPDATE */
  char *last_denial; /* owned, or NULL */

  TrashReader *trash_readers; /* the open cursors of _trash and _all tables */
  unsigned keys_read;         /* by those */

  Int64 final_depth; /* how far below xStep on the stack SQLite calls xFinal for a result */
  bool calibrated, calibrating;

  void (*publish)(Task *task, Connection *connection); /* registers the virtual tables */
  Published *published;
};

/* With one reference, or NULL. */
Connection *connection_new(sqlite3 *handle, Release release);
Connection *connection_retain(Connection *connection);
void connection_release(void *pointer);

/* Brings the catalog up to date and returns it, or NULL. It lasts until the next call: whoever runs
 * a user's triggers meanwhile must take a reference. */
Catalog *connection_refresh(Task *task, Connection *connection);

/* Whether a list of names has this one, which may be NULL. */
bool packed_has_name(const Packed *names, const char *name);

/* Replaces an owned string with a copy of `text`, which may be NULL. */
void replace_string(Task *task, char **string, const char *text);

#endif
