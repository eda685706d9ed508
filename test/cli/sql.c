/* A program that knows nothing of Tombstone. It runs SQL, and prints the rows as the shell does.
 * Usage: sql DATABASE SQL [COMMAND...]; the command runs while the connection is still open. */
#include <sqlite3.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

static int print_row(void *unused, int count, char **values, char **names) {
  (void)unused, (void)names;
  for (int i = 0; i < count; i++) {
    printf("%s%c", values[i] ? values[i] : "", i + 1 < count ? '|' : '\n');
  }
  return 0;
}

static int run(char **command) {
  pid_t child = fflush(stdout) == 0 ? fork() : -1;
  if (child == 0) {
    execvp(command[0], command);
    _exit(127);
  }
  int status = 0;
  return child > 0 && waitpid(child, &status, 0) == child && WIFEXITED(status) ? WEXITSTATUS(status)
                                                                               : 126;
}

int main(int argc, char **argv) {
  if (argc < 3) return 2;
  sqlite3 *db = NULL;
  int rc = sqlite3_open(argv[1], &db);
  if (rc == SQLITE_OK) rc = sqlite3_enable_load_extension(db, 1);
  if (rc == SQLITE_OK) rc = sqlite3_exec(db, "PRAGMA synchronous = OFF", NULL, NULL, NULL);
  if (rc == SQLITE_OK) rc = sqlite3_exec(db, argv[2], print_row, NULL, NULL);
  if (rc != SQLITE_OK) (void)fprintf(stderr, "sql: %s\n", sqlite3_errmsg(db));
  int code = rc != SQLITE_OK ? 1 : argc > 3 ? run(argv + 3) : 0;
  return sqlite3_close(db) == SQLITE_OK ? code : 1;
}
