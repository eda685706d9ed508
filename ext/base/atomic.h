/* All or nothing: running C code as one unit, with the write lock taken first.
 *
 * None of these functions shows in last_insert_rowid() or changes(). If the task fails, nothing
 * that the work wrote is kept, and a transaction of the caller's goes on. Under journal_mode=OFF
 * they borrow a journal, or fail before the work starts. */
#ifndef TOMBSTONE_BASE_ATOMIC_H
#define TOMBSTONE_BASE_ATOMIC_H

#include "ext/base/task.h"

/* Returns true to keep what it wrote, or false to have it rolled back without an error. */
typedef bool (*Work)(Task *task, void *argument);

/* Registers the virtual tables that atomic_run uses. */
int atomic_register(Db *db);

/* Runs `work` inside one SQL statement, whose statement journal undoes it. That works where
 * SAVEPOINT does not: in xUpdate, and under a statement that writes. The work cannot drop a table
 * or an index. */
void atomic_run(Task *task, Work work, void *argument);

/* The same inside xUpdate, where the caller's statement is about to set changes() itself. */
void atomic_run_nested(Task *task, Work work, void *argument);

/* The same for work that is one statement, and so needs a journal no more than plain SQL does. If
 * it comes to more, the work first calls journal_borrow_until_commit. */
void atomic_run_one_write(Task *task, Work work, void *argument);

/* Runs `work` in a savepoint, for changes to the schema. It fails under a statement that writes.
 * If SQLite cannot go back to the savepoint, the whole transaction is rolled back; and if it has no
 * memory even for that, the transaction is kept from committing. */
void atomic_savepoint(Task *task, Work work, void *argument);

#endif
