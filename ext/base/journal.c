#include "ext/base/journal.h"

#include "ext/base/query.h"

#define NO_JOURNAL "PRAGMA journal_mode = OFF leaves SQLite no way to roll back"

/* The pragma answers with the mode in force, which it leaves as it is once a page is written. */
static bool answers(Task *task, const char *pragma, const char *mode) {
  return same_name(query_text(task, pragma, NO_VALUES), mode);
}

static bool is_off(Task *task) {
  return answers(task, "PRAGMA main.journal_mode", "off");
}

void journal_require(Task *task, const char *what) {
  if (!task->db->journal_owed && !is_off(task)) return;
  task_fail(task, SQLITE_ERROR,
            "%s makes its changes and takes them back, and " NO_JOURNAL
            "; run PRAGMA journal_mode = MEMORY first",
            what);
}

bool journal_borrow(Task *task) {
  if (!is_off(task)) return false;
  if (sqlite3_get_autocommit(task->db->handle) &&
      answers(task, "PRAGMA main.journal_mode = MEMORY", "memory")) {
    return true;
  }
  task_fail(
      task, SQLITE_ERROR,
      "this call could fail halfway, and " NO_JOURNAL
      "; make it on its own, outside a transaction, or run PRAGMA journal_mode = MEMORY first");
  return false;
}

void journal_borrow_until_commit(Task *task) {
  if (journal_borrow(task)) task->db->journal_owed = true;
}

static bool turn_off(Db *db) {
  Task task = {.db = db};
  bool off = answers(&task, "PRAGMA main.journal_mode = OFF", "off");
  task_end(&task);
  return off;
}

void journal_give_back(Db *db) {
  db->journal_owed = !turn_off(db) && sqlite3_txn_state(db->handle, "main") == SQLITE_TXN_WRITE;
}

void journal_after_transaction(Db *db) {
  if (!db->journal_owed) return;
  db->journal_owed = false;
  (void)turn_off(db);
}
