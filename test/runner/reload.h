/* What the shell's .dump, fed to a new database, does to a file. */
#ifndef TEST_RUNNER_RELOAD_H
#define TEST_RUNNER_RELOAD_H

/* Replaces the closed database at `path` by its reloaded dump, using plain SQLite. Returns NULL, or
 * a message for the caller to sqlite3_free. */
char *reload_database(const char *path);

#endif
