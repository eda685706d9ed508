/* A sqllogictest runner. docs/testing.md describes the format and what it adds to the standard. */
#include "test/runner/commands.h"
#include "test/runner/files.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static void command_halt(Run *run) {
  run->halted = true;
}

static const struct {
  const char *name;
  void (*run)(Run *run);
} COMMANDS[] = {
    {"statement", command_statement},
    {"query", command_query},
    {"hash-threshold", command_hash_threshold},
    {"halt", command_halt},
    {"connection", command_connection},
    {"reopen", command_reopen},
    {"reload", command_reload},
    {"unauthorize", command_unauthorize},
    {"bytes", command_bytes},
    {"execute", command_execute},
    {"snapshot", command_snapshot},
    {"unchanged", command_unchanged},
};

static void expand_directory(char **sql, const char *directory) {
  static const char placeholder[] = "$DIR";
  sqlite3_str *expanded = sqlite3_str_new(NULL);
  const char *rest = *sql;
  for (const char *at = strstr(rest, placeholder); at; at = strstr(rest, placeholder)) {
    sqlite3_str_appendf(expanded, "%.*s%q", (int)(at - rest), rest, directory);
    rest = at + strlen(placeholder);
  }
  sqlite3_str_appendall(expanded, rest);
  sqlite3_free(*sql);
  *sql = text_finish(expanded);
}

static bool is_left_out(const Run *run) {
  if (!run->settings->left_out) return false;
  char *list = text_format(" %s ", run->settings->left_out);
  char *place = text_format(" %s:%d ", run->file, run->record.line);
  bool found = strstr(list, place) != NULL;
  sqlite3_free(list);
  sqlite3_free(place);
  return found;
}

static void run_record(Run *run) {
  Record *record = &run->record;
  if (record->skipped || is_left_out(run)) {
    if (record->sql) run->tally.skipped++;
    return;
  }
  if (record->sql && !*record->sql) {
    run_fail(run, "%s has no SQL", record->command);
    return;
  }
  if (record->sql) expand_directory(&record->sql, run->directory);
  for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
    if (text_equal(record->command, COMMANDS[i].name)) {
      COMMANDS[i].run(run);
      return;
    }
  }
  run_fail(run, "unknown record \"%s\"", record->command);
  run->halted = true;
}

static void run_script(Run *run, Script *script) {
  while (!run->halted && script_next(script, &run->record)) {
    run_record(run);
    record_clear(&run->record);
  }
  run->record = (Record){.line = script->line};
  close_connections(run);
  if (run->tally.passed + run->tally.failed + run->tally.skipped == 0 && !run->halted) {
    run_fail(run, "the file checks nothing");
  }
  if (run->settings->corpus && run->corpus.queries > 0 && run->corpus.decoys == 0) {
    run_fail(run, "no table held decoys, so the queries say nothing about the extension");
  }
}

static void release_run(Run *run) {
  if (run->directory && !directory_remove(run->directory)) {
    run_fail(run, "cannot remove %s: %s", run->directory, strerror(errno));
  }
  corpus_clear(&run->corpus);
  clear_snapshots(run);
  text_list_clear(&run->labels);
  text_list_clear(&run->label_hashes);
  sqlite3_free(run->connections);
  sqlite3_free(run->database_path);
  sqlite3_free(run->directory);
}

static void run_file(const Settings *settings, const char *file, Tally *total) {
  Run run = {.settings = settings, .file = file, .corpus.hides = settings->hide_deleted};
  size_t size = 0;
  char *text = file_read(file, &size);
  if (text) run.directory = directory_create();
  if (!run.directory) {
    run_fail(&run, "cannot %s: %s", text ? "make a directory" : "read it", strerror(errno));
  } else if (strlen(text) != size) {
    run_fail(&run, "it is not a text file");
  } else {
    run.database_path = text_format("%s/test.db", run.directory);
    run_script(&run, &(Script){.rest = text});
  }
  release_run(&run);
  sqlite3_free(text);
  total->passed += run.tally.passed;
  total->failed += run.tally.failed;
  total->skipped += run.tally.skipped;
}

static int usage(void) {
  (void)fputs(
      "usage: runner --extension PATH [--released PATH] [--leave-out RECORDS] [--all-failures]"
      " [--corpus | --corpus-hidden] [--untrusted] FILE...\n",
      stderr);
  return 2;
}

int main(int argc, char **argv) {
  /* What was printed must not be lost if the extension crashes. */
  if (setvbuf(stdout, NULL, _IOLBF, BUFSIZ) != 0) return 2;
  Settings settings = {0};
  int next = 1;
  for (; next < argc && argv[next][0] == '-'; next++) {
    if (text_equal(argv[next], "--extension") && next + 1 < argc) {
      settings.extension = argv[++next];
    } else if (text_equal(argv[next], "--released") && next + 1 < argc) {
      settings.released = argv[++next];
    } else if (text_equal(argv[next], "--leave-out") && next + 1 < argc) {
      settings.left_out = argv[++next];
    } else if (text_equal(argv[next], "--all-failures")) {
      settings.all_failures = true;
    } else if (text_equal(argv[next], "--corpus")) {
      settings.corpus = true;
    } else if (text_equal(argv[next], "--corpus-hidden")) {
      settings.corpus = settings.hide_deleted = true;
    } else if (text_equal(argv[next], "--untrusted")) {
      settings.untrusted = true;
    } else {
      return usage();
    }
  }
  if (!settings.extension) return usage();

  Tally total = {0};
  for (; next < argc; next++)
    run_file(&settings, argv[next], &total);
  return tally_report(&total);
}
