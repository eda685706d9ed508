/* The rows that a call names: reading their keys, and putting them in the work table. */
#ifndef TOMBSTONE_VERBS_KEYS_H
#define TOMBSTONE_VERBS_KEYS_H

#include "ext/verbs/operation.h"

/* Parameters before this one are the operation's own. */
enum { FIRST_KEY_PARAMETER = 4 };

/* The parts of a key as a user gives it. A malformed one is an error. */
Values key_parts(Task *task, const Table *table, Value key);

/* "posts 7", for a message. */
const char *key_label(Task *task, const Table *table, Value key);

/* The key of a call that names one row. */
Value call_key(const Call *call);

/* The condition that c is held by the call's option `deletion`; true if there is none. */
const char *in_given_deletion(const Operation *operation, Place place);

/* The other rows with a key that leave in doubt which is meant. */
typedef enum Rivals {
  RIVALS_ANY,
  RIVALS_LIVE,
  RIVALS_IN_TRASH, /* that are not in the work table, so a key given for each of its rows will do */
  RIVALS_DELETED   /* the same, and those that are deleted in place */
} Rivals;

/* A key that a query reads from the trash may belong to other rows too. This refuses such a key,
 * unless the option `deletion` tells which row is meant. */
void refuse_reused_keys(Operation *operation, const Table *table, Rivals rivals);

/* Which rows of a place a key may name, and what to do with them. */
typedef struct Seed {
  Place place;
  const char *when; /* over c */
  Mode mode;
  const char *aux, *was; /* over c, or NULL */
} Seed;

/* Puts the call's rows in the work table, and counts them as matched. A key takes one row, from the
 * first seed that has one; in the trash, the newest that is not yet taken. If there is none,
 * `unmatched` is called, unless it is NULL. */
typedef void (*Unmatched)(Operation *operation, const Table *table, Value key, Values bound);
void seed_rows(Operation *operation, const Seed *seeds, int count, Unmatched unmatched);

/* The statement that puts every row of the seed in the work table. `more` ends the SELECT. */
const char *seed_statement(const Writer *w, const Seed *seed, const char *via, const char *more);

#endif
