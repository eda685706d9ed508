/* Turns the flags into the options of a SQL function. */
#ifndef TOMBSTONE_CLI_OPTIONS_H
#define TOMBSTONE_CLI_OPTIONS_H

#include "ext/cli/base/run.h"

/* A JSON object of the flags that are options of `command`, a FOR_ bit. */
const char *options_from_flags(Run *run, int command);

/* The same object, with `dry_run` if that is true. */
const char *options_with_dry_run(Run *run, const char *options, bool dry_run);

/* SQL for the text in ?1, or for the number that it spells. */
#define NUMBER_OR_TEXT "iif(CAST(CAST(?1 AS NUMERIC) AS TEXT) = ?1, CAST(?1 AS NUMERIC), ?1)"

#endif
