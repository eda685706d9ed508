/* The rows that the twin has lost. */
#define SQLITE_ENABLE_PREUPDATE_HOOK
#include "test/model/twin/losses.h"

#include "test/model/common/rows.h"

#include <string.h>

/* Not every SQLite is built with these. */
#pragma weak sqlite3_preupdate_hook
#pragma weak sqlite3_preupdate_depth
#pragma weak sqlite3_preupdate_old
#pragma weak sqlite3_preupdate_new

typedef int ValueReader(sqlite3 *db, int column, sqlite3_value **value);

bool losses_can_watch(void) {
  return sqlite3_preupdate_hook != NULL;
}

static char *read_columns(Losses *losses, sqlite3 *db, ValueReader *reader, const char *table,
                          int first, int last) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  sqlite3_str_appendf(text, "'%s'|", table);
  for (int column = first; column <= last; column++) {
    sqlite3_value *value = NULL;
    if (reader(db, column, &value) == SQLITE_OK) {
      rows_append_value(text, value);
    } else {
      losses->unreadable = true;
    }
  }
  return text_finish(text);
}

static char *read_key(Losses *losses, sqlite3 *db, ValueReader *reader, const char *table,
                      sqlite3_int64 rowid) {
  KeyShape key = losses->schema->tables[table[1] - '0'].key;
  if (key == KEY_INTEGER || key == KEY_NONE) return text_format("%s %lld", table, rowid);
  return read_columns(losses, db, reader, table, COLUMN_ID,
                      key == KEY_COMPOSITE ? COLUMN_A : COLUMN_ID);
}

/* A REPLACE shows as deletions, with their cascades at a greater depth, and then the write. */
static void note_write(Losses *losses, const char *key, int depth) {
  for (size_t i = losses->settled; i < losses->count; i++) {
    Loss *loss = &losses->items[i];
    if (!loss->just_left || loss->depth < depth) continue;
    loss->optional = loss->depth == depth && text_equal(loss->key, key);
    loss->just_left = false;
  }
}

static void on_change(void *context, sqlite3 *db, int operation, const char *database,
                      const char *table, sqlite3_int64 old_rowid, sqlite3_int64 new_rowid) {
  (void)database;
  Losses *losses = context;
  if (sqlite3_strglob("t[0-9]", table) != 0) return;
  int depth = sqlite3_preupdate_depth(db);
  losses->updates += operation == SQLITE_UPDATE;
  if (operation != SQLITE_DELETE) {
    char *key = read_key(losses, db, sqlite3_preupdate_new, table, new_rowid);
    note_write(losses, key, depth);
    sqlite3_free(key);
    return;
  }
  Loss loss = {.updates = losses->settled_updates, .depth = depth, .just_left = true};
  loss.row = read_columns(losses, db, sqlite3_preupdate_old, table, COLUMN_TAG, COLUMN_COUNT - 1);
  loss.key = read_key(losses, db, sqlite3_preupdate_old, table, old_rowid);
  losses->items = grow_array(losses->items, losses->count, sizeof loss);
  losses->items[losses->count++] = loss;
}

void losses_watch(Losses *losses, sqlite3 *twin) {
  sqlite3_preupdate_hook(twin, on_change, losses);
}

static void forget(Loss *loss) {
  sqlite3_free(loss->row);
  sqlite3_free(loss->earlier);
  sqlite3_free(loss->key);
}

long losses_settle(Losses *losses, bool failed, const TextList *before, const TextList *after) {
  size_t first = losses->settled;
  for (size_t i = first; i < losses->count; i++) {
    Loss loss = losses->items[i];
    const char *earlier = rows_find(before, loss.row);
    if (rows_find(after, loss.row)) {
      forget(&loss);
      continue;
    }
    if (earlier) loss.earlier = text_format("%s", earlier);
    /* A row that a failed statement both made and removed was lost only if the statement's work was
     * kept, which nothing here shows. */
    if (failed && !earlier) loss.optional = true;
    losses->items[losses->settled++] = loss;
  }
  losses->count = losses->settled;
  losses->settled_updates = losses->updates;
  return (long)(losses->count - first);
}

void losses_end_transaction(Losses *losses, bool rolled_back) {
  while (rolled_back && losses->count > losses->committed)
    forget(&losses->items[--losses->count]);
  losses->settled = losses->committed = losses->count;
}

static bool skip_field(const char **row, const char *field, size_t length) {
  bool equal = strncmp(*row, field, length) == 0;
  *row += strcspn(*row, "|") + 1;
  return equal;
}

/* A trashed child follows its parent to a new key, so that a restore still finds the parent. */
static bool may_follow_parent(const Losses *losses, const Loss *loss, int column) {
  const Table *table = &losses->schema->tables[loss->row[strlen("'t")] - '0'];
  bool is_child = table->parents[0] != NO_PARENT || table->parents[1] != NO_PARENT;
  bool may_link =
      column == COLUMN_ID || column == COLUMN_A || column == COLUMN_P || column == COLUMN_Q;
  return is_child && may_link && loss->updates != losses->updates;
}

/* A foreign key or a trigger may change a row on its way out, and then either value is right. */
static bool has_right_values(const Losses *losses, const Loss *loss, const char *trashed) {
  const char *last = loss->row;
  const char *first = loss->earlier;
  /* The table's name comes before the columns. */
  for (int column = -1; first && column < COLUMN_COUNT; column++) {
    size_t length = strcspn(trashed, "|") + 1;
    bool is_last = skip_field(&last, trashed, length);
    bool is_first = skip_field(&first, trashed, length);
    if (!is_first && !is_last && !may_follow_parent(losses, loss, column)) return false;
    trashed += length;
  }
  return true;
}

/* A row whose DELETE a trigger has stopped keeps its copy if it changes before the next sync. Those
 * triggers go by the value 3. */
static bool may_be_kept_copy(const Losses *losses, const char *row) {
  for (int column = -1; column < COLUMN_C; column++)
    row += strcspn(row, "|") + 1;
  return losses->may_stop && strncmp(row, "3|", 2) == 0;
}

static bool was_lost(const Losses *losses, const char *row) {
  for (size_t i = 0; i < losses->count; i++) {
    if (rows_same_identity(row, losses->items[i].row)) return true;
  }
  return false;
}

/* The best of the row's copies, or NULL. */
static const char *find_copy(const Losses *losses, const Loss *loss, const TextList *trash) {
  const char *wrong = NULL;
  for (size_t i = 0; i < trash->count; i++) {
    const char *row = trash->items[i];
    if (!rows_same_identity(row, loss->row)) continue;
    if (has_right_values(losses, loss, row)) return row;
    if (!may_be_kept_copy(losses, row)) wrong = row;
  }
  return wrong;
}

void losses_compare(const Losses *losses, const TextList *trash, const char *sql,
                    Difference *difference) {
  if (losses->unreadable) {
    difference_note(difference, ASPECT_SETUP, sql, "", text_format("the hook gave no value"), NULL);
  }
  for (size_t i = 0; i < losses->count; i++) {
    const Loss *loss = &losses->items[i];
    const char *trashed = find_copy(losses, loss, trash);
    if (!trashed && !loss->optional) {
      difference_note(difference, ASPECT_NOT_IN_TRASH, sql, "", text_format("lost %s", loss->row),
                      text_format("not in the trash"));
    }
    if (trashed && !has_right_values(losses, loss, trashed)) {
      difference_note(difference, ASPECT_TRASHED_VALUES, sql, "", text_format("lost %s", loss->row),
                      text_format("trashed %s", trashed));
    }
  }
  for (size_t i = 0; i < trash->count; i++) {
    const char *row = trash->items[i];
    bool is_repeat = false;
    for (size_t j = 0; j < i && !is_repeat; j++)
      is_repeat =
          rows_same_identity(trash->items[j], row) && !may_be_kept_copy(losses, trash->items[j]);
    if ((!is_repeat && was_lost(losses, row)) || may_be_kept_copy(losses, row)) continue;
    difference_note(difference, ASPECT_EXTRA_IN_TRASH, sql, "",
                    text_format(is_repeat ? "lost it once" : "did not lose it"),
                    text_format("trashed %s", row));
  }
}

void losses_clear(Losses *losses) {
  for (size_t i = 0; i < losses->count; i++)
    forget(&losses->items[i]);
  sqlite3_free(losses->items);
}
