/* xBestIndex: what to hand to the query on the base table, and what that will cost there.
 *
 * The plan's text is the mask of columns used, and then for each term a space, its operator, its
 * column, and after a colon the length of its collation's name, a colon and that name. */
#include "vtab/plan.h"

/* SQLite's own guesses, for a table that has not been analyzed. */
#define UNKNOWN_ROWS 1048576.0
#define ROWS_FOR_A_VALUE 10.0
#define VALUES_IN_A_LIST 25.0
#define RANGE_SHARE 0.25
#define SEEK_COST 20.0

typedef struct Choice {
  const VirtualTable *table;
  Term terms[MOST_TERMS];
  int count;
  double rows; /* of the table */
} Choice;

/* Older releases offer != and IS NOT NULL from the ON clause of a LEFT JOIN to the table on its
 * left, which would then lose rows. */
#define OFFERS_INEQUALITY_RIGHTLY 3053000

static int operator_of(sqlite3_index_info *info, int i) {
  bool trusted = sqlite3_libversion_number() >= OFFERS_INEQUALITY_RIGHTLY;
  switch (info->aConstraint[i].op) {
  case SQLITE_INDEX_CONSTRAINT_EQ:
    return sqlite3_vtab_in(info, i, -1) ? OP_IN : OP_EQ;
  case SQLITE_INDEX_CONSTRAINT_IS:
    return OP_IS;
  case SQLITE_INDEX_CONSTRAINT_NE:
    return trusted ? OP_NE : 0;
  case SQLITE_INDEX_CONSTRAINT_GT:
    return OP_GT;
  case SQLITE_INDEX_CONSTRAINT_GE:
    return OP_GE;
  case SQLITE_INDEX_CONSTRAINT_LT:
    return OP_LT;
  case SQLITE_INDEX_CONSTRAINT_LE:
    return OP_LE;
  case SQLITE_INDEX_CONSTRAINT_ISNULL:
    return OP_NULL;
  case SQLITE_INDEX_CONSTRAINT_ISNOTNULL:
    return trusted ? OP_NOT_NULL : 0;
  default:
    return 0;
  }
}

static bool is_stored(const VirtualTable *table, int field) {
  return field >= 0 && (field <= table->column_count + HIDDEN_KEY || field_is_rowid(table, field));
}

/* Whether the field is that term of an index; NULL stands for the rowid. */
static bool is_index_term(const VirtualTable *table, int field, const char *collation,
                          const IndexTerm *term) {
  if (!term) return field_is_rowid(table, field);
  return term->column && term->column == field_column(table, field) &&
         same_name(term->collation, collation);
}

/* The share of rows that the terms on one index column leave, as a number of values looked up;
 * 0 if there is no equality. */
static double values_sought(const Choice *choice, const IndexTerm *column, double *range_share) {
  double values = 0;
  *range_share = 1;
  for (int i = 0; i < choice->count; i++) {
    const Term *term = &choice->terms[i];
    if (!is_index_term(choice->table, term->field,
                       term->op == OP_NULL && column ? column->collation : term->collation, column))
      continue;
    if (term->op == OP_EQ || term->op == OP_IS || term->op == OP_NULL) return 1;
    if (term->op == OP_IN) values = VALUES_IN_A_LIST;
    if (term->op != OP_IN && term->op != OP_NE && term->op != OP_NOT_NULL)
      *range_share *= RANGE_SHARE;
  }
  return values;
}

typedef struct Estimate {
  double rows, cost;
  bool ordered; /* some index gives the first term of the ORDER BY */
} Estimate;

static bool gives_order(const Choice *choice, const sqlite3_index_info *info,
                        const IndexTerm *term) {
  if (!info->nOrderBy || !is_stored(choice->table, info->aOrderBy[0].iColumn)) return false;
  int field = info->aOrderBy[0].iColumn;
  return is_index_term(choice->table, field, field_collation(choice->table, field), term);
}

/* `index` is NULL for the rowid. */
static void try_index(const Choice *choice, const sqlite3_index_info *info, const Index *index,
                      Estimate *best) {
  int count = index ? index->term_count : 1;
  double seeks = 1;
  double rows = choice->rows;
  for (int i = 0; i < count; i++) {
    const IndexTerm *term = index ? &index->terms[i] : NULL;
    double range_share;
    double values = values_sought(choice, term, &range_share);
    best->ordered |= gives_order(choice, info, term);
    if (values == 0) {
      rows *= range_share;
      break;
    }
    seeks *= values;
    rows = term && term->rows > 0 ? term->rows : ROWS_FOR_A_VALUE / (i + 1);
    if (i == count - 1 && (!index || index->unique)) rows = 1;
  }
  double cost = seeks * (SEEK_COST + rows * (index ? 2 : 1));
  if (rows < choice->rows && cost < best->cost)
    *best = (Estimate){seeks * rows, cost, best->ordered};
}

/* A partial index may serve if it leaves out only deleted rows, or NULLs. */
static bool may_serve(Task *task, const VirtualTable *table, const Index *index) {
  if (!index->where) return true;
  if (has_prefix(index->name, "_tombstone_index")) return false;
  const Column *stamp = table->table->stamp.column;
  if (stamp && expression_mentions(task, index->where, stamp)) return table->kind == KIND_LIVE;
  return text_contains(index->where, "NOT NULL");
}

static Estimate estimate(Task *task, const Choice *choice, sqlite3_index_info *info) {
  const Shape *shape = &choice->table->table->shape;
  double scan = choice->rows + SEEK_COST * 3;
  Estimate best = {choice->rows, scan, false};
  if (shape->rowid) try_index(choice, info, NULL, &best);
  for (int i = 0; i < shape->index_count; i++) {
    if (may_serve(task, choice->table, &shape->indexes[i]))
      try_index(choice, info, &shape->indexes[i], &best);
  }
  if (best.cost < scan) return best;
  info->idxNum |= PLAN_SCANS;
  for (int i = 0; i < choice->count; i++) {
    /* If it is asked often, the cursor builds an index of its own for an equality. */
    bool equality = choice->terms[i].op == OP_EQ || choice->terms[i].op == OP_IS;
    if (equality && best.cost >= scan) best.cost = SEEK_COST * 2 + choice->rows * RANGE_SHARE;
    best.rows = equality && best.rows > ROWS_FOR_A_VALUE * 2 ? ROWS_FOR_A_VALUE * 2
                                                             : best.rows * (1 - RANGE_SHARE);
  }
  return best;
}

static bool is_indexed(const VirtualTable *table, int field) {
  const Shape *shape = &table->table->shape;
  for (int i = 0; i < shape->index_count; i++) {
    for (int j = 0; j < shape->indexes[i].term_count; j++) {
      const Column *column = shape->indexes[i].terms[j].column;
      if (column && column == field_column(table, field)) return true;
    }
  }
  return field_is_rowid(table, field);
}

/* A collation under which the term keeps every row that it should, or NULL. Clears `*exact` if it
 * may keep more. */
static const char *safe_collation(const VirtualTable *table, sqlite3_index_info *info, int i,
                                  int op, bool *exact) {
  if (op == OP_NULL || op == OP_NOT_NULL) return "BINARY";
  /* SQLite does not report the collation of !=. What differs under any differs under BINARY. */
  *exact &= op != OP_NE && op != OP_IN && op != OP_LT_OR_BLOB;
  if (op == OP_NE) return "BINARY";
  /* Nor that of the subquery in an IN. Without an index, there is nothing to gain by that risk. */
  if (op == OP_IN && !is_indexed(table, info->aConstraint[i].iColumn)) return NULL;
  const char *reported = sqlite3_vtab_collation(info, i);
  const char *own = field_collation(table, info->aConstraint[i].iColumn);
  if (op != OP_EQ || same_name(reported, own)) return reported;
  /* For each column of (a, b) IN (SELECT ...) it reports that of a, so either may be meant. */
  *exact = false;
  return same_name(reported, "BINARY") ? own : same_name(own, "BINARY") ? reported : NULL;
}

/* For LIKE 'a%' SQLite also offers a range of text, but in most builds blobs can match too. */
static bool has_pattern(const sqlite3_index_info *info, int field) {
  for (int i = 0; i < info->nConstraint; i++) {
    int op = info->aConstraint[i].op;
    if (op != SQLITE_INDEX_CONSTRAINT_LIKE && op != SQLITE_INDEX_CONSTRAINT_GLOB) continue;
    if (info->aConstraint[i].iColumn == field) return true;
  }
  return false;
}

static void choose_terms(Choice *choice, sqlite3_index_info *info, Text *text) {
  for (int i = 0; i < info->nConstraint; i++) {
    int field = info->aConstraint[i].iColumn;
    int op = operator_of(info, i);
    if (op && field < 0) info->idxNum |= PLAN_READS_ROWID;
    if (!op || !info->aConstraint[i].usable || !is_stored(choice->table, field)) continue;
    if (op == OP_LT && has_pattern(info, field)) op = OP_LT_OR_BLOB;
    bool exact = op == OP_NULL || op == OP_NOT_NULL ||
                 field_affinity(choice->table, field) == AFFINITY_NUMERIC;
    const char *collation = safe_collation(choice->table, info, i, op, &exact);
    if (!collation || choice->count == MOST_TERMS) continue;
    choice->terms[choice->count++] =
        (Term){.op = (Operator)op, .field = field, .collation = collation};
    info->aConstraintUsage[i].argvIndex = choice->count;
    info->aConstraintUsage[i].omit = exact;
    if (op == OP_IN) sqlite3_vtab_in(info, i, 1);
    text_add(text, " %c%d:%d:%s", op, field, (int)strlen(collation), collation);
  }
}

static int find_constraint(const sqlite3_index_info *info, int op) {
  for (int i = 0; i < info->nConstraint; i++) {
    if (info->aConstraint[i].op == op && info->aConstraint[i].usable) return i;
  }
  return -1;
}

/* Without an index or a limit, sorting here would gain nothing, and would slow min() and max(). */
static void choose_order(const Choice *choice, sqlite3_index_info *info, Text *text, bool ordered) {
  int limit = find_constraint(info, SQLITE_INDEX_CONSTRAINT_LIMIT);
  int offset = find_constraint(info, SQLITE_INDEX_CONSTRAINT_OFFSET);
  if (info->nOrderBy > MOST_ORDER_TERMS || !info->nOrderBy || (!ordered && limit < 0)) return;
  for (int i = 0; i < info->nOrderBy; i++) {
    if (info->aOrderBy[i].iColumn < 0) return;
  }
  for (int i = 0; i < info->nOrderBy; i++) {
    text_add(text, " %c%d", info->aOrderBy[i].desc ? OP_DESCENDING : OP_ASCENDING,
             info->aOrderBy[i].iColumn);
  }
  info->orderByConsumed = 1;
  if (limit < 0 || (ordered && !choice->count)) return;
  /* SQLite still applies both. For us they only bound the sorter. */
  info->aConstraintUsage[limit].argvIndex = choice->count + 1;
  text_add(text, " %c%d", OP_LIMIT, choice->count);
  if (offset < 0) return;
  info->aConstraintUsage[offset].argvIndex = choice->count + 2;
  text_add(text, " %c%d", OP_OFFSET, choice->count + 1);
}

int table_best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  const VirtualTable *table = (VirtualTable *)base;
  Task task = {.db = &table->connection->db};
  Choice choice = {.table = table,
                   .rows = table->table->shape.rows > 0 ? table->table->shape.rows : UNKNOWN_ROWS};
  Text text = text_new(&task);
  text_add(&text, "%lld", (Int64)info->colUsed);
  choose_terms(&choice, info, &text);
  Estimate best = estimate(&task, &choice, info);
  choose_order(&choice, info, &text, best.ordered);
  /* Never SQLITE_INDEX_SCAN_UNIQUE: with it, SQLite would write without a statement journal. */
  info->estimatedRows = best.rows < 1 ? 1 : best.rows > 1e15 ? (Int64)1e15 : (Int64)best.rows;
  info->estimatedCost = best.cost;
  info->idxStr = failed(&task) ? NULL : sqlite3_malloc64(text.length + 1);
  info->needToFreeIdxStr = 1;
  if (info->idxStr) {
    memcpy(info->idxStr, text.bytes, text.length + 1);
  } else {
    task_out_of_memory(&task);
  }
  return module_result(base, &task);
}
