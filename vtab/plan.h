/* A plan: what xBestIndex chose, read back from its text, with the statements that carry it out. */
#ifndef TOMBSTONE_VTAB_PLAN_H
#define TOMBSTONE_VTAB_PLAN_H

#include "vtab/table.h"

enum { MOST_TERMS = 16, MOST_ORDER_TERMS = 16 };

/* As the letters that stand for them in a plan's text. */
typedef enum Operator {
  OP_EQ = 'e',
  OP_IS = 's',
  OP_IN = 'i',
  OP_NE = 'x',
  OP_GT = 'g',
  OP_GE = 'G',
  OP_LT = 'l',
  OP_LE = 'L',
  OP_LT_OR_BLOB = 'b',
  OP_NULL = 'n',
  OP_NOT_NULL = 'v',
  OP_LIMIT = 't',
  OP_OFFSET = 'f',
  OP_ASCENDING = 'a',
  OP_DESCENDING = 'd',
} Operator;

/* Bits of the plan's number. */
enum {
  PLAN_READS_ROWID = 1, /* SQLite reads the rowid of rows that it goes on to reject */
  PLAN_SCANS = 2        /* no index narrows it down */
};

/* How a term is put, given the value at hand. A value comes without the affinity that it had in the
 * caller's query, and on a TEXT or BLOB column that may decide: '01' equals an INTEGER column's 1,
 * but not a bound 1. The loose form finds every row that could match, and SQLite sorts them out. */
typedef enum Form { FORM_EXACT, FORM_LOOSE, FORM_LEFT_OUT } Form;

typedef struct Term {
  Operator op;
  int field;
  Affinity affinity;
  const char *collation;
  unsigned collation_bit;
} Term;

/* What makes one statement differ from another of the same plan. */
typedef struct Variant {
  unsigned forms;  /* two bits for each term */
  bool misaligned; /* see ledger_is_misaligned */
  bool by_handle;  /* it looks at one row, which is bound after the terms */
} Variant;

typedef struct Scan Scan;
struct Scan {
  Scan *next;
  Variant variant;
  sqlite3_stmt *statement;
  int prepares; /* as SQLite counted them when we last looked at the schema */
};

struct Plan {
  Plan *next;
  Task memory;
  int users;    /* cursors */
  bool dropped; /* it is in no list, and goes with its last user */
  const char *text;
  sqlite3_uint64 columns_used;
  Term terms[MOST_TERMS]; /* term i is argument i and parameter i + 1 */
  int term_count;
  Term order[MOST_ORDER_TERMS];
  int order_count;
  int limit, offset;   /* their arguments, or -1 */
  bool has_two_places; /* result column 0 says whether the row is in the trash */
  bool in_trash;       /* otherwise, whether all rows are */
  bool may_misalign;
  bool utf8;         /* the database's encoding */
  int locator_width; /* the locator comes next */
  int *positions;    /* for each field, its result column, or -1 */
  Scan *idle;
};

/* The plan for a text of xBestIndex's, with one more user; or NULL. The first gives one that
 * is kept. Before the second, refresh the table for the columns that the text uses. */
Plan *plan_find(VirtualTable *table, const char *text);
Plan *plan_new(Task *task, VirtualTable *table, const char *text);
sqlite3_uint64 plan_columns_used(const char *text);

void plan_release(Plan *plan);
void plans_clear(VirtualTable *table);
void scan_free(Scan *scan);

static inline bool is_upper_bound(Operator op) {
  return op == OP_LT || op == OP_LE || op == OP_LT_OR_BLOB;
}

static inline Form variant_form(Variant variant, int term) {
  return (Form)(variant.forms >> (2 * term) & 3);
}

static inline bool same_variant(Variant a, Variant b) {
  return a.forms == b.forms && a.misaligned == b.misaligned && a.by_handle == b.by_handle;
}

/* The parameters after the terms. */
enum { PARAMETER_LIMIT = MOST_TERMS + 1, PARAMETER_OFFSET, PARAMETER_IN_TRASH, PARAMETER_LOCATOR };

/* The handle of the row that a statement of this plan is on. */
Int64 plan_handle(Task *task, VirtualTable *table, const Plan *plan, sqlite3_stmt *statement);

#endif
