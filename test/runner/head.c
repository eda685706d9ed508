/* Reads the first words of a corpus statement. */
#include "test/runner/head.h"

#include <ctype.h>
#include <sqlite3.h>
#include <string.h>

static const char *skip_spaces(const char *text) {
  return text + strspn(text, " \t\n");
}

static Span take_name(const char **cursor) {
  Span name = {*cursor, 0};
  while (isalnum((unsigned char)name.start[name.length]) || name.start[name.length] == '_') {
    name.length++;
  }
  *cursor = skip_spaces(name.start + name.length);
  return name;
}

/* Moves past the keyword, if it comes next. */
static bool accept(const char **cursor, const char *keyword) {
  const char *after = *cursor;
  Span word = take_name(&after);
  if (sqlite3_strnicmp(keyword, word.start, word.length) != 0 || keyword[word.length]) return false;
  *cursor = after;
  return true;
}

/* Moves past the words that may stand between a verb and a name. */
static void skip_modifiers(const char **cursor) {
  if (accept(cursor, "OR")) take_name(cursor);
  while (accept(cursor, "IF") || accept(cursor, "NOT") || accept(cursor, "EXISTS") ||
         accept(cursor, "INTO") || accept(cursor, "FROM")) {
  }
}

static Verb take_verb(const char **cursor) {
  if (accept(cursor, "INSERT") || accept(cursor, "REPLACE")) return VERB_INSERT;
  if (accept(cursor, "UPDATE")) return VERB_UPDATE;
  if (accept(cursor, "DELETE")) return VERB_DELETE;
  if (accept(cursor, "DROP")) {
    if (accept(cursor, "VIEW")) return VERB_DROP_VIEW;
    return accept(cursor, "TABLE") ? VERB_DROP_TABLE : VERB_OTHER;
  }
  if (!accept(cursor, "CREATE")) return VERB_OTHER;
  if (accept(cursor, "TABLE")) return VERB_CREATE_TABLE;
  if (accept(cursor, "TRIGGER")) return VERB_CREATE_TRIGGER;
  bool unique = accept(cursor, "UNIQUE");
  if (accept(cursor, "INDEX") || unique) return VERB_CREATE_INDEX;
  const char *ahead = *cursor;
  return accept(&ahead, "VIEW") ? VERB_CREATE_VIEW : VERB_OTHER;
}

Head head_parse(const char *sql) {
  const char *cursor = skip_spaces(sql);
  Head head = {.verb = take_verb(&cursor), .table = {sql, 0}};
  skip_modifiers(&cursor);
  head.insertion_point = (Span){cursor, 0};
  if (head.verb == VERB_OTHER || head.verb == VERB_CREATE_VIEW) return head;
  if (head.verb == VERB_CREATE_TRIGGER || head.verb == VERB_DROP_VIEW) return head;
  if (head.verb == VERB_CREATE_INDEX) {
    take_name(&cursor);
    if (!accept(&cursor, "ON")) return head;
  }
  head.table = take_name(&cursor);
  head.lists_columns = *cursor == '(';
  return head;
}
