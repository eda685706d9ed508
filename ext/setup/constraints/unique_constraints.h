/* The UNIQUE constraints in a table's own definition. They cannot be partial, so under
 * unique: "live" each gives way to an index, and a comment keeps its place. */
#ifndef TOMBSTONE_SETUP_CONSTRAINTS_UNIQUE_CONSTRAINTS_H
#define TOMBSTONE_SETUP_CONSTRAINTS_UNIQUE_CONSTRAINTS_H

#include "ext/setup/change.h"

/* Returns whether there was any to narrow. */
bool constraints_narrow(Setup *setup, const Table *table);

void constraints_widen(Setup *setup, const Table *table);

/* Whether constraints_narrow made the index. */
bool stands_for_constraint(const Index *index);

/* Whether a relation needs the index to cover all rows. */
bool is_referred_to(const Table *table, const Index *index);

#endif
