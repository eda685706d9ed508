/* INSERT and UPDATE through a virtual table, one row at a time. */
#ifndef TOMBSTONE_VERBS_WRITE_H
#define TOMBSTONE_VERBS_WRITE_H

#include "ext/verbs/verbs.h"

/* The `detail` of a call. */
typedef struct Write {
  Names columns; /* with a value each in `values` */
  Value *values;
  Value rowid;          /* a new one, or NULL */
  bool restores;        /* _deleted_at is set to NULL */
  const char *conflict; /* "", or a clause such as " OR IGNORE" */
  Packed *to_restore;   /* an updated row that is to be live is added here, as a located row */

  bool ignored;
  Int64 inserted_rowid;
} Write;

void verb_insert(Task *task, Call *call);

/* The call has one located row. Stamping it is a deletion; restoring it is left to the caller. */
void verb_update(Task *task, Call *call);

#endif
