#include "ext/cli/base/reword.h"

#include "ext/cli/base/flags.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/run.h"

#include <string.h>

#define WORD_CHARACTERS "abcdefghijklmnopqrstuvwxyz_"

/* test/cli/wording.sh has the extension say each of these. */
static const struct {
  const char *sql, *command;
} phrases[] = {
    {"tombstone_sync('{\"columns\": ", "'tombstone sync' with --columns '"},
    {"}}}')", "}}'"},
    {"the options \"older_than\", \"before\" and \"all\"", "--older-than, --before and --all"},
    {"\"older_than\", \"before\" or \"all\"", "--older-than, --before or --all"},
    {"tombstone_sync()", "'tombstone sync'"},
    {"tombstone_actions has those that can be undone, with held > 0",
     "'tombstone log' has those that can be undone"},
    {"tombstone_actions", "'tombstone log'"},
    {"foreign keys are off on this connection, but ", "even with foreign keys off, "},
};

static bool skip(const char **text, const char *prefix) {
  size_t length = strlen(prefix);
  if (strncmp(*text, prefix, length) != 0) return false;
  *text += length;
  return true;
}

static bool reword_phrase(sqlite3_str *out, const char **text) {
  for (int i = 0; i < COUNT_OF(phrases); i++) {
    if (!skip(text, phrases[i].sql)) continue;
    sqlite3_str_appendall(out, phrases[i].command);
    return true;
  }
  return false;
}

/* Reads a word in double quotes. Returns NULL, without moving, if there is none. */
static char *quoted_word(const char **text) {
  if (**text != '"') return NULL;
  const char *word = *text + 1;
  size_t length = strspn(word, WORD_CHARACTERS);
  if (word[length] != '"') return NULL;
  *text = word + length + 1;
  return format("%.*s", (int)length, word);
}

/* `the option "reuse_keys": false` becomes `--reuse-keys false`. */
static bool reword_option(sqlite3_str *out, const char **text) {
  const char *rest = *text;
  bool is_announced = skip(&rest, "the option ") || skip(&rest, "option ");
  bool is_offered = !is_announced && skip(&rest, "with ");
  char *name = is_announced || is_offered ? quoted_word(&rest) : NULL;
  if (!name) return false;
  for (char *c = name; (c = strchr(c, '_')) != NULL;) {
    *c = '-';
  }
  const Flag *flag = flag_find(name, FOR_ALL);
  if (!flag) return false;
  sqlite3_str_appendf(out, "%s--%s", is_offered ? "with " : "", name);
  if (skip(&rest, ": ")) {
    const char *word = quoted_word(&rest);
    if (flag->kind != FLAG_SWITCH || !skip(&rest, "true"))
      sqlite3_str_appendf(out, " %s", word ? word : "");
  }
  *text = rest;
  return true;
}

const char *reword(const char *message) {
  sqlite3_str *out = sqlite3_str_new(NULL);
  skip(&message, "tombstone: ");
  while (*message) {
    if (!reword_phrase(out, &message) && !reword_option(out, &message))
      sqlite3_str_append(out, message++, 1);
  }
  return finish(out);
}
