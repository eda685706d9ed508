/* Reading plans back, and keeping them and their statements. */
#include "vtab/plan.h"

#include "ext/base/query.h"
#include "vtab/collations.h"

enum { MOST_PLANS = 64, MASK_BITS = 64 };

static sqlite3_uint64 read_number(const char **at) {
  bool negative = **at == '-';
  sqlite3_uint64 number = 0;
  for (*at += negative; is_digit(**at); (*at)++) {
    number = number * 10 + (sqlite3_uint64)(**at - '0');
  }
  return negative ? 0 - number : number;
}

static void read_terms(Plan *plan, const VirtualTable *table, const char *at) {
  while (*at == ' ') {
    Term term = {.op = (Operator)at[1]};
    at += 2;
    term.field = (int)read_number(&at);
    if (term.op == OP_LIMIT) plan->limit = term.field;
    if (term.op == OP_OFFSET) plan->offset = term.field;
    if (term.op == OP_ASCENDING || term.op == OP_DESCENDING)
      plan->order[plan->order_count++] = term;
    if (*at != ':') continue;
    at++;
    size_t length = (size_t)read_number(&at);
    term.collation = copy_bytes(&plan->memory, at + 1, length);
    at += length + 1;
    term.affinity = field_affinity(table, term.field);
    term.collation_bit = collation_bit(term.collation);
    plan->terms[plan->term_count++] = term;
  }
}

static bool is_wanted(const Plan *plan, int field) {
  for (int i = 0; i < plan->order_count; i++) {
    if (plan->order[i].field == field) return true;
  }
  return plan->columns_used >> (field < MASK_BITS ? field : MASK_BITS - 1) & 1;
}

static void lay_out(Plan *plan, const VirtualTable *table) {
  const Table *marked = table->table;
  plan->has_two_places = table_shows(table, false) && table_shows(table, true);
  plan->in_trash = !table_shows(table, false);
  plan->locator_width = name_width((Place){marked, plan->in_trash}, LOCATOR);
  int count = table->column_count + HIDDEN_COUNT;
  int next = plan->has_two_places + plan->locator_width;
  plan->positions = task_alloc(&plan->memory, (size_t)count, sizeof(int));
  for (int field = 0; field < count && plan->positions; field++) {
    bool is_locator = field_is_rowid(table, field) && !table_shows(table, true);
    plan->positions[field] = is_locator ? 0 : is_wanted(plan, field) ? next++ : -1;
    int hidden = field - table->column_count;
    plan->may_misalign |= plan->positions[field] > 0 && hidden > HIDDEN_KEY &&
                          hidden < HIDDEN_ROWID && table->kind != KIND_LIVE && is_keyless(marked) &&
                          has_stamp(marked);
  }
}

void scan_free(Scan *scan) {
  (void)sqlite3_finalize(scan->statement);
  sqlite3_free(scan);
}

static void drop(Plan *plan) {
  plan->dropped = true;
  if (plan->users) return;
  while (plan->idle) {
    Scan *scan = plan->idle;
    plan->idle = scan->next;
    scan_free(scan);
  }
  task_end(&plan->memory);
  sqlite3_free(plan);
}

static void drop_from(Plan **link) {
  while (*link) {
    Plan *plan = *link;
    *link = plan->next;
    drop(plan);
  }
}

void plans_clear(VirtualTable *table) {
  drop_from(&table->plans);
}

void plan_release(Plan *plan) {
  plan->users--;
  if (plan->dropped) drop(plan);
}

static Plan *read_plan(Task *task, const VirtualTable *table, const char *text) {
  Plan *plan = sqlite3_malloc64(sizeof *plan);
  if (plan) {
    *plan = (Plan){.memory.db = task->db, .limit = -1, .offset = -1};
    plan->text = copy_text(&plan->memory, text);
    plan->columns_used = read_number(&text);
    read_terms(plan, table, text);
    lay_out(plan, table);
    if (!failed(&plan->memory)) return plan;
    drop(plan);
  }
  task_out_of_memory(task);
  return NULL;
}

static Plan *take_plan(VirtualTable *table, const char *text) {
  int count = 0;
  Plan **link = &table->plans;
  while (*link && !same_text((*link)->text, text)) {
    link = &(*link)->next;
    if (++count == MOST_PLANS) drop_from(link);
  }
  Plan *plan = *link;
  if (plan) *link = plan->next;
  return plan;
}

static Plan *put_in_use(VirtualTable *table, Plan *plan) {
  if (!plan) return NULL;
  plan->next = table->plans;
  table->plans = plan;
  plan->users++;
  return plan;
}

Plan *plan_find(VirtualTable *table, const char *text) {
  if (table->catalog != table->connection->known.catalog) return NULL;
  return put_in_use(table, take_plan(table, text));
}

Plan *plan_new(Task *task, VirtualTable *table, const char *text) {
  bool utf8 = query_int(task, "SELECT CAST('a' AS BLOB) = x'61'", NO_VALUES) != 0;
  Plan *plan = failed(task) ? NULL : read_plan(task, table, text);
  if (plan) plan->utf8 = utf8;
  return put_in_use(table, plan);
}

sqlite3_uint64 plan_columns_used(const char *text) {
  return read_number(&text);
}

Int64 plan_handle(Task *task, VirtualTable *table, const Plan *plan, sqlite3_stmt *statement) {
  bool trash = plan->has_two_places ? sqlite3_column_int(statement, 0) != 0 : plan->in_trash;
  return handle_of_row(task, &table->handles, trash, statement, plan->has_two_places,
                       trash ? 1 : plan->locator_width);
}
