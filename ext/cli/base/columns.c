#include "ext/cli/base/columns.h"

#include "ext/cli/base/escape.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/output.h"

/* No more of a value is read than could fill a cell. */
enum { WIDEST_CELL = 40, MOST_BYTES = 4 * WIDEST_CELL + 8 };

typedef struct Line {
  struct Line *next;
  const char *cells[];
} Line;

typedef struct Column {
  int width;
  bool has_text; /* otherwise it is aligned to the right */
} Column;

static const char *read_cell(sqlite3_stmt *rows, int column) {
  int type = sqlite3_column_type(rows, column);
  if (type == SQLITE_BLOB)
    return format("(%s)", counted(sqlite3_column_bytes(rows, column), "byte"));
  const char *text = (const char *)sqlite3_column_text(rows, column);
  int length = sqlite3_column_bytes(rows, column);
  if (!text) return "";
  if (column == 0) return escape_text(text, length);
  return shorten(escape_text(text, length < MOST_BYTES ? length : MOST_BYTES), WIDEST_CELL);
}

static Line *read_line(sqlite3_stmt *rows, Column *columns, int count, bool is_heading) {
  Line *line = allocate(1, sizeof(Line) + (size_t)count * sizeof(char *));
  for (int i = 0; i < count; i++) {
    const char *name = sqlite3_column_name(rows, i);
    columns[i].has_text |= sqlite3_column_type(rows, i) == SQLITE_TEXT;
    line->cells[i] = is_heading ? escape_text(name ? name : "", -1) : read_cell(rows, i);
    int width = display_width(line->cells[i]);
    if (width > columns[i].width) columns[i].width = width;
  }
  return line;
}

static void say_line(const Run *run, const Line *line, const Column *columns, int count) {
  sqlite3_str *out = sqlite3_str_new(NULL);
  int gap = 0;
  for (int i = 0; i < count; i++) {
    int padding = columns[i].width - display_width(line->cells[i]);
    if (!columns[i].has_text) gap += padding;
    if (*line->cells[i]) {
      sqlite3_str_appendf(out, "%*s%s", gap, "", line->cells[i]);
      gap = 0;
    }
    gap += 2 + (columns[i].has_text ? padding : 0);
  }
  say(run, "%s", finish(out));
}

int say_columns(Run *run, const char *sql, Parameters parameters) {
  if (run->json) return 0;
  sqlite3_stmt *rows = query_open(run, sql, parameters);
  Column *columns = NULL;
  Line *first = NULL;
  Line *last = NULL;
  int count = 0;
  int row_count = 0;
  for (; query_next(run, rows); row_count++) {
    if (!first) {
      count = sqlite3_column_count(rows);
      columns = allocate(count, sizeof(Column));
      first = last = read_line(rows, columns, count, true);
    }
    last->next = read_line(rows, columns, count, false);
    last = last->next;
  }
  for (const Line *line = first; line; line = line->next) {
    say_line(run, line, columns, count);
  }
  return row_count;
}
