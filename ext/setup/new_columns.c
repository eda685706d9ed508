#include "ext/setup/new_columns.h"

#include "ext/base/query.h"
#include "ext/base/schema_edit.h"
#include "ext/base/tokens.h"

/* One ALTER TABLE takes at least as long as this many CREATE statements. */
enum { ALTER_COST = 8 };

static void alter(Task *task, const NewColumn *column) {
  query_change(task,
               format(task, "ALTER TABLE main.\"%w\" ADD COLUMN \"%w\" %s", column->table->name,
                      column->name, column->type),
               NO_VALUES);
}

/* What ALTER TABLE writes: the new column comes after the last, and before any constraints. */
static const char *widened_sql(Task *task, const NewColumn *column) {
  const char *sql = column->table->sql;
  Token end = token_seek(token_at(sql), "(");
  for (int i = 0; i < column->table->column_count; i++) {
    end = token_seek(token_next(end), ",");
  }
  return format(task, "%.*s, \"%w\" %s%s", (int)(end.start - sql), sql, column->name, column->type,
                end.start);
}

/* ALTER TABLE checks the rows of a STRICT table against the default. */
static bool needs_alter(const NewColumn *column) {
  return column->table->strict && text_contains(column->type, "DEFAULT");
}

/* Whether SQLite finds the old columns in their places, and the new one after them. */
static bool is_widened(Task *task, const NewColumn *column) {
  const Shape *old = column->table;
  int count = 0;
  bool same = true;
  for (Query q =
           query_open(task, format(task, "PRAGMA main.table_xinfo(%Q)", old->name), NO_VALUES);
       query_next(&q); count++) {
    const Column *was = count < old->column_count ? &old->columns[count] : NULL;
    same &= same_text(column_text(&q, 1), was ? was->name : column->name);
    same &= !was || same_text(column_text(&q, 2), was->type);
    same &= column_int(&q, 3) == (was && was->not_null);
    same &= column_int(&q, 5) == (was ? was->key_position : 0);
    same &= (column_int(&q, 6) != 0) == (was && was->generated);
  }
  return same && count == old->column_count + 1;
}

/* Returns false if it has left them to ALTER TABLE. */
static bool write_in_schema(Task *task, const NewColumn *columns, int count) {
  if (!schema_edit_begin(task, count * ALTER_COST)) return false;
  Schema schema = schema_read(task);
  const char **texts = task_alloc(task, (size_t)schema.count, sizeof *texts);
  for (int i = 0; i < count && !failed(task); i++) {
    const SchemaEntry *entry = schema_find(&schema, columns[i].table->name);
    if (entry && same_text(entry->sql, columns[i].table->sql))
      texts[entry - schema.entries] = widened_sql(task, &columns[i]);
  }
  schema_edit_replace(task, &schema, texts);
  schema_edit_end(task);
  for (int i = 0; i < count; i++) {
    if (is_widened(task, &columns[i])) continue;
    task_fail(task, SQLITE_ERROR, "cannot add %s to %s; add it with ALTER TABLE first",
              columns[i].name, columns[i].table->name);
  }
  return true;
}

void add_columns(Task *task, const NewColumn *columns, int count) {
  NewColumn *rest = NULL;
  int rest_count = 0;
  /* The first is always SQLite's to add, since that also raises an old file format. */
  for (int i = 0; i < count; i++) {
    if (i && !needs_alter(&columns[i])) {
      PUSH(task, rest, rest_count, columns[i]);
    } else {
      alter(task, &columns[i]);
    }
  }
  if (write_in_schema(task, rest, rest_count)) return;
  for (int i = 0; i < rest_count; i++) {
    alter(task, &rest[i]);
  }
}
