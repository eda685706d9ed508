/* How the log groups its entries into actions.
 *
 * An entry's `done` says which statement wrote it, and up to its first semicolon, which action:
 *
 *   TIME COUNTER;         a plain statement, which is an action by itself
 *   FIRST;TIME COUNTER;   the same in a connection with the extension. FIRST is the first log id of
 *                         its transaction
 *   FIRST;ID              the call that wrote the entry ID, and what its triggers deleted
 *
 * Any other entry is an action of its own. The entries of an action are consecutive. */
#ifndef TOMBSTONE_CATALOG_ACTIONS_H
#define TOMBSTONE_CATALOG_ACTIONS_H

/* The same for all entries of an action, and for no other. A view has it, and 3.31 lacks iif(). */
#define ACTION_OF_ENTRY                                                                            \
  "CASE WHEN instr(done, ';') THEN substr(done, 1, instr(done, ';')) ELSE id END"

/* What follows the time in a plain statement's `done`. SQLite writes an AUTOINCREMENT counter only
 * when the statement ends, and each route to the log raises one of ours. That is not documented; if
 * it wrote them sooner, each row would be an action of its own. */
#define STATEMENT_COUNTER                                                                          \
  " || ' ' || total(seq) || ';' FROM sqlite_sequence WHERE name GLOB '_tombstone_*'"

#define SAME_STATEMENT(entry, other)                                                                        \
  "(SELECT count(DISTINCT done) = 1 AND min(instr(done, ';')) FROM main._tombstone_log WHERE id IN (" entry \
  ", " other "))"

#define IS_DELETION "op IN ('delete', 'hard_delete')"

/* On one line, since some schema tools cannot read a view that is not. */
#define ACTIONS_QUERY(schema)                                                                      \
  "SELECT min(id) AS id, at, actor, reason, count(*) AS deletions, sum(row_count) AS row_count,"   \
  " sum(held) AS held FROM " schema "_tombstone_log WHERE " IS_DELETION                            \
  " GROUP BY " ACTION_OF_ENTRY " ORDER BY 1"

#endif
