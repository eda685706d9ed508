/* The POSIX calls that the runner uses, for MinGW. It is included ahead of every file. */
#ifndef TOMBSTONE_TEST_WINDOWS_H
#define TOMBSTONE_TEST_WINDOWS_H

#include <dirent.h>
#include <io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define mkdtemp(path) (_mktemp(path) && mkdir(path) == 0)
/* Windows does not rename over a file. */
#define rename(from, to) (remove(to), rename(from, to))
#define dirfd(directory) (directory)

/* MinGW keeps the directory's path, followed by a star. */
static inline int unlinkat(DIR *directory, const char *name, int flags) {
  (void)flags;
  char path[FILENAME_MAX];
  int length = (int)strlen(directory->dd_name) - 1;
  snprintf(path, sizeof path, "%.*s%s", length, directory->dd_name, name);
  return remove(path);
}

#endif
