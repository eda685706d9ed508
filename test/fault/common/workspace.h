/* A program's arguments, its temporary folder, and connections to the files there. */
#ifndef TEST_FAULT_COMMON_WORKSPACE_H
#define TEST_FAULT_COMMON_WORKSPACE_H

#include "test/fault/common/check.h"

/* The arguments are the extension's path, and then any of the form NAME=VALUE. The folder is made
 * the current one, and is removed when this process exits. */
void workspace_enter(int argc, char **argv);

const char *extension_path(void);
const char *argument_text(const char *name, const char *otherwise);
long argument_number(const char *name, long otherwise);

/* These end the process if they fail. */
sqlite3 *open_with(const char *path, OpenOptions options);
sqlite3 *open_plain(const char *path);
sqlite3 *open_loaded(const char *path);
void remove_database(const char *path); /* with its journal and WAL */
void copy_database(const char *from, const char *to);
void *read_whole_file(const char *path, size_t *size); /* release it with sqlite3_free */
void write_whole_file(const char *path, const void *bytes, size_t size);

/* Returns SQLite's code. `error` may be NULL. */
int load_extension(sqlite3 *db, char **error);

bool files_equal(const char *left, const char *right);

#endif
