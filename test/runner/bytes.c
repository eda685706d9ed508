/* The `bytes absent TEXT` and `bytes present TEXT` records. */
#include "test/runner/commands.h"
#include "test/runner/files.h"

#include <errno.h>
#include <string.h>

static bool contains(const char *bytes, size_t size, const char *text) {
  size_t length = strlen(text);
  for (size_t at = 0; at + length <= size; at++) {
    if (bytes[at] == text[0] && memcmp(bytes + at, text, length) == 0) return true;
  }
  return false;
}

/* Sets `*found_in` to the kind of file that holds the text, if one does. Fails the record and
 * returns false if a file cannot be read. */
static bool search_files(Run *run, const char *text, const char **found_in) {
  static const struct {
    const char *suffix;
    const char *name;
  } files[] = {{"", "database"}, {"-wal", "WAL"}, {"-journal", "journal"}};
  for (size_t i = 0; i < COUNT_OF(files); i++) {
    char *path = text_format("%s%s", run->database_path, files[i].suffix);
    size_t size = 0;
    /* Closing the file drops this process's locks on it. No other process uses it. */
    char *bytes = file_read(path, &size);
    int error = errno;
    sqlite3_free(path);
    if (!bytes && (error != ENOENT || !*files[i].suffix)) {
      run_fail(run, "cannot read the %s: %s", files[i].name, strerror(error));
      return false;
    }
    if (bytes && contains(bytes, size, text)) *found_in = files[i].name;
    sqlite3_free(bytes);
  }
  return true;
}

void command_bytes(Run *run) {
  const char *expectation = take_word(&run->record.arguments);
  const char *text = run->record.arguments;
  bool present = text_equal(expectation, "present");
  if ((!present && !text_equal(expectation, "absent")) || !*text) {
    run_fail(run, "usage: bytes absent TEXT, or bytes present TEXT");
    return;
  }
  const char *found_in = NULL;
  if (!search_files(run, text, &found_in)) return;
  if (present == (found_in != NULL)) {
    run_pass(run);
  } else if (present) {
    run_fail(run, "expected: \"%s\" in the files\n  actual: absent", text);
  } else {
    run_fail(run, "expected: no \"%s\" in the files\n  actual: in the %s", text, found_in);
  }
}
