/* The extension's messages speak to someone who writes SQL. */
#ifndef TOMBSTONE_CLI_REWORD_H
#define TOMBSTONE_CLI_REWORD_H

/* Names flags and commands in place of options and functions. */
const char *reword(const char *message);

#endif
