/* Reads the first words of a corpus statement: what it does, and to which table. Corpus files use
 * bare names only. */
#ifndef TEST_RUNNER_HEAD_H
#define TEST_RUNNER_HEAD_H

#include <stdbool.h>

typedef enum {
  VERB_OTHER,
  VERB_CREATE_TABLE,
  VERB_CREATE_INDEX,
  VERB_CREATE_TRIGGER,
  VERB_CREATE_VIEW,
  VERB_DROP_TABLE,
  VERB_DROP_VIEW,
  VERB_INSERT,
  VERB_UPDATE,
  VERB_DELETE,
} Verb;

/* A part of the statement's text. */
typedef struct {
  const char *start;
  int length;
} Span;

typedef struct {
  Verb verb;
  Span table;           /* Empty for a view, a trigger or VERB_OTHER. */
  Span insertion_point; /* Empty: just before the object's name, or the VIEW of CREATE VIEW. */
  bool lists_columns;   /* An INSERT names its columns. */
} Head;

Head head_parse(const char *sql);

#endif
