/* Under PRAGMA journal_mode=OFF, SQLite cannot roll back: it keeps half a change, or corrupts the
 * file. So a call that may have to roll back borrows journal_mode=MEMORY, or is refused. */
#ifndef TOMBSTONE_BASE_JOURNAL_H
#define TOMBSTONE_BASE_JOURNAL_H

#include "ext/base/db.h"

/* Fails in that mode. `what` names a call whose whole purpose is to roll back. */
void journal_require(Task *task, const char *what);

/* Fails unless there is a journal afterwards. If it returns true, call journal_give_back. */
bool journal_borrow(Task *task);

/* The same from within atomic_run, for the rest of the statement. */
void journal_borrow_until_commit(Task *task);

/* Puts OFF back: now, or else when the caller's statement ends. If even that fails, the connection
 * keeps its journal, which harms nothing. */
void journal_give_back(Db *db);

/* For when a transaction that atomic_run took part in has ended. */
void journal_after_transaction(Db *db);

#endif
