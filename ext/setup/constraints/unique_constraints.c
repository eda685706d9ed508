#include "ext/setup/constraints/unique_constraints.h"

#include "ext/base/query.h"
#include "ext/catalog/relations.h"
#include "ext/setup/constraints/definition.h"
#include "ext/setup/rebuild.h"

/* A constraint gives way to this, its index's number, ":" for a column's or ";" for the table's,
 * the constraint, and the end of the comment. The index keeps the list of columns, where renames
 * reach it; if ON CONFLICT follows the list, "()" shows where it was. */
#define TABLE_MARK "/*tombstone "
#define INDEX_PREFIX "_tombstone_unique_"
#define PURPOSE "its UNIQUE constraints"

/* A constraint that says nothing. Without one before GENERATED, SQLite would take our comment for
 * a part of the column's type. */
#define FILLER "NULL"

bool stands_for_constraint(const Index *index) {
  return index->sql && has_prefix(index->name, INDEX_PREFIX);
}

bool is_referred_to(const Table *table, const Index *index) {
  for (int i = 0; i < table->children.count; i++) {
    if (relation_refers_to(table->children.items[i], index)) return true;
  }
  return false;
}

static const char *index_name(Task *task, const Table *table, int number) {
  return format(task, INDEX_PREFIX "%d_%d", table->id, number);
}

static const char *list_at(Task *task, Token open) {
  return text_between(task, open.start, token_end(closing_bracket(open)));
}

static void create_index(Task *task, const Table *table, const char *name, const char *rest) {
  query_change(task,
               format(task, "CREATE UNIQUE INDEX main.\"%w\" ON \"%w\"%s", name, table->name, rest),
               NO_VALUES);
}

static bool same_columns(const Index *a, const Index *b) {
  for (int i = 0; i < a->term_count && i < b->term_count; i++) {
    if (a->terms[i].column != b->terms[i].column) return false;
  }
  return a->term_count == b->term_count;
}

/* SQLite merges constraints on the same columns, so the ON CONFLICT of one holds for all. */
static bool can_narrow(const Table *table, KeyClauses clauses, const KeyClause *clause) {
  for (int i = 0; i < clauses.count; i++) {
    const KeyClause *other = &clauses.items[i];
    if (!other->aborts && same_columns(&other->index, &clause->index)) return false;
  }
  return !clause->primary && !is_referred_to(table, &clause->index);
}

/* Whether nothing would be left between the comma before the first of these and the next one. */
static bool empties_item(const KeyClause *clauses, int count) {
  Token token = token_next(token_at(clauses->comma));
  for (int i = 0; i < count && token.start == clauses[i].start; i++) {
    token = token_at(clauses[i].end);
  }
  return token_is(token, ",") || token_is(token, ")");
}

/* A backslash after each star keeps the text from ending the comment. */
static void add_escaped(Text *text, const char *start, const char *end) {
  for (; start < end; start++) {
    text_add(text, *start == '*' ? "%c\\" : "%c", *start);
  }
}

static void add_comment(Text *sql, const KeyClause *clause, const char *start, int number) {
  bool of_table = is_table_constraint(clause);
  text_add(sql, "%s%d%c", TABLE_MARK, number, of_table ? ';' : ':');
  add_escaped(sql, start, of_table ? clause->open.start : clause->end);
  if (of_table && clause->end > token_end(clause->close)) {
    text_add(sql, "()");
    add_escaped(sql, token_end(clause->close), clause->end);
  }
  text_add(sql, "*/%s", token_is(token_at(clause->end), "GENERATED") ? FILLER : "");
}

/* The table's definition with a comment for each of the clauses. */
static const char *without_clauses(Task *task, const Table *table, KeyClauses clauses,
                                   const int *numbers) {
  const char *copied = table->shape.sql;
  Text sql = text_new(task);
  for (int i = 0; i < clauses.count; i++) {
    const KeyClause *clause = &clauses.items[i];
    const char *start = clause->start;
    if (clause->comma >= copied && empties_item(clause, clauses.count - i)) {
      const char *earlier = find_comment(clause->comma, TABLE_MARK);
      if (earlier && earlier < start) {
        /* Comments do not nest, so the comma just goes. Widening adds one where it is needed. */
        text_add_bytes(&sql, copied, (size_t)(clause->comma - copied));
        copied = clause->comma + 1;
      } else {
        start = clause->comma;
      }
    }
    text_add_bytes(&sql, copied, (size_t)(start - copied));
    add_comment(&sql, clause, start, numbers[i]);
    copied = clause->end;
  }
  return format(task, "%s%s", text_of(&sql), copied);
}

bool constraints_narrow(Setup *setup, const Table *table) {
  Task *task = setup->task;
  KeyClauses all = key_clauses(task, &table->shape);
  KeyClauses chosen = {0};
  int *numbers = task_alloc(task, (size_t)all.count, sizeof *numbers);
  for (int i = 0, number = 0; i < all.count && numbers; i++) {
    if (!can_narrow(table, all, &all.items[i])) continue;
    while (schema_find(&setup->catalog->schema, index_name(task, table, ++number)) &&
           !failed(task)) {
    }
    numbers[chosen.count] = number;
    PUSH(task, chosen.items, chosen.count, all.items[i]);
  }
  if (!chosen.count) return false;
  rebuild_table(setup, table, without_clauses(task, table, chosen, numbers), PURPOSE);
  if (failed(task)) return false;
  Writer w = stored_writer(task, setup->catalog);
  for (int i = 0; i < chosen.count; i++) {
    const KeyClause *clause = &chosen.items[i];
    const char *list =
        is_table_constraint(clause)
            ? list_at(task, clause->open)
            : format(task, "(\"%w\")", token_name(task, token_at(clause->comma + 1)));
    create_index(task, table, index_name(task, table, numbers[i]),
                 format(task, "%s WHERE %s", list, row_is_live(&w, table, NULL)));
  }
  blame_rebuild(task, table);
  return true;
}

static const Index *find_index(const Table *table, const char *name) {
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (index->sql && same_name(index->name, name)) return index;
  }
  return NULL;
}

typedef struct Comment {
  const char *constraint, *end;
  int number;
  bool of_table;
} Comment;

static Comment read_comment(Task *task, const char *at) {
  Comment comment = {0};
  for (at += strlen(TABLE_MARK); is_digit(*at) && comment.number < 100000; at++) {
    comment.number = comment.number * 10 + (*at - '0');
  }
  comment.of_table = *at == ';';
  Text constraint = text_new(task);
  for (at += *at != '\0'; *at && !has_prefix(at, "*/"); at++) {
    text_add(&constraint, "%c", *at);
    at += *at == '*' && at[1] == '\\';
  }
  comment.constraint = text_of(&constraint);
  comment.end = *at ? at + 2 : at;
  if (!comment.of_table && token_is(token_at(comment.end), FILLER) &&
      has_prefix(comment.end, FILLER)) {
    comment.end += strlen(FILLER);
  }
  return comment;
}

/* Whatever the comment says, only a UNIQUE constraint goes back into the table; otherwise NULL. */
static const char *constraint_of(Task *task, Comment comment, const Index *index) {
  Token token = token_at(comment.constraint);
  if (token_is(token, ",")) token = token_next(token);
  if (token_is(token, "CONSTRAINT")) token = token_next(token_next(token));
  if (!token_is(token, "UNIQUE")) return NULL;
  token = token_next(token);
  const char *head = text_between(task, comment.constraint, token.start);
  const char *tail = token.start + (has_prefix(token.start, "()") ? 2 : 0);
  token = token_at(tail);
  Token action = token_next(token_next(token));
  if (token_is(token, "ON") && token_is(action, "ABORT")) token = token_next(action);
  if (*token.start) return NULL;
  return format(task, "%s%s%s", head,
                comment.of_table ? list_at(task, definition_list(index->sql)) : "", tail);
}

/* The comma before the first table constraint, or the bracket that ends the definition. */
static const char *end_of_columns(const char *sql) {
  Token token = definition_list(sql);
  do {
    token = token_seek(token_next(token), ",");
  } while (token_is(token, ",") && !starts_table_constraint(token_next(token)));
  return token.start;
}

/* The table's definition with its constraints back, or NULL if it has no comment of ours. Adds the
 * indexes that this replaces to `restored`. */
static const char *with_constraints(Task *task, const Table *table, Names *restored) {
  const char *copied = table->shape.sql;
  const char *closing = closing_bracket(definition_list(copied)).start;
  const char *columns_end = end_of_columns(copied);
  Text sql = text_new(task);
  Text last = text_new(task);
  bool after_constraint = false;
  for (const char *at; (at = find_comment(copied, TABLE_MARK)) != NULL && at < closing;) {
    text_add_bytes(&sql, copied, (size_t)(at - copied));
    Comment comment = read_comment(task, at);
    copied = comment.end;
    const Index *index = find_index(table, index_name(task, table, comment.number));
    const char *constraint = index ? constraint_of(task, comment, index) : NULL;
    if (!constraint) continue;
    names_add(task, restored, index->name);
    /* A column that was added since must come before the table's constraints. */
    bool too_early = comment.of_table && token_at(copied).start < columns_end;
    bool first = too_early ? !last.length : at < columns_end && !after_constraint;
    bool lacks_comma = comment.of_table && first && *constraint != ',';
    text_add(too_early ? &last : &sql, "%s%s", lacks_comma ? ", " : "", constraint);
    after_constraint |= comment.of_table && !too_early;
  }
  if (copied == table->shape.sql || copied > closing) return NULL;
  return format(task, "%s%s%s%s", text_of(&sql), text_between(task, copied, closing),
                text_of(&last), closing);
}

void constraints_widen(Setup *setup, const Table *table) {
  Task *task = setup->task;
  if (failed(task)) return;
  Names restored = {0};
  const char *sql = with_constraints(task, table, &restored);
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (!stands_for_constraint(index)) continue;
    drop_object(task, "INDEX", index->name);
    if (names_find(restored, index->name) >= 0) continue;
    /* A migration tool has rebuilt the table without our comment. */
    create_index(task, table,
                 format(task, "%s_unique_%s", table->name, index->name + strlen(INDEX_PREFIX)),
                 list_at(task, definition_list(index->sql)));
  }
  blame_rebuild(task, table);
  if (sql) rebuild_table(setup, table, sql, PURPOSE);
}
