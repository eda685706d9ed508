/* Telling chances apart by where in the extension they come up. Most of them differ only in how far
 * SQLite has got with one call of ours, and so lead our code down the same path. */
#ifndef TEST_FAULT_SWEEP_SITES_H
#define TEST_FAULT_SWEEP_SITES_H

#include <stdbool.h>

/* Whether the extension's innermost `depth` frames have not been seen before with this `kind`. It
 * allocates nothing from SQLite. */
bool site_is_new(unsigned kind, long depth);

#endif
