/* The file DATABASE-migration says that a migration has begun, and holds what is needed to finish
 * it. It is not in the database, which a tool may replace. It stays locked while `migrate` or its
 * command lives, which tells a running migration from one that was killed. */
#ifndef TOMBSTONE_CLI_NOTE_H
#define TOMBSTONE_CLI_NOTE_H

#include "ext/cli/base/run.h"

typedef struct Note {
  const char *path;   /* NULL if there is no note */
  const char *copy;   /* of the database; NULL if the migration stopped before it had one */
  const char *census; /* from before the migration; likewise */
  int descriptor;     /* holds the lock until this process and its children have ended */
} Note;

/* Creates an empty note. Fails if there is one. */
Note note_create(Run *run);

/* Writes `copy` and `census` to the disk. */
void note_save(Run *run, const Note *note);

/* Locks and reads the note of a migration that is over, if there is one. Fails if it still runs. */
Note note_take_over(Run *run);

/* It works after a failure too. */
void note_remove(Run *run, Note *note);

/* What to tell the user if there is a note, or NULL. */
const char *note_describe(Run *run);

/* Fails with that. */
void note_require_none(Run *run);

#endif
