#include "ext/cli/arguments.h"

#include "ext/cli/base/flags.h"
#include "ext/cli/base/memory.h"
#include "ext/cli/base/output.h"
#include "ext/tombstone.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum { DEFAULT_TIMEOUT_MS = 5000, LONGEST_TIMEOUT_SECONDS = 2000000, MOST_DIGITS = 18 };

static bool is(const char *word, const char *other) {
  return word && strcmp(word, other) == 0;
}

/* Whether a word comes before any "--". */
static bool has_word(char **words, const char *word) {
  for (; *words && !is(*words, "--"); words++) {
    if (is(*words, word)) return true;
  }
  return false;
}

/* A negative number is a key. */
static bool is_flag(const char *word) {
  return word[0] == '-' && word[1] && !strchr(DIGITS, word[1]);
}

/* Returns what the value should have been, or NULL if it is good. */
static const char *check_value(const Flag *flag, const char *value) {
  size_t digits = strspn(value, DIGITS);
  const char *rest = value + digits;
  if (flag->kind == FLAG_COUNT)
    return digits && digits <= MOST_DIGITS && !*rest ? NULL : "a whole number";
  if (flag->kind == FLAG_SECONDS) {
    if (*rest == '.') rest += 1 + strspn(rest + 1, DIGITS);
    return digits && !*rest && strtod(value, NULL) <= LONGEST_TIMEOUT_SECONDS
               ? NULL
               : "a number of seconds";
  }
  if (flag->kind != FLAG_CHOICE && flag->kind != FLAG_BOOLEAN) return NULL;
  bool is_listed =
      !strchr(value, '|') && strstr(format("|%s|", flag->value), format("|%s|", value));
  return is_listed ? NULL : flag->value;
}

/* Returns how many words it took. */
static int read_flag(Run *run, const Command *command, char **words) {
  const char *written = format("%.*s", (int)strcspn(words[0], "="), words[0]);
  const char *attached = strchr(words[0], '=');
  const Flag *flag = written[1] == '-' ? flag_find(written + 2, command->bit) : NULL;
  if (!flag) {
    fail(run, STATUS_USAGE, "%s has no flag %s; see 'tombstone %s --help'", command->name, written,
         command->name);
    return 1;
  }
  bool takes_next = flag->kind != FLAG_SWITCH && !attached;
  const char *value = takes_next ? words[1] : attached ? attached + 1 : "true";
  /* Else `--reason --dry-run` would be a real run. */
  if (!value || (takes_next && strncmp(value, "--", 2) == 0)) {
    fail(run, STATUS_USAGE, "%s needs a value: %s", written, flag->value);
    return 1;
  }
  const char *wanted =
      flag->kind == FLAG_SWITCH && attached ? "no value" : check_value(flag, value);
  if (wanted) fail(run, STATUS_USAGE, "%s takes %s, not %Q", written, wanted, value);
  run->settings[run->setting_count++] = (Setting){flag->name, value};
  return takes_next ? 2 : 1;
}

static void read_words(Run *run, const Command *command, char **words) {
  bool flags_are_over = false;
  while (*words && !failed(run) && !run->program) {
    if (!flags_are_over && is(*words, "--")) {
      flags_are_over = true;
      words++;
      if (command->bit == FOR_MIGRATE) run->program = words;
    } else if (!flags_are_over && is_flag(*words)) {
      words += read_flag(run, command, words);
    } else if (!run->path) {
      run->path = *words++;
    } else {
      run->operands[run->operand_count++] = *words++;
    }
  }
  bool lacks_program = command->bit == FOR_MIGRATE && (!run->program || !run->program[0]);
  if (!run->path || lacks_program || run->operand_count < command->least ||
      run->operand_count > command->most)
    fail(run, STATUS_USAGE, "usage: %s", command_synopsis(command));
}

/* Returns whether the words asked for the help or the version. */
static bool inform(char **words) {
  if (is(words[0], "--version")) {
    say(&(Run){0}, "tombstone %s, with SQLite %s", SQLITE_TOMBSTONE_VERSION, sqlite3_libversion());
    return true;
  }
  bool is_help = is(words[0], "help");
  if (!is_help && !has_word(words, "--help") && !has_word(words, "-h")) return false;
  say_help(words[is_help] ? command_find(words[is_help]) : NULL);
  return true;
}

const Command *read_arguments(Run *run, int count, char **words) {
  if (count < 1) {
    fail(run, STATUS_USAGE, "usage: tombstone COMMAND DATABASE ...; see 'tombstone --help'");
    return NULL;
  }
  if (inform(words)) return NULL;
  run->json = has_word(words, "--json");
  const Command *command = command_find(words[0]);
  if (!command) {
    fail(run, STATUS_USAGE, "%Q is not a command; see 'tombstone --help'", words[0]);
    return NULL;
  }
  run->operands = allocate(count, sizeof *run->operands);
  run->settings = allocate(count, sizeof *run->settings);
  read_words(run, command, words + 1);
  if (failed(run)) return NULL;
  const char *timeout = setting(run, "timeout");
  run->timeout_ms = timeout ? (int)(strtod(timeout, NULL) * 1000) : DEFAULT_TIMEOUT_MS;
  run->dry_run = setting(run, "dry-run") != NULL;
  return command;
}
