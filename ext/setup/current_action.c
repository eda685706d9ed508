#include "ext/setup/current_action.h"

/* Auxiliary data under a negative number lasts for one run of a statement, and all its calls share
 * it. SQLite's JSON functions rest on that, but it is not documented. Without it, each call outside
 * a transaction would be an action of its own. */
enum { WHOLE_STATEMENT = -0x746f6d };

void action_note_caller(CurrentAction *action, sqlite3_context *context) {
  unsigned *number = sqlite3_get_auxdata(context, WHOLE_STATEMENT);
  action->calling = number ? *number : ++action->statements;
  if (number || !(number = sqlite3_malloc64(sizeof *number))) return;
  *number = action->calling;
  sqlite3_set_auxdata(context, WHOLE_STATEMENT, number, sqlite3_free);
}

Int64 action_join(CurrentAction *action, sqlite3 *handle, Int64 entry) {
  unsigned version = 0;
  bool known =
      sqlite3_file_control(handle, "main", SQLITE_FCNTL_DATA_VERSION, &version) == SQLITE_OK;
  bool goes_on = (known && version == action->data_version) ||
                 (action->calling && action->calling == action->statement);
  /* After a rollback the ids come round again; after a gap, somebody else has written. */
  if (!goes_on || !action->first || entry <= action->first || entry > action->last + 1)
    action->first = entry;
  action->last = entry;
  action->data_version = version;
  action->statement = action->calling;
  return action->first;
}
