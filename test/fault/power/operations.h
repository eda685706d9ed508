/* The statements during which the power is cut. */
#ifndef TEST_FAULT_POWER_OPERATIONS_H
#define TEST_FAULT_POWER_OPERATIONS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
  const char *name;
  const char *sql;
  const char *prepare; /* what is done to the file beforehand, or NULL */
  bool plain;          /* the extension is not loaded */
  bool purges;         /* it destroys rows, and commits chunk by chunk */
  bool format_1;       /* it works on that format's fixture, not the blog, and so converts it */
} Operation;

extern const Operation operations[];
extern const size_t operation_count;

#endif
