/* Makes text harmless for a terminal. Control codes, the characters that reorder a line, and bytes
 * that are not UTF-8 come out as escapes. */
#ifndef TOMBSTONE_CLI_ESCAPE_H
#define TOMBSTONE_CLI_ESCAPE_H

/* In each, a negative `length` means that the text ends with a zero byte. */
const char *escape_text(const char *text, int length);

/* A JSON string, with its quotes. */
const char *escape_as_json_string(const char *text, int length);

/* For JSON that has no white space between its tokens. */
const char *escape_json(const char *json);

/* One word for the shell, in quotes if it needs them. */
const char *escape_for_shell(const char *word);

/* The columns that escaped text takes on a terminal. */
int display_width(const char *escaped);

/* Cuts escaped text to `width` columns, and marks the cut. */
const char *shorten(const char *escaped, int width);

#endif
