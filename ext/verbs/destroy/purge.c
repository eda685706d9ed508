/* tombstone_purge, and DELETE on a _trash table. */
#include "ext/base/atomic.h"
#include "ext/base/host.h"
#include "ext/base/journal.h"
#include "ext/base/query.h"
#include "ext/base/times.h"
#include "ext/catalog/meta.h"
#include "ext/rules/deleted.h"
#include "ext/rules/indexes.h"
#include "ext/verbs/delete.h"
#include "ext/verbs/destroy/purge_blockers.h"
#include "ext/verbs/keys.h"
#include "ext/verbs/undo/exact.h"
#include "ext/verbs/undo/restamp.h"

enum { DEFAULT_CHUNK = 1000 };

const OptionRule purge_options[] = {{"older_than", JSON_TEXT, NULL},
                                    {"before", JSON_TEXT | JSON_NUMBER, NULL},
                                    {"all", JSON_BOOL, NULL},
                                    {"chunk", JSON_INTEGER, NULL},
                                    {"limit", JSON_INTEGER, NULL},
                                    {"force", JSON_BOOL, NULL},
                                    LOG_OPTION_RULES,
                                    END_OF_RULES};

/* A purge in progress. Each chunk has a task of its own, so that memory does not grow. */
typedef struct Purge {
  Task *task; /* the call's */
  Expiry expiry;
  Int64 chunk, limit, rows, kept;
  Names tables;  /* children first */
  int next;      /* twice the table's position, and 1 for its trash */
  Packed cursor; /* the sort key of the last row that was looked at there */
  bool listed, finished, more;
} Purge;

static void list_tables(Operation *operation, Purge *purge) {
  const Catalog *catalog = operation->catalog;
  const Table *only = operation->call->table ? operation_table(operation, true) : NULL;
  if (only && !purge->expiry.given && !only->retention) {
    task_fail(operation->task, SQLITE_ERROR,
              "%s has no retention; pass \"older_than\", \"before\" or \"all\", or set one with "
              "tombstone_enable",
              only->name);
  }
  for (int rank = catalog->group_count - 1; rank >= 0 && !failed(operation->task); rank--) {
    for (int i = 0; i < catalog->groups[rank].count; i++) {
      const Table *table = catalog->groups[rank].items[i];
      if (!table->marked || table->missing || (only && table != only)) continue;
      if (!purge->expiry.given && !table->retention) continue;
      operation_require_ready(operation, table);
      names_add(purge->task, &purge->tables, copy_text(purge->task, table->name));
    }
  }
  purge->listed = true;
}

/* The order in which a place is gone through: that of an index on its deleted rows, if it has one.
 */
static Names sort_key(const Writer *w, Place place) {
  const Table *table = place.table;
  Names key = {0};
  if (!place.trash && (table->indexes || stamp_is_indexed(w->task, table))) {
    names_add(w->task, &key, sql_column(w->task, "c", table->stamp.column));
  }
  for (int i = 0; i < name_width(place, LOCATOR); i++) {
    const char *part = format(w->task, "%s%s", name_part(w, place, LOCATOR, "c", i),
                              name_collation(w, place, LOCATOR, i));
    names_add(w->task, &key, part);
  }
  return key;
}

static void move_cursor(Operation *operation, Purge *purge, Place place, Names key) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  const char *sql = format(task, "SELECT %s FROM %s WHERE %s ORDER BY %s DESC LIMIT 1",
                           sql_combine(task, key, ", "), work_with_rows(w, place, "c"),
                           work_filter(w, place, "w", NULL), sql_combine(task, key, " DESC, "));
  purge->cursor.length = 0;
  for (Query q = query_open(task, sql, operation_values(operation, NO_VALUES)); query_next(&q);) {
    for (int i = 0; i < key.count; i++) {
      packed_add(task, &purge->cursor, column_borrow(&q, i));
    }
  }
}

/* Puts up to `most` expired rows past the cursor in the work table. */
static Int64 seed_expired(Operation *operation, Purge *purge, Place place, Int64 most) {
  Task *task = operation->task;
  const Writer *w = &operation->w;
  Names key = sort_key(w, place);
  const char *order = sql_combine(task, key, ", ");
  Value *values = task_alloc(task, (size_t)key.count + 1, sizeof(Value));
  if (!values) return 0;
  values[0] = int_value(most);
  Text parameters = text_new(task);
  size_t offset = 0;
  for (int i = 1; i <= key.count && offset < purge->cursor.length; i++) {
    values[i] = packed_next(&purge->cursor, &offset);
    text_join(&parameters, ", ", "?%d", FIRST_KEY_PARAMETER + i);
  }
  const char *past = offset ? format(task, " AND (%s) > (%s)", order, text_of(&parameters)) : "";
  Seed seed = {place, is_expired(w, &purge->expiry, place, place.table), MODE_DESTROY, NULL,
               row_deletion(w, place, "c")};
  const char *sql =
      seed_statement(w, &seed, "0", format(task, "%s ORDER BY %s LIMIT ?4 + 0", past, order));
  Int64 count = query_run(task, sql, operation_values(operation, (Values){values, key.count + 1}));
  if (count == most) move_cursor(operation, purge, place, key);
  return count;
}

static void trim_log(Operation *operation, const Purge *purge) {
  Task *task = operation->task;
  bool everywhere = purge->expiry.given && !operation->call->table;
  restamps_prune(operation);
  forget_edits(operation);
  for (int i = 0; i < (everywhere ? 1 : purge->tables.count); i++) {
    const Table *table =
        everywhere ? NULL : catalog_find(operation->catalog, purge->tables.items[i]);
    if (!everywhere && !table) continue;
    /* The newest entry is blanked rather than deleted, so that its id is never used again. */
    query_run(
        task,
        format(
            task,
            "UPDATE main._tombstone_log SET op = NULL, table_name = NULL, actor = NULL, reason = NULL"
            " WHERE held = 0 AND id <> ?1 AND coalesce(table_name = ?2, ?2 IS NULL) AND %s"
            " AND id NOT IN (SELECT value FROM " RESTAMP_OPS ")"
            " AND id NOT IN (SELECT op FROM main._tombstone_work)",
            time_is_expired(task, &purge->expiry, "at", table, table)),
        VALUES(int_value(operation->call->entry), text_value(table ? table->name : NULL)));
  }
  query_run(task,
            "DELETE FROM main._tombstone_log WHERE op IS NULL"
            " AND id < (SELECT max(id) FROM main._tombstone_log)",
            NO_VALUES);
  query_run(task,
            "DELETE FROM " KEY_ROWS
            " AND NOT EXISTS (SELECT 1 FROM main._tombstone_log g"
            " WHERE g.id = " KEY_OP " AND reason IS NOT NULL)",
            NO_VALUES);
}

/* Purges one chunk. Returns whether it destroyed anything. */
static bool purge_chunk(Operation *operation, Purge *purge, Place place) {
  Call *call = operation->call;
  bool peeking = purge->rows >= purge->limit;
  Int64 most =
      purge->limit - purge->rows < purge->chunk ? purge->limit - purge->rows : purge->chunk;
  operation_require_ready(operation, place.table);
  operation_align(operation, place.table);
  Int64 count = seed_expired(operation, purge, place, peeking ? 1 : most);
  if (failed(operation->task)) return false;
  if (count < (peeking ? 1 : most)) {
    purge->next++;
    purge->cursor.length = 0;
  }
  if (!count) return false;
  if (peeking) {
    purge->more = true;
    operation_change(operation, "DELETE FROM main._tombstone_work WHERE op = ?1");
    return false;
  }
  operation->touched[place.table->rank] = true;
  Int64 kept = plan_sparing(operation, &purge->expiry, place.table);
  Int64 before = call->receipt.rows;
  bool changed = delete_planned(operation, place.table, false, true, NULL);
  purge->kept += kept;
  purge->rows += call->receipt.rows - before;
  call->receipt.matched += count - kept;
  return changed;
}

/* One transaction's worth: until a chunk destroys something, or for a dry run until the end. */
static bool purge_some(Operation *operation) {
  Task *task = operation->task;
  Call *call = operation->call;
  Purge *purge = call->detail;
  if (!purge->listed) list_tables(operation, purge);
  purge->finished = !operation->catalog->installed;
  if (failed(task) || purge->finished) return false;
  operation_open(operation, "purge", catalog_find(operation->catalog, call->table), NULL);
  bool changed = false;
  while (!changed && !purge->more && purge->next < purge->tables.count * 2 && !failed(task)) {
    Place place = {catalog_find(operation->catalog, purge->tables.items[purge->next / 2]),
                   purge->next % 2};
    if (place.table && holds_deleted(place)) {
      changed = purge_chunk(operation, purge, place);
    } else {
      purge->next++;
    }
  }
  if (changed) return true;
  purge->finished = true;
  if (!call->entry) operation_change(operation, "DELETE FROM main._tombstone_log WHERE id = ?1");
  operation->id = call->entry;
  trim_log(operation, purge);
  return true;
}

static Int64 positive_option(Task *task, Json options, const char *name, Int64 otherwise) {
  Int64 value = option_int(options, name, otherwise);
  if (value < 1) task_fail(task, SQLITE_ERROR, "option \"%s\" must be at least 1", name);
  return value;
}

static Expiry read_expiry(Task *task, const Call *call) {
  Json options = call->options;
  const char *age = option_text(options, "older_than");
  Value before = option_value(options, "before");
  bool all = option_flag(options, "all", false);
  Expiry expiry = {.given = age || before.type || all,
                   .force = option_flag(options, "force", false),
                   .every_table = !call->table,
                   .now = time_now(task)};
  if ((age != NULL) + (before.type != 0) + all > 1) {
    task_fail(task, SQLITE_ERROR,
              "give only one of the options \"older_than\", \"before\" and \"all\"");
  }
  if (age)
    expiry.test = expiry_test(task, expiry.now, duration_read(task, age, "option \"older_than\""));
  if (before.type) expiry.test = format(task, "< %Q", time_read(task, before, "option \"before\""));
  return expiry;
}

static void add_chunk_receipt(Task *task, Call *call, const Call *chunk) {
  call->entry = call->receipt.id = chunk->entry;
  receipt_merge(task, &call->receipt, &chunk->receipt);
}

static void purge_in_chunks(Task *task, Call *call, bool commits) {
  Purge *purge = call->detail;
  bool yields = commits;
  while (!purge->finished && !failed(task)) {
    Task scratch = {.db = task->db};
    Call chunk = {.connection = call->connection,
                  .table = call->table,
                  .options = call->options,
                  .nested = !commits,
                  .is_part = true,
                  .entry = call->entry,
                  .detail = purge};
    Int64 kept = purge->kept;
    operation_run(&scratch, &chunk, purge_some);
    if (!failed(&scratch)) add_chunk_receipt(task, call, &chunk);
    if (commits && call->entry && (scratch.rc & 0xff) == SQLITE_BUSY) {
      /* Another writer has taken its turn. What is committed must be reported. */
      task_end(&scratch);
      purge->kept = kept;
      purge->finished = purge->more = true;
    }
    task_merge(task, &scratch);
    if (yields && !purge->finished) yields = host_yield();
  }
}

static bool purge_at_once(Task *task, void *argument) {
  Call *call = argument;
  bool dry = option_flag(call->options, "dry_run", false);
  purge_in_chunks(task, call, false);
  if (dry) call->receipt.id = 0;
  return !dry;
}

void verb_purge(Task *task, Call *call) {
  const Int64 no_limit = 0x7fffffffffffffffLL;
  Purge purge = {.task = task,
                 .expiry = read_expiry(task, call),
                 .chunk = positive_option(task, call->options, "chunk", DEFAULT_CHUNK),
                 .limit = positive_option(task, call->options, "limit", no_limit)};
  call->receipt.op = "purge";
  call->detail = &purge;
  bool dry = option_flag(call->options, "dry_run", false);
  if (dry) journal_require(task, "a dry run");
  if (sqlite3_get_autocommit(task->db->handle) && !db_writers(task->db) && !dry) {
    purge_in_chunks(task, call, true);
  } else {
    atomic_run(task, purge_at_once, call);
  }
  packed_free(&purge.cursor);
  receipt_add(task, &call->receipt, "kept", format(task, "%lld", purge.kept));
  receipt_add(task, &call->receipt, "more", purge.more ? "true" : "false");
}

static bool purge_given_rows(Operation *operation) {
  const Table *table = operation_table(operation, true);
  if (!table) return false;
  operation_open(operation, "purge", table, NULL);
  Seed seeds[2];
  int count = 0;
  for (int trash = 0; trash <= 1; trash++) {
    Place place = {table, trash};
    if (!holds_deleted(place)) continue;
    seeds[count++] = (Seed){place, is_deleted_in(&operation->w, place), MODE_DESTROY, NULL,
                            row_deletion(&operation->w, place, "c")};
  }
  seed_rows(operation, seeds, count, NULL);
  plan_sparing(operation, &(Expiry){.given = true, .refuses = true}, table);
  return delete_planned(operation, table, false, true, NULL);
}

void verb_purge_rows(Task *task, Call *call) {
  call->receipt.op = "purge";
  operation_run(task, call, purge_given_rows);
}
