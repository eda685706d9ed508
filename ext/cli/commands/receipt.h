/* Prints the receipt of a function. */
#ifndef TOMBSTONE_CLI_RECEIPT_H
#define TOMBSTONE_CLI_RECEIPT_H

#include "ext/cli/base/run.h"

/* A number of the receipt, or 0 if it has none of that name. */
long long receipt_number(Run *run, const char *receipt, const char *name);

/* `verb` is such as "Restored". The rows of each table follow, and then what was left or changed.
 */
void say_receipt(Run *run, const char *verb, const char *receipt);

#endif
