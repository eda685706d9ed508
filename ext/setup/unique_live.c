#include "ext/setup/unique_live.h"

#include "ext/base/query.h"
#include "ext/base/tokens.h"
#include "ext/catalog/relations.h"
#include "ext/setup/rebuild.h"

/* In an index, this comes just before the condition that we added. */
#define INDEX_MARK "/*tombstone*/"

/* In a table, a constraint gives way to this, its index's number, ":" for a column's or ";" for
 * the table's, the constraint up to UNIQUE, and the end of the comment. The index keeps the list of
 * columns. */
#define TABLE_MARK "/*tombstone "
#define INDEX_PREFIX "_tombstone_unique_"

/* The comment in `sql` that starts with `mark`, or NULL. Comments lie between tokens. */
static const char *find_comment(const char *sql, const char *mark) {
  for (Token token = token_at(sql);; token = token_next(token)) {
    for (; sql < token.start; sql++) {
      if (has_prefix(sql, mark)) return sql;
    }
    if (token.kind == TOKEN_END) return NULL;
    sql = token.end;
  }
}

static bool is_narrowed(const Index *index) {
  return index->sql &&
         (has_prefix(index->name, INDEX_PREFIX) || find_comment(index->sql, INDEX_MARK));
}

bool has_live_uniques(const Table *table) {
  for (int i = 0; i < table->shape.index_count; i++) {
    if (is_narrowed(&table->shape.indexes[i])) return true;
  }
  return false;
}

bool is_referred_to(const Table *table, const Index *index) {
  for (int i = 0; i < table->children.count; i++) {
    if (relation_refers_to(table->children.items[i], index)) return true;
  }
  return false;
}

static const char *between(Task *task, const char *start, const char *end) {
  return copy_bytes(task, start, (size_t)(end - start));
}

/* Where the statement ends, less any comment. */
static const char *end_of_tokens(Token token) {
  const char *end = token.start;
  for (; token.kind != TOKEN_END; token = token_next(token)) {
    end = token.end;
  }
  return end;
}

/* The bracketed list that starts at `open`. */
static const char *list_at(Task *task, Token open) {
  return between(task, open.start, token_seek(token_next(open), ")").end);
}

static Token index_list(const Index *index) {
  return token_seek(token_at(index->sql), "(");
}

static void create_index(Task *task, const Table *table, const char *name, const char *list,
                         const char *where) {
  query_change(
      task,
      format(task, "CREATE UNIQUE INDEX main.\"%w\" ON \"%w\"%s%s", name, table->name, list, where),
      NO_VALUES);
}

static void replace_index(Task *task, const Index *index, const char *where) {
  Token open = index_list(index);
  const char *start = between(task, index->sql, token_seek(token_next(open), ")").end);
  drop_object(task, "INDEX", index->name);
  create_in_main(task, format(task, "%s%s", start, where));
}

static void narrow_index(const Writer *w, const Table *table, const Index *index) {
  Task *task = w->task;
  Token where = token_skip(index_list(index));
  const char *own = "";
  if (token_is(where, "WHERE")) {
    Token first = token_next(where);
    own = format(task, "(%s) AND ", between(task, first.start, end_of_tokens(first)));
  }
  replace_index(task, index,
                format(task, " WHERE %s%s %s", own, INDEX_MARK, row_is_live(w, table, NULL)));
}

static void widen_index(Task *task, const Index *index) {
  Token first = token_next(token_skip(index_list(index)));
  const char *where = "";
  if (first.start < find_comment(index->sql, INDEX_MARK)) {
    where = format(task, " WHERE %s",
                   between(task, first.end, token_seek(token_next(first), ")").start));
  }
  replace_index(task, index, where);
}

/* A UNIQUE in a table's definition. */
typedef struct Inline {
  const char *start, *keyword_end, *end; /* with its name, and for a table constraint its comma */
  const char *list;
  bool has_conflict_clause;
} Inline;

static bool is_needed_whole(Task *task, const Table *table, const char *list) {
  Index index = {.unique = true};
  for (Token token = token_at(list); token.kind != TOKEN_END && !token_is(token, ")");) {
    Token name = token_next(token);
    IndexTerm term = {.column = shape_column(&table->shape, token_name(task, name))};
    PUSH(task, index.terms, index.term_count, term);
    token = token_seek(name, ",");
  }
  return !failed(task) &&
         (is_referred_to(table, &index) || index_mentions(task, &index, table->stamp.column));
}

/* `recent` holds the three tokens before `keyword`, the nearest first. */
static Inline read_inline(Task *task, Token keyword, const Token *recent, Token column) {
  bool named = token_is(recent[1], "CONSTRAINT");
  Token before = recent[named ? 2 : 0];
  Token after = token_next(keyword);
  Inline found = {.start = named ? recent[1].start : keyword.start,
                  .keyword_end = keyword.end,
                  .end = keyword.end};
  found.list = format(task, "(\"%w\")", token_name(task, column));
  if (token_is(after, "(")) {
    found.list = list_at(task, after);
    found.end = after.start + strlen(found.list);
    found.keyword_end = after.start;
    after = token_skip(after);
    if (token_is(before, ",") && (token_is(after, ",") || token_is(after, ")")))
      found.start = before.start;
  }
  found.has_conflict_clause = token_is(after, "ON");
  return found;
}

/* A backslash after each star keeps the text from ending the comment. */
static void add_escaped(Text *text, const char *start, const char *end) {
  for (; start < end; start++) {
    text_add(text, *start == '*' ? "%c\\" : "%c", *start);
  }
}

static const char *inline_index_name(Task *task, const Table *table, int number) {
  return format(task, INDEX_PREFIX "%d_%d", table->id, number);
}

static bool narrow_constraints(Setup *setup, const Writer *w, const Table *table) {
  Task *task = setup->task;
  const char *copied = table->shape.sql;
  Text sql = text_new(task);
  Names lists = {0};
  Names names = {0};
  int number = 0;
  Token recent[3] = {token_seek(token_at(copied), "(")};
  Token column = token_next(recent[0]);
  for (Token token = column; token.kind != TOKEN_END && !token_is(token, ")");
       token = token_skip(token)) {
    if (token_is(recent[0], ",")) column = token;
    Inline found =
        token_is(token, "UNIQUE") ? read_inline(task, token, recent, column) : (Inline){0};
    memmove(recent + 1, recent, 2 * sizeof *recent);
    recent[0] = token;
    if (!found.list || found.has_conflict_clause || found.start < copied) continue;
    if (is_needed_whole(task, table, found.list)) continue;
    while (schema_find(&setup->catalog->schema, inline_index_name(task, table, ++number))) {
    }
    text_add_bytes(&sql, copied, (size_t)(found.start - copied));
    text_add(&sql, "%s%d%c", TABLE_MARK, number, found.end == found.keyword_end ? ':' : ';');
    add_escaped(&sql, found.start, found.keyword_end);
    text_add(&sql, "*/");
    copied = found.end;
    names_add(task, &lists, found.list);
    names_add(task, &names, inline_index_name(task, table, number));
  }
  if (!lists.count) return false;
  rebuild_table(setup, table, format(task, "%s%s", text_of(&sql), copied));
  for (int i = 0; i < names.count; i++) {
    create_index(task, table, names.items[i], lists.items[i],
                 format(task, " WHERE %s", row_is_live(w, table, NULL)));
  }
  return true;
}

static const Index *find_index(const Table *table, const char *name) {
  for (int i = 0; i < table->shape.index_count; i++) {
    if (same_name(table->shape.indexes[i].name, name)) return &table->shape.indexes[i];
  }
  return NULL;
}

/* Reads the comment at `*at` and moves past it. Returns the constraint, or NULL if its index is
 * gone. */
static const char *read_comment(Task *task, const Table *table, const char **at, Names *restored,
                                bool *of_table) {
  const char *text = *at + strlen(TABLE_MARK);
  int number = 0;
  for (; is_digit(*text) && number < 100000; text++) {
    number = number * 10 + (*text - '0');
  }
  *of_table = *text == ';';
  Text constraint = text_new(task);
  for (text += *text != '\0'; *text && !has_prefix(text, "*/"); text++) {
    text_add(&constraint, "%c", *text);
    text += *text == '*' && text[1] == '\\';
  }
  *at = *text ? text + 2 : text;
  const Index *index = find_index(table, inline_index_name(task, table, number));
  /* Whatever the comment says, only a UNIQUE constraint goes back into the table. */
  Token token = token_at(text_of(&constraint));
  if (token_is(token, ",")) token = token_next(token);
  if (token_is(token, "CONSTRAINT")) token = token_next(token_next(token));
  if (!index || !token_is(token, "UNIQUE") || token_next(token).kind != TOKEN_END) return NULL;
  names_add(task, restored, index->name);
  return format(task, "%s%s", text_of(&constraint),
                *of_table ? list_at(task, index_list(index)) : "");
}

static bool starts_table_constraint(Token token) {
  return token_is(token, "CONSTRAINT") || token_is(token, "PRIMARY") || token_is(token, "UNIQUE") ||
         token_is(token, "CHECK") || token_is(token, "FOREIGN");
}

static void widen_constraints(Setup *setup, const Table *table) {
  Task *task = setup->task;
  const char *copied = table->shape.sql;
  const char *closing = token_seek(token_next(token_seek(token_at(copied), "(")), ")").start;
  Text sql = text_new(task);
  Text last = text_new(task);
  Names restored = {0};
  for (const char *at; (at = find_comment(copied, TABLE_MARK)) != NULL && at < closing;) {
    text_add_bytes(&sql, copied, (size_t)(at - copied));
    bool of_table;
    const char *constraint = read_comment(task, table, &at, &restored, &of_table);
    /* A column that was added since must come before the table's constraints. */
    Token next = token_at(at);
    bool too_early = of_table && token_is(next, ",") && !starts_table_constraint(token_next(next));
    if (constraint) text_add(too_early ? &last : &sql, "%s", constraint);
    copied = at;
  }
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (!has_prefix(index->name, INDEX_PREFIX)) continue;
    drop_object(task, "INDEX", index->name);
    if (names_find(restored, index->name) >= 0) continue;
    /* A migration tool has rebuilt the table without our comment. */
    create_index(task, table,
                 format(task, "%s_unique_%s", table->name, index->name + strlen(INDEX_PREFIX)),
                 list_at(task, index_list(index)), "");
  }
  if (copied == table->shape.sql || copied > closing) return;
  rebuild_table(setup, table,
                format(task, "%s%s%s%s", text_of(&sql), between(task, copied, closing),
                       text_of(&last), closing));
}

static bool widen(Setup *setup, const Table *table) {
  Task *task = setup->task;
  if (!has_live_uniques(table)) return false;
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    if (index->sql && find_comment(index->sql, INDEX_MARK)) widen_index(task, index);
  }
  widen_constraints(setup, table);
  if ((task->rc & 0xff) != SQLITE_CONSTRAINT) return true;
  int rc = task->rc;
  const char *message = task_recover(task);
  task_fail(task, rc, "deleted rows of %s repeat a unique value (%s); change or purge them first",
            table->name, message);
  return true;
}

static bool narrow(Setup *setup, const Table *table) {
  Task *task = setup->task;
  Writer w = stored_writer(task, setup->catalog);
  bool changed = false;
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    Index whole = *index;
    whole.where = NULL;
    if (is_narrowed(index) && is_referred_to(table, &whole)) {
      setup_warn(
          setup,
          format(
              task,
              "a foreign key needs %s to cover deleted rows too; set \"unique\" of %s to \"all\", and then to \"live\" again",
              index->name, table->name));
    }
    if (!index->unique || !index->sql || is_referred_to(table, index)) continue;
    if (index_mentions(task, index, table->stamp.column)) continue;
    narrow_index(&w, table, index);
    changed = true;
  }
  return narrow_constraints(setup, &w, table) || changed;
}

bool unique_live_apply(Setup *setup) {
  bool changed = false;
  for (int i = 0; i < setup->catalog->present_count && !failed(setup->task); i++) {
    const Table *table = setup->catalog->tables.items[i];
    if (!table->marked && !table->record.options) continue;
    changed |= table->unique_live && has_stamp(table) ? narrow(setup, table) : widen(setup, table);
  }
  return changed;
}
