/* Whole files, and temporary directories. */
#include "test/runner/files.h"

#include "test/support/text.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

char *file_read(const char *path, size_t *size) {
  FILE *file = fopen(path, "rb");
  if (!file) return NULL;
  sqlite3_str *content = sqlite3_str_new(NULL);
  char chunk[BUFSIZ];
  while (!feof(file) && !ferror(file)) {
    sqlite3_str_append(content, chunk, (int)fread(chunk, 1, sizeof chunk, file));
  }
  bool complete = !ferror(file);
  *size = (size_t)sqlite3_str_length(content);
  char *bytes = text_finish(content);
  if (fclose(file) == 0 && complete) return bytes;
  sqlite3_free(bytes);
  return NULL;
}

char *directory_create(void) {
  const char *parent = getenv("TMPDIR");
  char *path = text_format("%s/tombstone-test-XXXXXX", parent && *parent ? parent : "/tmp");
  if (mkdtemp(path)) return path;
  sqlite3_free(path);
  return NULL;
}

bool directory_remove(const char *path) {
  DIR *directory = opendir(path);
  if (!directory) return false;
  bool emptied = true;
  for (struct dirent *entry = readdir(directory); entry; entry = readdir(directory)) {
    if (text_equal(entry->d_name, ".") || text_equal(entry->d_name, "..")) continue;
    if (unlinkat(dirfd(directory), entry->d_name, 0) != 0) emptied = false;
  }
  return closedir(directory) == 0 && emptied && rmdir(path) == 0;
}
