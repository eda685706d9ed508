/* Strings and lists of strings for tests. Running out of memory ends the process. */
#ifndef TEST_SUPPORT_TEXT_H
#define TEST_SUPPORT_TEXT_H

#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Returns `memory`, which was just allocated, or ends the process if it is NULL. */
void *must_allocate(void *memory);

/* Returns `items` with room for one more than its `count` items. Release it with sqlite3_free. */
void *grow_array(void *items, size_t count, size_t item_size);

/* sqlite3_mprintf and sqlite3_str_finish, but never NULL. Release with sqlite3_free. */
char *text_format(const char *format, ...);
char *text_finish(sqlite3_str *text);

bool text_equal(const char *left, const char *right);

/* Appends a result column on one line, so that two values read alike only if they have the same
 * type and bytes. */
void text_append_column(sqlite3_str *text, sqlite3_stmt *statement, int column);

/* Owns its items. Starts as {0}. */
typedef struct {
  char **items;
  size_t count;
} TextList;

void text_list_take(TextList *list, char *item);
void text_list_sort(TextList *list);
void text_list_clear(TextList *list);
bool text_list_equal(const TextList *left, const TextList *right);

/* Prints both lists around their first difference. */
void text_list_print_difference(const TextList *expected, const TextList *actual);

#endif
