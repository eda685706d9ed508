/* Key 7 is 7 as an integer, 'k7' as text, and (2, 'k1') as a composite. */
#include "test/model/model/spelling.h"

#include <stdlib.h>

/* Composite keys share their parts, so that a join on just one of them shows. */
enum { COMPOSITE_BASE = 3 };

const char *const STRATEGY_NAMES[] = {"", "soft", "trash", "permanent"};

int spell_width(KeyKind kind) {
  return kind == KEY_COMPOSITE ? 2 : 1;
}

KeyKind spell_slot_kind(const Schema *schema, int slot) {
  return schema->tables[schema->relations[slot].parent].key;
}

char *spell_column(const Schema *schema, int slot, int part) {
  const char *suffix = part ? "_b" : "";
  if (slot == NONE || schema->relations[slot].shares_key) return text_format("id%s", suffix);
  return text_format("r%d%s", slot, suffix);
}

char *spell_columns(const Schema *schema, KeyKind kind, int slot) {
  char *first = spell_column(schema, slot, 0);
  if (kind != KEY_COMPOSITE) return first;
  return text_format("%z, %z", first, spell_column(schema, slot, 1));
}

char *spell_values(KeyKind kind, int key) {
  if (key == 0) return text_format(kind == KEY_COMPOSITE ? "<<NULL>>, <<NULL>>" : "<<NULL>>");
  if (kind == KEY_COMPOSITE)
    return text_format("<<%d>>, <<'k%d'>>", key / COMPOSITE_BASE, key % COMPOSITE_BASE);
  return text_format(kind == KEY_TEXT ? "<<'k%d'>>" : "<<%d>>", key);
}

char *spell_key(KeyKind kind, const SeenRow *row) {
  if (kind == KEY_COMPOSITE)
    return text_format("<<'[%d,\"k%d\"]'>>", row->key / COMPOSITE_BASE, row->key % COMPOSITE_BASE);
  return spell_values(kind, kind >= KEY_UNIQUE ? row->rowid : row->key);
}

static int read_integer(sqlite3_stmt *query, int column) {
  if (sqlite3_column_type(query, column) != SQLITE_INTEGER) return GARBLED;
  return sqlite3_column_int(query, column);
}

static int read_text(sqlite3_stmt *query, int column) {
  if (sqlite3_column_type(query, column) != SQLITE_TEXT) return GARBLED;
  const char *text = (const char *)sqlite3_column_text(query, column);
  return text && text[0] == 'k' ? (int)strtol(text + 1, NULL, 10) : GARBLED;
}

int spell_read(KeyKind kind, sqlite3_stmt *query, int column) {
  if (sqlite3_column_type(query, column) == SQLITE_NULL &&
      sqlite3_column_type(query, column + spell_width(kind) - 1) == SQLITE_NULL) {
    return 0;
  }
  if (kind == KEY_TEXT) return read_text(query, column);
  int first = read_integer(query, column);
  if (kind != KEY_COMPOSITE || first == GARBLED) return first;
  int second = read_text(query, column + 1);
  return second == GARBLED ? GARBLED : first * COMPOSITE_BASE + second;
}

char *spell_payload(const char *tag) {
  return text_format("CASE %s %% 4 WHEN 0 THEN 0.1 + 0.2 WHEN 1 THEN x'00ff' WHEN 2 THEN '07' END",
                     tag);
}
