/* Refusals to adopt a column, with the options that would settle the matter. */
#ifndef TOMBSTONE_CATALOG_QUESTIONS_H
#define TOMBSTONE_CATALOG_QUESTIONS_H

#include "ext/catalog/meanings.h"

/* `why` says what stands in the way. */
void ask_for_deleted(Task *task, const Shape *shape, const Column *column, const char *why);
void ask_for_format(Task *task, const Shape *shape, const Column *column, const char *why);

/* {"column": ..., "name": value}, for a user to paste. */
const char *options_to_paste(Task *task, const Column *column, const char *name, Value value);

/* A format to show as an example. It never vouches for numbers that the column holds. */
const char *safe_format(Task *task, const Shape *shape, const Column *column, Value live);

#endif
