/* Reading the three virtual tables: each cursor steps a query on the base table. */
#include "ext/base/host.h"
#include "ext/base/query.h"
#include "ext/rules/keyless.h"
#include "vtab/collations.h"
#include "vtab/lookup.h"
#include "vtab/scan.h"

enum { SCANS_BEFORE_LOOKUP = 3 };

struct Cursor {
  sqlite3_vtab_cursor base;
  Cursor *next;
  Plan *plan;
  Scan *scan;
  sqlite3_stmt *statement; /* the scan's while it is on a row, or NULL at the end */
  const int *positions;
  Int64 remaining; /* rows until the statement's LIMIT, or negative */
  Int64 limit;
  List *lists; /* one for each term, once an IN needs any */

  int full_scans;
  Lookup lookup;
  unsigned hash, entry;
  Packed located;
  TrashReader reader;

  bool reads_rowid, reported;
  int filters; /* how often it was started, up to 2 */
  Int64 largest_reported, last_reported;
};

static VirtualTable *table_of(const Cursor *cursor) {
  return (VirtualTable *)cursor->base.pVtab;
}

int table_open(sqlite3_vtab *base, sqlite3_vtab_cursor **result) {
  VirtualTable *table = (VirtualTable *)base;
  int rc = module_new_cursor(sizeof(Cursor), result);
  if (rc != SQLITE_OK) return rc;
  Cursor *cursor = (Cursor *)*result;
  cursor->next = table->cursors;
  table->cursors = cursor;
  trash_reader_open(&cursor->reader, table);
  return SQLITE_OK;
}

static void release_plan(Cursor *cursor) {
  if (cursor->scan) scan_release(cursor->plan, cursor->scan);
  if (cursor->plan) plan_release(cursor->plan);
  cursor->scan = NULL;
  cursor->plan = NULL;
  cursor->statement = cursor->reader.statement = NULL;
  cursor->full_scans = 0;
  lookup_free(&cursor->lookup);
}

int table_close(sqlite3_vtab_cursor *base) {
  Cursor *cursor = (Cursor *)base;
  VirtualTable *table = table_of(cursor);
  release_plan(cursor);
  for (int i = 0; cursor->lists && i < MOST_TERMS; i++) {
    packed_free(&cursor->lists[i].values);
  }
  if (cursor->lists) sqlite3_free(cursor->lists);
  if (cursor->located.bytes) packed_free(&cursor->located);
  Cursor **link = &table->cursors;
  while (*link != cursor) {
    link = &(*link)->next;
  }
  *link = cursor->next;
  trash_reader_close(&cursor->reader);
  if (!table->cursors) handles_clear(&table->handles);
  sqlite3_free(cursor);
  return SQLITE_OK;
}

static bool is_number(int type) {
  return type == SQLITE_INTEGER || type == SQLITE_FLOAT;
}

/* Copies the values of an IN. Returns whether any is a number. */
static bool read_list(Task *task, Cursor *cursor, int term, sqlite3_value *values) {
  if (!cursor->lists) {
    cursor->lists = sqlite3_malloc64(MOST_TERMS * sizeof(List));
    if (!cursor->lists) {
      task_out_of_memory(task);
      return false;
    }
    memset(cursor->lists, 0, MOST_TERMS * sizeof(List));
  }
  List *list = &cursor->lists[term];
  list->width = 1;
  list->values.length = 0;
  bool numbers = false;
  sqlite3_value *value = NULL;
  int rc = sqlite3_vtab_in_first(values, &value);
  for (; rc == SQLITE_OK && value && !failed(task); rc = sqlite3_vtab_in_next(values, &value)) {
    numbers |= is_number(sqlite3_value_type(value));
    packed_add(task, &list->values, value_borrow(task, value));
  }
  if (rc != SQLITE_OK && rc != SQLITE_DONE) db_fail(task, rc);
  return numbers;
}

static Form form_of(Task *task, Cursor *cursor, int number, sqlite3_value *value) {
  const Term *term = &cursor->plan->terms[number];
  bool numbers = term->op == OP_IN && read_list(task, cursor, number, value);
  /* It is put under BINARY, which tells all texts apart only as SQLite made it. */
  if (term->op == OP_NE && !collation_is_built_in(task, term->collation_bit)) return FORM_LEFT_OUT;
  if (term->affinity == AFFINITY_NUMERIC || term->op == OP_NULL || term->op == OP_NOT_NULL)
    return FORM_EXACT;
  int type = sqlite3_value_type(value);
  if (is_upper_bound(term->op)) {
    if (type == SQLITE_BLOB || type == SQLITE_NULL) return FORM_EXACT;
    if (!collation_is_built_in(task, term->collation_bit)) return FORM_LEFT_OUT;
    /* Against a numeric column, text that looks like a number sorts before all other text. */
    const unsigned char *text = type == SQLITE_TEXT ? sqlite3_value_text(value) : NULL;
    return text && *text >= ':' ? FORM_EXACT : FORM_LOOSE;
  }
  if (!numbers && !is_number(type)) return FORM_EXACT;
  bool is_equality = term->op == OP_EQ || term->op == OP_IS || term->op == OP_IN;
  return is_equality && collation_is_built_in(task, term->collation_bit) ? FORM_LOOSE
                                                                         : FORM_LEFT_OUT;
}

/* Whether the rows come from the cursor's own index, which is built once it would pay. */
static bool use_lookup(Task *task, Cursor *cursor, Variant variant, int flags,
                       sqlite3_value **argv) {
  const Plan *plan = cursor->plan;
  if (plan->order_count || variant.misaligned || !(variant.forms || (flags & PLAN_SCANS)))
    return false;
  Lookup *lookup = &cursor->lookup;
  if (lookup->buckets && lookup->changes != sqlite3_total_changes64(task->db->handle)) {
    lookup_free(lookup);
    cursor->full_scans = 0;
  }
  for (int i = 0; i < plan->term_count; i++) {
    const Term *term = &plan->terms[i];
    if ((term->op != OP_EQ && term->op != OP_IS) || !term->collation_bit) continue;
    if (lookup->buckets ? lookup->term != i
                        : !(flags & PLAN_SCANS) && variant_form(variant, i) == FORM_EXACT)
      continue;
    /* As text, a real number may be rounded. */
    if (term->affinity == AFFINITY_TEXT && sqlite3_value_type(argv[i]) == SQLITE_FLOAT)
      return false;
    if (!lookup->buckets && ++cursor->full_scans <= SCANS_BEFORE_LOOKUP) return false;
    if (!collation_is_built_in(task, term->collation_bit)) continue;
    if (!lookup->buckets) lookup_build(task, lookup, table_of(cursor), plan, i);
    cursor->hash = lookup_hash(task, argv[i]);
    cursor->entry = 0;
    return true;
  }
  return false;
}

static int bind_limit(Cursor *cursor, Int64 limit, Int64 offset) {
  cursor->remaining = cursor->limit = limit;
  int rc = sqlite3_bind_int64(cursor->scan->statement, PARAMETER_LIMIT, limit);
  return rc == SQLITE_OK ? sqlite3_bind_int64(cursor->scan->statement, PARAMETER_OFFSET, offset)
                         : rc;
}

static int bind_arguments(Cursor *cursor, sqlite3_value **argv) {
  const Plan *plan = cursor->plan;
  sqlite3_stmt *statement = cursor->scan->statement;
  int rc = SQLITE_OK;
  for (int i = 0; i < plan->term_count && rc == SQLITE_OK; i++) {
    Operator op = plan->terms[i].op;
    Form form = variant_form(cursor->scan->variant, i);
    if (op == OP_NULL || op == OP_NOT_NULL || form == FORM_LEFT_OUT) continue;
    if (form == FORM_LOOSE && is_upper_bound(op)) continue;
    rc = op == OP_IN ? value_bind(statement, i + 1, list_value(&cursor->lists[i]))
                     : host_bind_value(statement, i + 1, argv[i]);
  }
  cursor->remaining = -1;
  if (plan->limit < 0 || rc != SQLITE_OK) return rc;
  const Int64 largest = 1LL << 40;
  Int64 limit = sqlite3_value_int64(argv[plan->limit]);
  Int64 offset = plan->offset < 0 ? 0 : sqlite3_value_int64(argv[plan->offset]);
  bool bounded = limit > 0 && limit < largest && offset < largest;
  return bind_limit(cursor, bounded ? limit + (offset > 0 ? offset : 0) : -1, 0);
}

/* Looks at the rows that have the hash, until one meets the terms. */
static int step_lookup(Task *task, Cursor *cursor) {
  sqlite3_stmt *statement = cursor->scan->statement;
  int rc = SQLITE_DONE;
  while (rc == SQLITE_DONE && !failed(task) &&
         (cursor->entry = lookup_next(&cursor->lookup, cursor->hash, cursor->entry)) != 0) {
    cursor->located.length = 0;
    handle_locate(task, &table_of(cursor)->handles,
                  cursor->lookup.entries[cursor->entry - 1].handle, &cursor->located);
    rc = sqlite3_reset(statement);
    int parameter = PARAMETER_IN_TRASH;
    for (size_t offset = 0; offset < cursor->located.length && rc == SQLITE_OK;) {
      rc = value_bind(statement, parameter++, packed_next(&cursor->located, &offset));
    }
    if (rc == SQLITE_OK) rc = db_step(task->db, statement);
  }
  return rc;
}

static void step(Task *task, Cursor *cursor) {
  sqlite3_stmt *statement = cursor->scan->statement;
  int rc = SQLITE_OK;
  if (cursor->remaining == 0) {
    /* SQLite has rejected some rows, so the LIMIT was not all that it needs. */
    rc = sqlite3_reset(statement);
    if (rc == SQLITE_OK) rc = bind_limit(cursor, -1, cursor->limit);
  }
  cursor->remaining--;
  cursor->reader.statement = NULL;
  if (rc == SQLITE_OK)
    rc = cursor->scan->variant.by_handle ? step_lookup(task, cursor) : db_step(task->db, statement);
  cursor->statement = rc == SQLITE_ROW ? statement : NULL;
  if (rc != SQLITE_ROW && rc != SQLITE_DONE) db_fail(task, rc);
}

static bool is_misaligned(Task *task, const VirtualTable *table) {
  Writer w = direct_writer(task, table->catalog);
  return query_int(task, format(task, "SELECT %s", ledger_is_misaligned(&w, table->table)),
                   NO_VALUES) != 0;
}

static void start(Task *task, Cursor *cursor, int flags, const char *text, sqlite3_value **argv) {
  VirtualTable *table = table_of(cursor);
  if (cursor->plan && (cursor->plan->dropped || !same_text(cursor->plan->text, text)))
    release_plan(cursor);
  if (!cursor->plan) cursor->plan = plan_find(table, text);
  if (!cursor->plan) {
    table_refresh(task, table, plan_columns_used(text));
    cursor->plan = plan_new(task, table, text);
  }
  Plan *plan = cursor->plan;
  if (!plan) return;
  cursor->positions = plan->positions;
  cursor->statement = cursor->reader.statement = NULL;
  if (cursor->scan) (void)sqlite3_reset(cursor->scan->statement);
  Variant variant = {.misaligned = plan->may_misalign && is_misaligned(task, table)};
  for (int i = 0; i < plan->term_count; i++) {
    variant.forms |= (unsigned)form_of(task, cursor, i, argv[i]) << (2 * i);
  }
  variant.by_handle = use_lookup(task, cursor, variant, flags, argv);
  if (cursor->scan && !same_variant(cursor->scan->variant, variant)) {
    scan_release(plan, cursor->scan);
    cursor->scan = NULL;
  }
  if (!cursor->scan) cursor->scan = scan_acquire(task, table, plan, variant);
  if (!cursor->scan || failed(task)) return;
  int rc = bind_arguments(cursor, argv);
  if (rc != SQLITE_OK) db_fail(task, rc);
  if (rc == SQLITE_OK) step(task, cursor);
}

/* SQLite prepares our statement again whenever the schema has changed, so only then need we look.
 * Returns whether the plan is out of date. */
static bool schema_has_moved(Task *task, Cursor *cursor) {
  Scan *scan = cursor->scan;
  if (!cursor->plan) return false;
  if (!failed(task) && scan) {
    int prepares = sqlite3_stmt_status(scan->statement, SQLITE_STMTSTATUS_REPREPARE, 0);
    if (prepares == scan->prepares) return false;
    scan->prepares = prepares;
  } else if (task->rc != SQLITE_ERROR) {
    return false;
  }
  task_end(task);
  if (scan) (void)sqlite3_reset(scan->statement);
  VirtualTable *table = table_of(cursor);
  table_refresh(task, table, cursor->plan->columns_used);
  if (failed(task)) plans_clear(table);
  return !failed(task);
}

int table_filter(sqlite3_vtab_cursor *base, int flags, const char *text, int argc,
                 sqlite3_value **argv) {
  (void)argc;
  Cursor *cursor = (Cursor *)base;
  Task task = {.db = &table_of(cursor)->connection->db};
  cursor->filters += cursor->filters < 2;
  cursor->reads_rowid |= (flags & PLAN_READS_ROWID) != 0;
  start(&task, cursor, flags, text, argv);
  if (schema_has_moved(&task, cursor)) start(&task, cursor, flags, text, argv);
  if (!failed(&task) && !task.memory) return SQLITE_OK;
  if (failed(&task)) cursor->statement = NULL;
  return module_result(base->pVtab, &task);
}

int table_next(sqlite3_vtab_cursor *base) {
  Cursor *cursor = (Cursor *)base;
  Task task = {.db = &table_of(cursor)->connection->db};
  step(&task, cursor);
  return failed(&task) ? module_result(base->pVtab, &task) : SQLITE_OK;
}

int table_eof(sqlite3_vtab_cursor *base) {
  return !((Cursor *)base)->statement;
}

int table_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int field) {
  Cursor *cursor = (Cursor *)base;
  int position = cursor->positions[field];
  if (position < 0 || !cursor->statement) return SQLITE_OK;
  /* An UPDATE counts every column as used. */
  if (!~cursor->plan->columns_used && sqlite3_vtab_nochange(context)) return SQLITE_OK;
  sqlite3_value *value = sqlite3_column_value(cursor->statement, position);
  switch (sqlite3_value_type(value)) {
  case SQLITE_INTEGER:
    sqlite3_result_int64(context, sqlite3_value_int64(value));
    break;
  case SQLITE_FLOAT:
    sqlite3_result_double(context, sqlite3_value_double(value));
    break;
  case SQLITE_TEXT:
    if (cursor->plan->utf8) {
      host_result_utf8(context, value);
    } else {
      host_result_value(context, value);
    }
    break;
  case SQLITE_NULL:
    break;
  default:
    host_result_value(context, value);
  }
  if (cursor->reader.table)
    trash_reader_tag(&cursor->reader, context, cursor->plan, cursor->statement, field);
  return SQLITE_OK;
}

int table_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
  Cursor *cursor = (Cursor *)base;
  VirtualTable *table = table_of(cursor);
  Task task = {.db = &table->connection->db};
  *rowid = cursor->statement ? plan_handle(&task, table, cursor->plan, cursor->statement) : 0;
  if (!cursor->reported || *rowid > cursor->largest_reported) cursor->largest_reported = *rowid;
  cursor->last_reported = *rowid;
  cursor->reported = true;
  /* A statement asks for all its rowids before it changes a row, so this begins a new one. */
  table->batch.entry = table->batch.stamp_entry = 0;
  table->batch.overdue = false;
  return module_result(base->pVtab, &task);
}

/* A statement asks its cursor for the rowid of just the rows that it changes, and keeps the cursor
 * open. A DELETE then takes them in rising order, and an UPDATE in the order read. Which open
 * cursor is the statement's we cannot tell, so we may say yes too early, but never too late. */
bool table_may_end_with(VirtualTable *table, Int64 handle, bool updating) {
  bool more = false;
  for (const Cursor *cursor = table->cursors; cursor; cursor = cursor->next) {
    if (!cursor->reported) continue;
    /* For an OR, an UPDATE also reads the rowids of rows that it then rejects. */
    bool unsure = cursor->reads_rowid || (updating && cursor->filters > 1);
    table->batch.overdue |=
        unsure || handle == (updating ? cursor->last_reported : cursor->largest_reported);
    more |= updating || cursor->largest_reported > handle;
  }
  return !more || table->batch.overdue;
}
