/* How the model's numbers are spelled in SQL. Every `char *` is the caller's to sqlite3_free. */
#ifndef TEST_MODEL_MODEL_SPELLING_H
#define TEST_MODEL_MODEL_SPELLING_H

#include "test/model/model/sight.h"
#include "test/support/text.h"

extern const char *const STRATEGY_NAMES[];

/* The name of the key's column, or of the slot's if that is not NONE. A composite has two. */
char *spell_column(const Schema *schema, int slot, int part);
char *spell_columns(const Schema *schema, KeyKind kind, int slot);
int spell_width(KeyKind kind);

KeyKind spell_slot_kind(const Schema *schema, int slot);

/* One <<value>> for each column. */
char *spell_values(KeyKind kind, int key);

/* The key as the functions take it. */
char *spell_key(KeyKind kind, const SeenRow *row);

/* The reverse of spell_values, from the result columns that start at `column`. */
int spell_read(KeyKind kind, sqlite3_stmt *query, int column);

/* The expression for the column `payload`, whose type and bytes must survive the trash. */
char *spell_payload(const char *tag);

#endif
