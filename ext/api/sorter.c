/* A sorter with a limit is a temporary index. Before it takes a row, IfNotZero counts the limit
 * down, and Last finds the row to drop. A call feeds it if it lies between the opening of that
 * index and the insert. */
#include "ext/api/sorter.h"

#include "ext/base/query.h"

enum { COLUMN_OPCODE = 1, COLUMN_P1 = 2, COLUMN_P4 = 5 };

typedef struct TemporaryIndex {
  Int64 cursor;
  int calls_before;
  bool limited;
} TemporaryIndex;

typedef struct Program {
  TemporaryIndex *indexes;
  int index_count, calls;
  bool after_countdown, drops;
} Program;

static TemporaryIndex *find_index(const Program *program, Int64 cursor) {
  for (int i = program->index_count - 1; i >= 0; i--) {
    if (program->indexes[i].cursor == cursor) return &program->indexes[i];
  }
  return NULL;
}

static const char *borrow_text(const Query *query, int column) {
  Value value = column_borrow(query, column);
  return value.type == SQLITE_TEXT ? value.bytes : NULL;
}

static void read_instruction(Program *program, const Query *row, const char *call) {
  const char *opcode = borrow_text(row, COLUMN_OPCODE);
  Int64 cursor = column_int(row, COLUMN_P1);
  if (same_text(opcode, "OpenEphemeral")) {
    PUSH(row->task, program->indexes, program->index_count,
         (TemporaryIndex){.cursor = cursor, .calls_before = program->calls});
  } else if (same_text(opcode, "Function") || has_prefix(opcode, "Agg")) {
    program->calls += has_prefix(borrow_text(row, COLUMN_P4), call);
  } else if (program->after_countdown && same_text(opcode, "Last")) {
    TemporaryIndex *index = find_index(program, cursor);
    if (index) index->limited = true;
  } else if (same_text(opcode, "IdxInsert")) {
    const TemporaryIndex *index = find_index(program, cursor);
    program->drops |= index && index->limited && program->calls > index->calls_before;
  }
  program->after_countdown = same_text(opcode, "IfNotZero");
}

static Sorting read_program(Task *task, const char *sql, const char *function) {
  if (failed(task) || !sql) return SORTING_UNKNOWN;
  Program program = {0};
  const char *call = format(task, "%s(", function);
  for (Query q = query_open(task, format(task, "EXPLAIN %s", sql), NO_VALUES); query_next(&q);) {
    read_instruction(&program, &q, call);
  }
  if (!failed(task)) return program.drops ? SORTING_DROPS : SORTING_KEEPS_ALL;
  if (task->rc == SQLITE_ERROR || task->rc == SQLITE_TOOBIG) task_recover(task);
  return SORTING_UNKNOWN;
}

Sorting sorter_find(Task *task, sqlite3_stmt *statement, const char *function) {
  /* SQLite promises nothing about its bytecode, so see that a known case is recognised. */
  static const char known[] = "SELECT hex(name) FROM main.sqlite_master ORDER BY sql LIMIT 1";
  if (!statement || read_program(task, known, "hex") != SORTING_DROPS) return SORTING_UNKNOWN;
  Sorting sorting = read_program(task, sqlite3_sql(statement), function);
  /* Where a bound value can change the plan, SQLite has prepared the statement again. */
  if (!sqlite3_bind_parameter_count(statement) ||
      !sqlite3_stmt_status(statement, SQLITE_STMTSTATUS_REPREPARE, 0))
    return sorting;
  char *expanded = sqlite3_expanded_sql(statement);
  Sorting with_values = read_program(task, expanded, function);
  sqlite3_free(expanded);
  return with_values > sorting ? with_values : sorting;
}
