/* _tombstone_list(?): a table of the values in a Packed, so that one statement can take many. Its
 * columns are v1, v2 and so on. */
#ifndef TOMBSTONE_BASE_LIST_H
#define TOMBSTONE_BASE_LIST_H

#include "ext/base/value.h"

enum { LIST_WIDTH = 4 };

typedef struct List {
  Packed values;
  int width; /* values in a row, at most LIST_WIDTH */
} List;

int list_register(sqlite3 *handle);

/* The list must stay as it is until the statement is reset. */
int list_bind(sqlite3_stmt *statement, int parameter, const List *list);

#endif
