/* All the SQL of one round, as a script for the sqlite3 shell. It is drawn before any of it runs,
 * so any part of it can run again. */
#ifndef TEST_MODEL_EXACT_SCRIPT_H
#define TEST_MODEL_EXACT_SCRIPT_H

#include "test/support/random.h"
#include "test/support/text.h"

/* A step that starts with this runs in the connection without the extension. */
#define PLAIN "/* plain */ "

/* A step that starts with this may be part of an action. */
#define DELETING "/* deleting */ "

TextList script_random(Random *random);

#endif
