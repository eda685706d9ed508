/* One table's columns, keys and indexes. */
#include "ext/base/shape.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"

const char *const affinity_types[] = {"", "TEXT", "NUMERIC", "REAL"};
const char *const rowid_names[] = {"rowid", "_rowid_", "oid"};

const char *text_find(const char *text, const char *part) {
  for (; *text; text++) {
    if (!*part || ((*text | 0x20) == (*part | 0x20) && has_prefix(text, part))) return text;
  }
  return NULL;
}

bool text_contains(const char *text, const char *part) {
  return text_find(text, part) != NULL;
}

static Affinity affinity_of(const char *type, bool strict) {
  if (text_contains(type, "INT")) return AFFINITY_NUMERIC;
  if (text_contains(type, "CHAR") || text_contains(type, "CLOB") || text_contains(type, "TEXT")) {
    return AFFINITY_TEXT;
  }
  if (!*type || text_contains(type, "BLOB") || (strict && same_name(type, "ANY"))) {
    return AFFINITY_BLOB;
  }
  if (text_contains(type, "REAL") || text_contains(type, "FLOA") || text_contains(type, "DOUB")) {
    return AFFINITY_REAL;
  }
  return AFFINITY_NUMERIC;
}

const Column *shape_column(const Shape *shape, const char *name) {
  for (int i = 0; i < shape->column_count; i++) {
    if (same_name(shape->columns[i].name, name)) return &shape->columns[i];
  }
  return NULL;
}

/* In `DEFAULT pending` and `DEFAULT "pending"`, the name is a string. */
static const char *default_expression(Task *task, const char *text) {
  if (!text) return NULL;
  Token token = token_at(text);
  bool is_name = token_kind(token) == TOKEN_QUOTED ||
                 (token_kind(token) == TOKEN_WORD && !is_digit(*token.start) &&
                  !token_is(token, "NULL") && !token_is(token, "TRUE") &&
                  !token_is(token, "FALSE") && !has_prefix(token.start, "CURRENT_"));
  if (is_name && token_kind(token_next(token)) == TOKEN_END) {
    return format(task, "(%Q)", token_name(task, token));
  }
  return format(task, text_contains(text, "--") ? "(%s\n)" : "(%s)", text);
}

static void read_table_options(Shape *shape) {
  Token token = token_skip(token_seek(token_at(shape->sql), "("));
  for (; token_kind(token) != TOKEN_END; token = token_next(token)) {
    if (token_is(token, "STRICT")) shape->strict = true;
    if (token_is(token, "WITHOUT")) shape->without_rowid = true;
  }
}

static bool has_conflict_clause(const char *sql) {
  if (!text_contains(sql, "CONFLICT")) return false;
  for (Token token = token_at(sql); token_kind(token) != TOKEN_END; token = token_next(token)) {
    if (token_is(token, "ON") && token_is(token_next(token), "CONFLICT")) return true;
  }
  return false;
}

static void read_columns(Task *task, Shape *shape) {
  const char *pragma = format(task, "PRAGMA main.table_xinfo(%Q)", shape->name);
  for (Query q = query_open(task, pragma, NO_VALUES); query_next(&q);) {
    Column column = {.name = column_text(&q, 1),
                     .type = column_text(&q, 2),
                     .not_null = column_int(&q, 3) != 0,
                     .default_sql = default_expression(task, column_text(&q, 4)),
                     .key_position = (int)column_int(&q, 5),
                     .generated = column_int(&q, 6) != 0};
    if (failed(task)) continue;
    const char *collation = NULL;
    int autoincrement = 0;
    int rc = sqlite3_table_column_metadata(task->db->handle, "main", shape->name, column.name, NULL,
                                           &collation, NULL, NULL, &autoincrement);
    if (rc != SQLITE_OK) db_fail(task, rc);
    if (autoincrement) shape->autoincrement = true;
    column.collation = copy_text(task, collation ? collation : "BINARY");
    column.affinity = affinity_of(column.type, shape->strict);
    PUSH(task, shape->columns, shape->column_count, column);
  }
}

/* The text from `token` up to `end`, fit to be used under any alias: without comments, table names
 * before columns, or strings in double quotes. */
static const char *plain_expression(Task *task, const Shape *shape, Token token, const char *end) {
  Text text = text_new(task);
  Token previous = token;
  for (; token_kind(token) != TOKEN_END && token.start < end;
       previous = token, token = token_next(token)) {
    Token next = token_next(token);
    if (token_kind(token) != TOKEN_SYMBOL && token_is(next, ".") && !is_digit(*token_end(next))) {
      token = next;
      text_join(&text, " ", "");
      continue;
    }
    if (token.start > token_end(previous)) text_join(&text, " ", "");
    const char *name = *token.start == '"' ? token_name(task, token) : NULL;
    if (name && !shape_column(shape, name) && !token_is(next, "(") &&
        !token_is(previous, "COLLATE")) {
      text_add(&text, "%Q", name);
    } else {
      text_add_bytes(&text, token.start, (size_t)(token_end(token) - token.start));
    }
  }
  return text_of(&text);
}

static void read_formulas(Task *task, Shape *shape) {
  Token before = token_seek(token_at(shape->sql), "(");
  for (int i = 0, passed = 0; i < shape->column_count; i++) {
    if (!shape->columns[i].generated) continue;
    for (; passed < i; passed++) {
      before = token_seek(token_next(before), ",");
    }
    Token first = token_next(token_next(token_seek(token_next(before), "AS")));
    shape->columns[i].formula = plain_expression(task, shape, first, token_seek(first, ")").start);
  }
}

/* Where an index term that ends at `end` stops being an expression. */
static const char *before_direction(Token token, const char *end) {
  Token last = token;
  for (Token at = token; token_kind(at) != TOKEN_END && at.start < end; at = token_skip(at)) {
    last = at;
  }
  bool is_direction = last.start > token.start && (token_is(last, "ASC") || token_is(last, "DESC"));
  return is_direction ? last.start : end;
}

static void read_index_expressions(Task *task, const Shape *shape, Index *index) {
  Token token = token_seek(token_at(index->sql), "(");
  for (int i = 0; i < index->term_count; i++) {
    Token first = token_next(token);
    token = token_seek(first, ",");
    if (index->terms[i].column) continue;
    index->terms[i].expression =
        plain_expression(task, shape, first, before_direction(first, token.start));
  }
  token = token_next(token);
  if (token_is(token, "WHERE")) {
    index->where = plain_expression(task, shape, token_next(token),
                                    token_end(token) + strlen(token_end(token)));
  }
}

static void read_index_terms(Task *task, const Shape *shape, Index *index) {
  const char *pragma = format(task, "PRAGMA main.index_xinfo(%Q)", index->name);
  for (Query q = query_open(task, pragma, NO_VALUES); query_next(&q);) {
    if (!column_int(&q, 5)) continue;
    Int64 position = column_int(&q, 1);
    IndexTerm term = {.expression = "NULL", .collation = column_text(&q, 4)};
    if (position >= 0 && position < shape->column_count) term.column = &shape->columns[position];
    PUSH(task, index->terms, index->term_count, term);
  }
  if (index->sql) read_index_expressions(task, shape, index);
}

static void read_indexes(Task *task, const Schema *schema, Shape *shape) {
  const char *pragma = format(task, "PRAGMA main.index_list(%Q)", shape->name);
  for (Query q = query_open(task, pragma, NO_VALUES); query_next(&q);) {
    Index index = {.name = column_text(&q, 1), .unique = column_int(&q, 2) != 0};
    const char *origin = column_text(&q, 3);
    if (same_text(origin, "u")) index.origin = INDEX_CONSTRAINT;
    if (same_text(origin, "pk")) index.origin = INDEX_PRIMARY_KEY;
    const SchemaEntry *entry = schema_find(schema, index.name);
    index.sql = entry ? entry->sql : NULL;
    PUSH(task, shape->indexes, shape->index_count, index);
  }
  /* SQLite's own order changes with VACUUM and reloads, and text made from a shape must not. */
  for (int i = 1; i < shape->index_count; i++) {
    Index index = shape->indexes[i];
    int at = i;
    for (; at > 0 && sqlite3_stricmp(shape->indexes[at - 1].name, index.name) > 0; at--) {
      shape->indexes[at] = shape->indexes[at - 1];
    }
    shape->indexes[at] = index;
  }
  for (int i = 0; i < shape->index_count; i++) {
    read_index_terms(task, shape, &shape->indexes[i]);
  }
}

static void read_foreign_keys(Task *task, Shape *shape) {
  if (!text_contains(shape->sql, "REFERENCES")) return;
  const char *pragma = format(task, "PRAGMA main.foreign_key_list(%Q)", shape->name);
  for (Query q = query_open(task, pragma, NO_VALUES); query_next(&q);) {
    if (column_int(&q, 1) == 0) {
      ForeignKey first = {.parent = column_text(&q, 2),
                          .on_update = column_text(&q, 5),
                          .on_delete = column_text(&q, 6)};
      PUSH(task, shape->foreign_keys, shape->foreign_key_count, first);
    }
    const char *from = column_text(&q, 3);
    const char *to = column_text(&q, 4);
    if (failed(task) || !shape->foreign_keys) continue;
    ForeignKey *key = &shape->foreign_keys[shape->foreign_key_count - 1];
    PUSH(task, key->columns.items, key->columns.count, from);
    if (to) PUSH(task, key->parent_columns.items, key->parent_columns.count, to);
  }
}

static void find_key(Task *task, Shape *shape) {
  for (int i = 0; i < shape->index_count; i++) {
    if (shape->indexes[i].origin != INDEX_PRIMARY_KEY) continue;
    shape->key = shape->indexes[i].terms;
    shape->key_count = shape->indexes[i].term_count;
  }
  /* Only an INTEGER PRIMARY KEY needs no index. */
  for (int i = 0; i < shape->column_count && !shape->key_count; i++) {
    if (!shape->columns[i].key_position) continue;
    IndexTerm term = {.column = &shape->columns[i], .collation = "BINARY"};
    PUSH(task, shape->key, shape->key_count, term);
    shape->integer_key = true;
    shape->rowid = term.column->name;
  }
  for (int i = 0; i < ROWID_NAME_COUNT && !shape->rowid && !shape->without_rowid; i++) {
    if (!shape_column(shape, rowid_names[i])) shape->rowid = rowid_names[i];
  }
}

Shape shape_read(Task *task, const Schema *schema, const SchemaEntry *table) {
  Shape shape = {.name = table->name, .sql = table->sql ? table->sql : ""};
  read_table_options(&shape);
  shape.has_conflict_clause = has_conflict_clause(shape.sql);
  read_columns(task, &shape);
  read_formulas(task, &shape);
  read_indexes(task, schema, &shape);
  read_foreign_keys(task, &shape);
  find_key(task, &shape);
  return shape;
}

static double read_count(const char **at) {
  double count = 0;
  for (; is_digit(**at); (*at)++) {
    if (count < 1e15) count = count * 10 + (**at - '0');
  }
  if (**at == ' ') (*at)++;
  return count;
}

void shape_add_statistics(Shape *shape, const char *index, const char *statistics) {
  double rows = read_count(&statistics);
  if (rows > shape->rows) shape->rows = rows;
  for (int i = 0; i < shape->index_count; i++) {
    if (!same_name(shape->indexes[i].name, index)) continue;
    for (int j = 0; j < shape->indexes[i].term_count; j++) {
      shape->indexes[i].terms[j].rows = read_count(&statistics);
    }
  }
}

bool expression_mentions(Task *task, const char *expression, const Column *column) {
  if (!expression) return false;
  for (Token token = token_at(expression); token_kind(token) != TOKEN_END;
       token = token_next(token)) {
    bool is_name = token_kind(token) == TOKEN_WORD || token_kind(token) == TOKEN_QUOTED;
    if (is_name && same_name(token_name(task, token), column->name)) return true;
  }
  return false;
}

bool index_mentions(Task *task, const Index *index, const Column *column) {
  for (int i = 0; i < index->term_count; i++) {
    const IndexTerm *term = &index->terms[i];
    if (term->column ? term->column == column
                     : expression_mentions(task, term->expression, column)) {
      return true;
    }
  }
  return expression_mentions(task, index->where, column);
}
