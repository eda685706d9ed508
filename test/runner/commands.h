/* One function for each kind of record. Each reads run->record and reports through run.h. */
#ifndef TEST_RUNNER_COMMANDS_H
#define TEST_RUNNER_COMMANDS_H

#include "test/runner/run.h"

/* statement.c */
void command_statement(Run *run);

/* query.c */
void command_query(Run *run);
void command_hash_threshold(Run *run);

/* connections.c */
void command_connection(Run *run);
void command_reopen(Run *run);
void command_reload(Run *run);
void command_unauthorize(Run *run);

/* Returns the current connection, opened if need be. If it does not open, fails the record, halts
 * the file and returns NULL. */
sqlite3 *current_database(Run *run);
void close_connections(Run *run);

/* snapshot.c */
void command_snapshot(Run *run);
void command_unchanged(Run *run);
void clear_snapshots(Run *run);

/* execute.c */
void command_execute(Run *run);

/* bytes.c */
void command_bytes(Run *run);

#endif
