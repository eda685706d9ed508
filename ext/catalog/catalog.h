/* What is marked, with its columns, keys, relations and stamp format: the stored set-up, matched
 * with the schema as it is now. docs/architecture.md describes the stored format. */
#ifndef TOMBSTONE_CATALOG_CATALOG_H
#define TOMBSTONE_CATALOG_CATALOG_H

#include "ext/base/shape.h"
#include "ext/catalog/stamp.h"

enum { FORMAT_VERSION = 2, MOST_TABLES = 1000, MOST_COLUMNS = 1900, LAST_ID = 0x7ffff };
enum { LONGEST_NAME = 16 * 1024, LONGEST_KEY = 1024 * 1024 }; /* in bytes */

typedef enum Strategy { STRATEGY_SOFT, STRATEGY_TRASH, STRATEGY_PERMANENT } Strategy;
extern const char *const strategy_names[];

typedef enum Action {
  ACTION_CASCADE,
  ACTION_HARD,
  ACTION_SET_NULL,
  ACTION_RESTRICT,
  ACTION_NOTHING
} Action;
extern const char *const action_names[];

/* The virtual tables of a marked table, and what each adds to its name. */
typedef enum Kind { KIND_LIVE, KIND_ALL, KIND_TRASH, KIND_COUNT } Kind;
extern const char *const kind_suffixes[KIND_COUNT];

typedef struct Table Table;

/* One equality of a polymorphic relation. */
typedef struct Match {
  const Column *column;
  Value value;
  const char *literal;
} Match;

typedef struct Link {
  const Column *child, *parent;
} Link;

typedef struct Relation {
  int id;
  const char *name;
  Table *child, *parent;
  Link *links;
  int link_count;
  Match *matches;
  int match_count;
  Action action;          /* the one in force */
  const ForeignKey *key;  /* the foreign key behind it, or NULL */
  Action native;          /* what that foreign key does */
  const char *given_name; /* from tombstone_relate, or NULL */
  int given_action;       /* from tombstone_relate, or -1 */
  bool involved;          /* the stored rules know of it */
  bool fresh;             /* they did not before */
} Relation;

typedef struct Relations {
  Relation **items;
  int count;
} Relations;

/* A row of _tombstone_tables. NULL fields are NULL there. */
typedef struct TableRecord {
  const char *name, *options, *stamp, *trash, *columns, *key, *state;
} TableRecord;

typedef struct Tables {
  Table **items;
  int count;
} Tables;

/* How the application's triggers write to a column. */
enum {
  SET_BY_TRIGGER = 1,
  SET_BY_DELETION = 2, /* when another row is deleted or updated, so a restore may have to follow */
  COUNTS_ROWS = 4,     /* and then from its own value, or from such rows */
  FOLLOWS_KEY = 8      /* by the ON UPDATE action of a key that a deletion unlinks */
};

/* What the application's triggers do: see ext/catalog/user_triggers.h. */
typedef struct Effects {
  int *columns; /* flags; NULL if no column is set */
  bool set_on_own_update, set_by_other_rows, deleted_by_trigger;
  bool is_journal;             /* rows are added to it for other changes than an INSERT */
  bool cascade_may_fail;       /* its foreign keys' actions can set off a trigger that has FAIL */
  Tables inserters, upserters; /* whose triggers add rows to it; NULL stands for a view */

  /* Of the table's own triggers. */
  Tables checked, consulted;    /* what those on INSERT read, and may or may not refuse by */
  const Column *checked_parent; /* the one that they look for in the table itself, or NULL */
  const Column *checked_key;    /* the one that they look for it in, or NULL */
  Relations cascades; /* what those on DELETE delete; without links if that is not plain */
  int setters_before_delete, setters_before_update, setters_after_update;
} Effects;

struct Table {
  int id;
  int position; /* in Catalog.tables */
  const char *name;
  Shape shape;        /* empty if `missing` */
  TableRecord record; /* as stored; its name is NULL if there is no row */
  Names tracked;      /* the columns that the record names */
  Names tracked_now;  /* what each is called now; NULL for one that is gone */
  bool marked;
  bool missing;      /* there is no such table any more */
  bool traced;       /* our name trigger is on it, so `tracked_now` is certain */
  bool stamp_let_go; /* the user has said that its tombstone column was dropped */
  bool seen_empty;   /* while suspended: it had no rows, and no INSERT has been prepared since */
  bool bypassed;     /* by the database default */
  const char *drift; /* why it needs tombstone_sync(), or NULL */

  const char *options_json; /* the options that tombstone_enable was given */
  Json options;
  Strategy strategy;
  bool cascade, guard_parents, strict, indexes, unique_live, reuse_keys, guard_drop;
  const char *retention;
  Stamp stamp;          /* no column: rows are never deleted in place */
  const Column *reason; /* or NULL */
  bool keeps_reason;    /* our records have room for what that held before a deletion */
  const char *trash;    /* the trash table, or NULL if it needs none */
  bool trash_shared;    /* it has a name of the user's choosing */

  Effects effects;
  Relations parents, children;
  int rank;               /* tables on a cycle share one; children rank higher than parents */
  int cluster;            /* tables that relations connect share one */
  bool removable;         /* the stored rules can remove its rows */
  bool involved;          /* the stored rules name it */
  bool meets_destruction; /* its cluster has a hard relation or a permanent table */
};

/* A table of ours that has been dropped. */
typedef struct Loss {
  const char *table; /* the marked one that it served, or NULL for all */
  const char *message;
} Loss;

typedef struct Catalog {
  Task memory;
  int references;
  bool installed;   /* our tables exist */
  int format;       /* of those tables */
  bool from_copy;   /* some records are gone, and the schema's copy stands in */
  const char *copy; /* its parts, if the settings and relations are among those; or NULL */
  Loss *losses;
  int loss_count;
  bool suspended;
  bool may_be_renamed; /* the authorizer has since seen ALTER TABLE on a marked table with rows */
  const char *defaults_json;
  Json defaults;
  int next_id;
  Schema schema;
  Tables tables;       /* every ordinary table, by name; then the missing ones */
  int present_count;   /* how many are not missing */
  Relations relations; /* between any of them */
  Names lost;          /* declared relations whose tables or columns are gone */
  Tables *groups;      /* the tables of each rank */
  int group_count;
  struct WrittenStep **written; /* by rank, for whoever keeps SQL that is made from it; or NULL */
  int work_width;               /* how many key columns the work table needs */
  int work_slots;               /* how many it has, all of which an upsert must name */
} Catalog;

void catalog_release(Catalog *catalog);

/* A copy of `count` flags that lives as long as the catalog, or NULL. */
const bool *catalog_keep(Task *task, Catalog *catalog, const bool *flags, int count);

/* Lets the stored rules remove rows of `table` and of all that cascades from it. */
void catalog_spread_removable(Task *task, const Catalog *catalog, const Table *table, bool *marks);

/* Flags, by position, for the tables that SQLite's own ON DELETE CASCADE leads to from `start`; or,
 * `upward`, that it leads from. */
bool *follow_native_cascades(Task *task, const Catalog *catalog, Tables start, bool upward);

/* Whether some table needs tombstone_sync(). */
bool has_drifted(const Catalog *catalog);

bool has_table_in(Tables tables, const Table *table);
void add_table_once(Task *task, Tables *tables, Table *table);

/* NULL if there is none. */
const Relation *relation_between(const Table *child, const Table *parent);
Table *catalog_find(const Catalog *catalog, const char *name);
Table *catalog_by_id(const Catalog *catalog, Int64 id);

/* The ordinary table that a user means by `name`; otherwise an error that says what it is. */
Table *catalog_require(Task *task, const Catalog *catalog, const char *name);
Table *catalog_require_marked(Task *task, const Catalog *catalog, const char *name);
bool names_table(const char *name, const Table *table);

/* Whether the name is one of ours or SQLite's. */
bool name_is_internal(const char *name);

void check_name_length(Task *task, const char *name);

/* Whether a table or view of the application's hides that virtual table. */
bool is_name_taken(Task *task, const Catalog *catalog, const char *table, Kind kind);

/* Whether deleted rows of this marked table can exist in place. */
static inline bool has_stamp(const Table *table) {
  return table->stamp.column != NULL;
}

static inline bool is_keyless(const Table *table) {
  return table->shape.key_count == 0;
}

/* Whether rows go with their parent. */
static inline bool takes_children(const Relation *relation) {
  return relation->action == ACTION_CASCADE || relation->action == ACTION_HARD;
}

/* Whether restoring the parent may have to link children again. */
static inline bool keeps_links(const Relation *relation) {
  return relation->action == ACTION_SET_NULL && relation->parent->trash;
}

/* The names of the primary key's columns, and of those that we follow through renames. */
Names table_key_names(Task *task, const Table *table);
Names table_tracked_names(Task *task, const Table *table);

/* What a column of the record is called now, or NULL if it is gone. */
const char *table_name_now(const Table *table, const char *recorded);

/* The trigger that SQLite's ALTER TABLE rewrites for us, which shows what was renamed. */
const char *name_trigger_name(Task *task, int table_id);

/* A trigger's name. It is all that SQLite shows when a trigger stops an ALTER TABLE. */
#define SEE_SUSPEND " (see tombstone_suspend)"
const char *rule_name(Task *task, const char *kind, int id);

#endif
