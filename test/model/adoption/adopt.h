/* Fills a table, and hands its column to tombstone_enable. */
#ifndef TEST_MODEL_ADOPTION_ADOPT_H
#define TEST_MODEL_ADOPTION_ADOPT_H

#include "test/model/adoption/owner.h"

/* Tries with no, some or all options, and after a refusal with all. Returns whether it is marked.
 */
bool adopt_new_table(Owner *owner);

#endif
