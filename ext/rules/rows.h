/* The vocabulary of the stored SQL: where rows are, how they are named, and the work table.
 *
 * An operation first lists the rows that it will touch in _tombstone_work, and then changes them a
 * table at a time. Throughout, the alias w is a work row, p a parent and c a child, or the row in
 * question. Each function returns a piece of SQL in the writer's task. */
#ifndef TOMBSTONE_RULES_ROWS_H
#define TOMBSTONE_RULES_ROWS_H

#include "ext/base/sql.h"
#include "ext/base/times.h"
#include "ext/catalog/catalog.h"

/* What is to become of a work row. Where two paths reach a row, the higher mode wins. */
typedef enum Mode {
  MODE_STAMP = 1,
  MODE_MOVE = 2,
  MODE_DESTROY = 3,
  MODE_CARRY = 4,   /* back from the trash to its table, but still deleted */
  MODE_RESTORE = 5, /* live again */
  MODE_STAY = 6,    /* it cannot be carried back yet */
  MODE_WAIT = 7,    /* it passes to the deletion in `aux` */
  MODE_KEEP = 8     /* a purge must spare it, or a restore skip it */
} Mode;

static inline Mode mode_of(Strategy strategy) {
  if (strategy == STRATEGY_SOFT) return MODE_STAMP;
  return strategy == STRATEGY_TRASH ? MODE_MOVE : MODE_DESTROY;
}

/* Conditions on a work row, after its alias and a dot. */
#define IS_STAMPED "mode = 1"
#define IS_MOVED "mode = 2"
#define IS_DESTROYED "mode = 3"
#define IS_REMOVED "mode IN (2, 3)"
#define IS_CARRIED "mode = 4"
#define IS_RESTORED "mode = 5"
#define IS_RETURNING "mode IN (4, 5)"
#define IS_HELD "mode IN (6, 7)"
#define IS_WAITING "mode = 7"
#define IS_KEPT "mode = 8"

/* A work row's `via` is the relation that reached it from a parent, or one of these. */
enum {
  VIA_CALL = 0,
  VIA_STATEMENT = -1,       /* the user's own statement changes this row */
  VIA_UNKNOWN = LAST_ID + 1 /* not named, but no relation vouches for a parent */
};

/* What an operation is asked to do. These are settled when its SQL is written. */
enum {
  FLAG_CASCADE = 1,
  FLAG_KEYS = 2,          /* events or the log want each row's key */
  FLAG_FOREIGN_KEYS = 4,  /* they are enforced, or may be */
  FLAG_KEEP_KEYS = 8,     /* fail rather than renumber */
  FLAG_REFUSE_HELD = 16,  /* a named row may not wait */
  FLAG_SKIPS = 32,        /* ?2 lists relations not to follow */
  FLAG_MOVES = 64,        /* some rows may go to the trash */
  FLAG_DESTROYS = 128,    /* some rows may be destroyed */
  FLAG_STORED_STEPS = 256 /* plain SQL can run steps on related tables */
};

typedef struct Writer {
  Task *task;
  const Catalog *catalog;
  bool stored;        /* the SQL is for the body of a trigger */
  const char *schema; /* what goes before a table's name */
  const char *op;     /* the operation's log id */
  int flags;
  const char *row; /* "old" or "new", if the operation is that one row and has no work rows */
  /* For stored SQL, by a table's position: tables_changed_by_row, and count_references. */
  const bool *by_row;
  const int *references;
} Writer;

/* For the body of a step's trigger, which may not name a database. */
Writer stored_writer(Task *task, const Catalog *catalog);

/* For a row trigger that changes that one row. */
Writer row_writer(const Writer *w, const char *row);

/* For a statement of our own. It binds the log id to ?1, the skipped relations to ?2, and to ?3
 * whether it is sure to fire no trigger of the user's. */
Writer direct_writer(Task *task, const Catalog *catalog);

static inline bool has_flag(const Writer *w, int flag) {
  return (w->flags & flag) != 0;
}

#define NOW "strftime(" ISO_PATTERN ")"

/* A table itself, or its share of a trash table. */
typedef struct Place {
  const Table *table;
  bool trash;
} Place;

static inline Place in_base(const Table *table) {
  return (Place){table, false};
}

static inline Place in_trash(const Table *table) {
  return (Place){table, true};
}

/* What the work table calls it. */
int place_id(Place place);

int place_count(const Table *table);

bool holds_deleted(Place place);

typedef struct Places {
  Place items[2];
  int count;
} Places;

/* Those of the table's places that hold deleted rows; the trash comes last. */
Places places_of_deleted(const Table *table);

const char *place_name(const Writer *w, Place place);

/* " AND row._table = ..." for a shared trash table, or "". */
const char *place_filter(const Writer *w, Place place, const char *row);

/* A row's locator finds it quickly, during one operation: its rowid, where it has one. Its identity
 * lasts: its primary key, where it has one. */
typedef enum Naming { LOCATOR, IDENTITY } Naming;

int name_width(Place place, Naming naming);

/* `row` may be NULL, for a bare column. */
const char *name_part(const Writer *w, Place place, Naming naming, const char *row, int part);
const char *name_list(const Writer *w, Place place, Naming naming, const char *row);

/* The COLLATE under which that part is unique, where the column does not have it anyway. */
const char *name_collation(const Writer *w, Place place, Naming naming, int part);

/* "holder.k1, holder.k2"; `holder` may be NULL. */
const char *key_slots(const Writer *w, int width, const char *holder);

/* Two ways to say that `holder`.k1... names `row`: the first finds the row, the second the holder.
 */
const char *row_named_by(const Writer *w, Place place, Naming naming, const char *row,
                         const char *holder);
const char *holder_naming(const Writer *w, Place place, Naming naming, const char *row,
                          const char *holder);

/* The row's key as users know it; and the same for a message, after the table's name. */
const char *row_key(const Writer *w, Place place, const char *row);
const char *row_label(const Writer *w, Place place, const char *row);

/* A value that differs for rows of different names. */
const char *row_print(const Writer *w, Place place, Naming naming, const char *row);

/* For a table without a stamp, these are true and false. */
const char *row_is_live(const Writer *w, const Table *table, const char *row);
const char *row_is_deleted(const Writer *w, const Table *table, const char *row);

/* What a restore writes in the reason column of the row. */
const char *own_reason(const Writer *w, Place place, const char *row);

/* These extend a list by our record of that, and by the column of `row`; or are "". */
static inline const char *reason_field(const Table *table, const char *field) {
  return table->keeps_reason ? field : "";
}
const char *reason_value(const Writer *w, const Table *table, const char *row);

/* The ledger says which deletion took each row that is deleted in place. */
const char *ledger_name(const Writer *w, const Table *table);
const char *ledger_value(const Writer *w, const Table *table, const char *row, const char *column);

/* What a restore writes in the tombstone column of the row. */
const char *own_live_value(const Writer *w, Place place, const char *row);

/* The deletion that holds a deleted row, or 0 if none does. */
const char *row_deletion(const Writer *w, Place place, const char *row);

/* Picks this operation's work rows of one place. `condition` is an IS_ macro, or NULL. */
const char *work_filter(const Writer *w, Place place, const char *work, const char *condition);

/* "work w CROSS JOIN table row ON ...", to follow FROM. */
const char *work_with_rows(const Writer *w, Place place, const char *row);

/* The locator of a bare row, to go before IN. */
const char *locator_terms(const Writer *w, Place place);

/* A WHERE clause, for a statement on the place itself, that picks those work rows. */
const char *work_choice(const Writer *w, Place place, const char *condition);

/* The same for a table whose k1... hold identities. */
const char *work_identities(const Writer *w, Place place, const char *condition);

/* The condition that `work` is the work row of `row`; and that it has one. */
const char *work_row_of(const Writer *w, Place place, const char *row, const char *work);
const char *in_work(const Writer *w, Place place, const char *row, const char *condition);

/* " AND ..." that the call does not skip the relation, or "". */
const char *and_not_skipped(const Writer *w, const Relation *relation);

/* "ON CONFLICT (...) DO UPDATE SET" for the work table, and for a ledger. SQLite 3.31 needs the
 * columns. */
const char *on_work_conflict(const Writer *w);
const char *on_ledger_conflict(const Writer *w, const Table *table);

/* Whether two rows of the table differ in that name. */
const char *is_other_row(const Writer *w, const Table *table, Naming naming, const char *row,
                         const char *other);

/* A statement of our own that evaluates the table's indexes, or the default of `column`, would
 * have the caller's rights. This one goes first: it makes SQLite judge them with the schema's. */
void add_rights_check(Text *body, const Writer *w, const Table *table, const Column *column);

/* Whether a reused rowid can be replaced by a new one: not where it is also a foreign key. */
bool can_renumber(const Table *table);

/* The rowid of a trash row, as a column of `row`. */
const char *trash_rowid(const Writer *w, const Table *table, const char *row);

/* The identity of a trash row, with the collations under which it is unique. */
const char *identity_index_terms(const Writer *w, const Table *table, const char *row);

#endif
