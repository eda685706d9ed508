/* Splits a sqllogictest file into records. */
#ifndef TEST_RUNNER_SCRIPT_H
#define TEST_RUNNER_SCRIPT_H

#include "test/support/text.h"

/* A cursor over the file's text, which it cuts up in place. Starts as {text}. */
typedef struct {
  char *rest;
  int line;
} Script;

typedef struct {
  int line;
  bool skipped;        /* A skipif or onlyif line says that it is not for SQLite. */
  const char *command; /* The first word. */
  char *arguments;     /* The rest of that line. Both point into the script. */
  char *sql;           /* NULL unless the command takes SQL. */
  TextList expected;   /* The lines after "----". */
} Record;

/* Reads the next record, to be released with record_clear. False at the end of the file. */
bool script_next(Script *script, Record *record);
void record_clear(Record *record);

/* Cuts the first word off `*line`. It is empty if there is none. */
const char *take_word(char **line);

#endif
