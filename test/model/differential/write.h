/* Creating the tables, and random writes to both databases. */
#ifndef TEST_MODEL_DIFFERENTIAL_WRITE_H
#define TEST_MODEL_DIFFERENTIAL_WRITE_H

#include "test/model/differential/pair.h"

/* Creates and fills a table. Unless it is unmarked, marks it and deletes some rows. */
void write_new_table(Pair *pair, const Table *table);

/* One INSERT, UPDATE or DELETE through a marked table's _live table. */
void write_random(Pair *pair, const Table *table);

#endif
