/* Splits a sqllogictest file into records. */
#include "test/runner/script.h"

#include <string.h>

#define BLANKS " \t"

const char *take_word(char **line) {
  char *word = *line + strspn(*line, BLANKS);
  char *end = word + strcspn(word, BLANKS);
  *line = end + strspn(end, BLANKS);
  *end = '\0';
  return word;
}

/* Returns the next line that is not a comment, without its line end, or NULL at the end. */
static char *next_line(Script *script) {
  while (*script->rest) {
    char *line = script->rest;
    size_t length = strcspn(line, "\n");
    script->rest += length + (line[length] == '\n');
    script->line++;
    if (length > 0 && line[length - 1] == '\r') length--;
    line[length] = '\0';
    if (line[0] != '#') return line;
  }
  return NULL;
}

static bool is_blank(const char *line) {
  return line[strspn(line, BLANKS)] == '\0';
}

/* Reads up to a blank line: the SQL, then the expected results if there is a separator. */
static void read_body(Script *script, Record *record) {
  sqlite3_str *sql = sqlite3_str_new(NULL);
  bool in_results = false;
  for (char *line = next_line(script); line && !is_blank(line); line = next_line(script)) {
    if (in_results) {
      text_list_take(&record->expected, text_format("%s", line));
    } else if (text_equal(line, "----")) {
      in_results = true;
    } else {
      sqlite3_str_appendf(sql, "%s%s", sqlite3_str_length(sql) ? "\n" : "", line);
    }
  }
  record->sql = text_finish(sql);
}

static bool takes_sql(const char *command) {
  return text_equal(command, "statement") || text_equal(command, "query") ||
         text_equal(command, "snapshot") || text_equal(command, "execute");
}

bool script_next(Script *script, Record *record) {
  *record = (Record){0};
  for (char *line = next_line(script); line; line = next_line(script)) {
    if (is_blank(line)) continue;
    const char *command = take_word(&line);
    if (text_equal(command, "skipif") || text_equal(command, "onlyif")) {
      bool names_sqlite = sqlite3_stricmp(take_word(&line), "sqlite") == 0;
      if (names_sqlite == text_equal(command, "skipif")) record->skipped = true;
      continue;
    }
    record->line = script->line;
    record->command = command;
    record->arguments = line;
    if (takes_sql(command)) read_body(script, record);
    return true;
  }
  return false;
}

void record_clear(Record *record) {
  sqlite3_free(record->sql);
  text_list_clear(&record->expected);
}
