/* The statements that faults are injected into. */
#ifndef TEST_FAULT_INJECT_CASES_H
#define TEST_FAULT_INJECT_CASES_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  const char *name;
  const char *sql;     /* one statement; or NULL to load the extension */
  const char *prepare; /* what is done to the blog beforehand, or NULL */
  enum { CHANGES, READS, IS_REFUSED } effect;
  bool without_blog;    /* the file is empty until `prepare` runs */
  bool plain;           /* the extension is not loaded */
  bool sets_up;         /* it works in a savepoint, not within one statement */
  bool autocommit_only; /* it is refused inside a transaction */
  bool chunked;         /* outside a transaction it commits more than once */
  bool crashes;         /* the crash test uses it too */
} Case;

extern const Case cases[];
extern const size_t case_count;

#endif
