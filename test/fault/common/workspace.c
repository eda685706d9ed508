#include "test/fault/common/workspace.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { LONGEST_PATH = 4096 };

static char extension[LONGEST_PATH];
static char folder[LONGEST_PATH];
static char **settings;
static pid_t owner;

static void remove_folder(void) {
  DIR *entries = getpid() == owner ? opendir(".") : NULL;
  if (!entries) return;
  for (const struct dirent *entry; (entry = readdir(entries)) != NULL;) {
    if (entry->d_name[0] != '.' && unlink(entry->d_name) != 0) perror(entry->d_name);
  }
  if (closedir(entries) != 0 || rmdir(folder) != 0) perror(folder);
}

void workspace_enter(int argc, char **argv) {
  insist(argc > 1 && realpath(argv[1], extension), "usage: PROGRAM EXTENSION [NAME=VALUE]...");
  settings = argv + 2;
  const char *parent = getenv("TMPDIR");
  sqlite3_snprintf(sizeof folder, folder, "%s/tombstone-XXXXXX", parent ? parent : "/tmp");
  owner = getpid();
  insist(mkdtemp(folder) && chdir(folder) == 0 && atexit(remove_folder) == 0, folder);
}

const char *extension_path(void) {
  return extension;
}

const char *argument_text(const char *name, const char *otherwise) {
  size_t length = strlen(name);
  for (char **setting = settings; *setting; setting++) {
    if (strncmp(*setting, name, length) == 0 && (*setting)[length] == '=') {
      otherwise = *setting + length + 1;
    }
  }
  return otherwise;
}

long argument_number(const char *name, long otherwise) {
  const char *text = argument_text(name, NULL);
  if (!text) return otherwise;
  char *end = NULL;
  long number = strtol(text, &end, 10);
  insist(*text && !*end && number >= 0, "an argument is not a number");
  return number;
}

sqlite3 *open_with(const char *path, OpenOptions options) {
  char *error = NULL;
  sqlite3 *db = database_open(path, &options, &error);
  if (!db) give_up(error);
  return db;
}

sqlite3 *open_plain(const char *path) {
  return open_with(path, (OpenOptions){0});
}

sqlite3 *open_loaded(const char *path) {
  return open_with(path, (OpenOptions){.extension = extension});
}

int load_extension(sqlite3 *db, char **error) {
  int rc = sqlite3_db_config(db, SQLITE_DBCONFIG_ENABLE_LOAD_EXTENSION, 1, (int *)NULL);
  return rc == SQLITE_OK ? sqlite3_load_extension(db, extension, "sqlite3_tombstone_init", error)
                         : rc;
}

void remove_database(const char *path) {
  static const char *const suffixes[] = {"", "-journal", "-wal", "-shm"};
  for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
    char name[LONGEST_PATH];
    sqlite3_snprintf(sizeof name, name, "%s%s", path, suffixes[i]);
    insist(unlink(name) == 0 || errno == ENOENT, name);
  }
}

void *read_whole_file(const char *path, size_t *size) {
  FILE *file = fopen(path, "rb");
  insist(file && fseek(file, 0, SEEK_END) == 0, path);
  long length = ftell(file);
  insist(length >= 0 && fseek(file, 0, SEEK_SET) == 0, path);
  *size = (size_t)length;
  char *bytes = must_allocate(sqlite3_malloc64(*size + 1));
  insist(fread(bytes, 1, *size, file) == *size && fclose(file) == 0, path);
  return bytes;
}

void write_whole_file(const char *path, const void *bytes, size_t size) {
  FILE *file = fopen(path, "wb");
  insist(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, path);
}

void copy_database(const char *from, const char *to) {
  remove_database(to);
  size_t size = 0;
  char *bytes = read_whole_file(from, &size);
  write_whole_file(to, bytes, size);
  sqlite3_free(bytes);
}

bool files_equal(const char *left, const char *right) {
  size_t left_size = 0;
  size_t right_size = 0;
  char *left_bytes = read_whole_file(left, &left_size);
  char *right_bytes = read_whole_file(right, &right_size);
  bool equal = left_size == right_size && memcmp(left_bytes, right_bytes, left_size) == 0;
  sqlite3_free(left_bytes);
  sqlite3_free(right_bytes);
  return equal;
}
