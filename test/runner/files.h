/* The file system: whole files, and the temporary directory that a test file runs in. */
#ifndef TEST_RUNNER_FILES_H
#define TEST_RUNNER_FILES_H

#include <stdbool.h>
#include <stddef.h>

/* Returns the bytes with a NUL after them, to be released with sqlite3_free, or NULL with errno
 * set. */
char *file_read(const char *path, size_t *size);

/* Returns the new directory's path, to be released with sqlite3_free, or NULL with errno set. */
char *directory_create(void);

/* Removes a directory and the files in it. */
bool directory_remove(const char *path);

#endif
