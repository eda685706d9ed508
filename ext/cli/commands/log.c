/* tombstone log. */
#include "ext/cli/base/columns.h"
#include "ext/cli/base/database.h"
#include "ext/cli/base/output.h"
#include "ext/cli/commands/commands.h"
#include "ext/cli/commands/listing.h"

/* The entries of an action lie between its id and the next action's. `tables` are those that its
 * deletes named. */
#define NEWEST_ACTIONS                                                                             \
  "(SELECT *, (SELECT json_group_array(DISTINCT table_name) FROM tombstone_log entry"              \
  " WHERE entry.id BETWEEN a.id AND a.last AND op IN ('delete', 'hard_delete')) AS tables"         \
  " FROM (SELECT *, lead(id - 1, 1, 9223372036854775807) OVER (ORDER BY id) AS last"               \
  " FROM (SELECT * FROM tombstone_actions ORDER BY id DESC LIMIT ?1)) a ORDER BY id DESC)"

void command_log(Run *run) {
  database_open(run, TO_READ);
  require_marked_tables(run);
  const char *actions = query(
      run,
      "SELECT json_group_array(json_object('id', id, 'at', at, 'actor', actor, 'reason', reason, 'tables', json(tables),"
      " 'deletions', deletions, 'row_count', row_count, 'held', held)) FROM " NEWEST_ACTIONS,
      WITH(listing_limit(run)));
  answer(run, actions);
  int shown = say_columns(
      run,
      "SELECT a.value ->> 'id' AS id, datetime(a.value ->> 'at') AS \"time (UTC)\","
      " (SELECT group_concat(value, ', ') FROM json_each(a.value, '$.tables')) AS \"deleted from\","
      " a.value ->> 'row_count' AS rows, a.value ->> 'held' AS restorable, a.value ->> 'actor' AS actor,"
      " a.value ->> 'reason' AS reason FROM json_each(?1) a",
      WITH(actions));
  if (!shown) say(run, "The log has no deletes.");
  listing_end(run, shown, "tombstone_actions");
}
