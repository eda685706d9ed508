#include "ext/rules/triggers/replace_guard.h"

#include "ext/rules/checks.h"
#include "ext/rules/triggers/displaced.h"
#include "ext/rules/unique.h"

/* Whether replacing a row can cascade to the very row that is being updated. SQLite then drops the
 * update, and no AFTER trigger fires. */
static bool cascades_to_itself(const Table *table) {
  for (int i = 0; i < table->children.count; i++) {
    const Relation *relation = table->children.items[i];
    if (relation->native == ACTION_CASCADE && relation->child->rank == table->rank) return true;
  }
  return false;
}

static bool sets_aside(const Table *table, bool updating) {
  return trashes_displaced_rows(table) && !(updating && cascades_to_itself(table));
}

/* Whether a conflict on the index can be with a row that must not be replaced. */
static bool is_guarded(const Writer *w, const Table *table, const Index *index, bool updating) {
  if (is_key(table, index)) return updating || has_stamp(table);
  return !index || !sets_aside(table, updating) || has_null_key(w, table, "o");
}

/* The rows that the write may not replace, as for rivals. */
static const char *protected_rivals(const Writer *w, const Table *table, const Index *index,
                                    Incoming new_row, bool updating) {
  Text condition = text_new(w->task);
  if (index && !is_key(table, index) && sets_aside(table, updating)) {
    text_add(&condition, "(%s)", has_null_key(w, table, "o"));
    if (updating) text_add(&condition, " AND %s", is_displaced(w, table, true));
  } else if (updating || !is_key(table, index))
    text_add(&condition, "%s", is_displaced(w, table, updating));
  /* To replace a live row with a stamped one would delete it with no cascade and no log entry. */
  if (!updating && has_stamp(table))
    text_join(&condition, " OR ", "%s OR %s", row_is_deleted(w, table, NULL),
              row_is_deleted(w, table, "new"));
  return format(w->task, updating ? "%s AND %s" : "%s AND (%s)",
                bare_rivals(w, table, new_row, index), text_of(&condition));
}

/* A conflict that the write may meet: what its note is known by, and the rows, as for rivals. */
typedef struct Note {
  const char *name, *rivals;
} Note;

typedef struct Notes {
  Note *items;
  int count;
} Notes;

static Notes possible_notes(const Writer *w, const Table *table, bool updating) {
  Uniques uniques = uniques_of(w->task, table);
  Notes notes = {0};
  for (int i = 0; i < uniques.count; i++) {
    const Index *index = uniques.items[i];
    if (!is_guarded(w, table, index, updating)) continue;
    Incoming readings[2];
    for (int j = readings_of_new(w, table, index, updating, readings) - 1; j >= 0; j--) {
      const char *print = print_of(w, table, readings[j], index);
      /* A user's trigger may update the row again, and that write must not drop this one's note. */
      if (updating && uniques.count > 1)
        print = format(w->task, "%s || '>' || %s",
                       print_of(w, table, (Incoming){.row = "old"}, index), print);
      Note note = {index ? format(w->task, "'%d:' || %s", i, print) : print,
                   protected_rivals(w, table, index, readings[j], updating)};
      PUSH(w->task, notes.items, notes.count, note);
    }
  }
  return notes;
}

/* An upsert is first an insert and then an update, so their notes are kept apart. */
static int note_table(const Table *table, bool updating) {
  return updating ? -table->id : table->id;
}

/* The condition that one of the table's notes is of this very write; or NULL if there can be no
 * note. */
static const char *is_own_note(const Writer *w, const Table *table, bool updating) {
  Notes notes = possible_notes(w, table, updating);
  Text terms = text_new(w->task);
  for (int i = 0; i < notes.count; i++) {
    text_join(&terms, " OR ", "newcomer = %s", notes.items[i].name);
  }
  if (!notes.count) return NULL;
  return notes.count > 1 ? format(w->task, "(%s)", text_of(&terms)) : text_of(&terms);
}

/* Before an UPDATE, SQLite works out new.generated from just the columns that triggers mention. */
static void write_formula_sources(Text *body, const Writer *w, const Table *table) {
  const Shape *shape = &table->shape;
  Columns generated = generated_columns(w->task, shape);
  bool *used = task_alloc(w->task, (size_t)shape->column_count, sizeof(bool));
  if (!used) return;
  for (int i = 0; i < generated.count; i++) {
    used[generated.items[i] - shape->columns] = is_in_unique(w->task, shape, generated.items[i]);
  }
  mark_sources(w->task, shape, generated, used);
  Text sources = text_new(w->task);
  for (int i = 0; i < shape->column_count; i++) {
    if (used[i]) text_join(&sources, ", ", "%s", sql_column(w->task, "new", &shape->columns[i]));
  }
  if (sources.length) text_add(body, "  SELECT %s;\n", text_of(&sources));
}

/* A write that was ignored leaves its note behind, so the next with the same values and no conflict
 * drops that. A few others stay, since this write may be a trigger's, in the middle of another. The
 * INSERT goes first: after a read of its table, SQLite would give it a temporary one for each row.
 */
static void write_notes(Text *body, const Writer *w, const Table *table, bool updating) {
  Task *task = w->task;
  const char *own = is_own_note(w, table, updating);
  if (!own) return;
  const char *deleted_row = "NULL";
  if (!updating && has_stamp(table)) deleted_row = row_print(w, in_base(table), LOCATOR, NULL);
  if (updating && cascades_to_itself(table))
    deleted_row = row_print(w, in_base(table), LOCATOR, "old");
  int t = note_table(table, updating);
  Notes possible = possible_notes(w, table, updating);
  Text notes = text_new(task);
  for (int i = 0; i < possible.count; i++) {
    text_join(&notes, "\n    UNION ALL ", "SELECT NULL, %d, %s, %s, julianday()\n    FROM %s", t,
              possible.items[i].name, deleted_row, possible.items[i].rivals);
  }
  text_add(
      body,
      "  INSERT INTO _tombstone_clashes %s;\n"
      "  DELETE FROM _tombstone_clashes WHERE t = %d AND iif(changes(), id < last_insert_rowid() - %d, %s);\n",
      text_of(&notes), t, SPARE_CONFLICTS, own);
}

static void add_replace_guard(Rules *rules, const Writer *w, const Table *table, const char *event,
                              bool updating) {
  Text body = text_new(w->task);
  write_notes(&body, w, table, updating);
  if (sets_aside(table, updating)) write_setting_aside(&body, w, table, updating);
  if (updating && body.length) write_formula_sources(&body, w, table);
  add_trigger(rules, w, updating ? "updating" : "inserting", table,
              table_event(w, format(w->task, "BEFORE %s", event), in_base(table)), NULL, &body);
}

static const char *replace_refusal(const Writer *w, const Table *table, bool updating) {
  const char *stamped = updating ? "or a live one; remove it first"
                                 : "or one with another key, or would stamp a live one; use UPDATE";
  return has_stamp(table)
             ? format(w->task,
                      "RAISE(ABORT, 'tombstone: REPLACE would destroy a deleted row of %q, %s')",
                      table->name, stamped)
             : format(
                   w->task,
                   "RAISE(ABORT, 'tombstone: REPLACE would destroy a row of %q with another key; delete it first')",
                   table->name);
}

void write_replace_refusal(Text *body, const Writer *w, const Table *table, bool updating) {
  const char *own = is_own_note(w, table, updating);
  if (own)
    text_add(
        body,
        "  SELECT %s\n    FROM _tombstone_clashes WHERE t = %d AND %s AND at >= julianday();\n",
        replace_refusal(w, table, updating), note_table(table, updating), own);
}

/* The notes that the running statement has made on the row `old`. SQLite writes an AUTOINCREMENT
 * counter only when the statement ends, so those have a higher id than sqlite_sequence knows of.
 * That is not documented; without it, the two guards below would let their statements through. */
static const char *fresh_notes(const Writer *w, const Table *table, bool updating) {
  return format(
      w->task,
      "_tombstone_clashes WHERE t = %d AND deleted_row = %s AND at = julianday()\n"
      "    AND id > (SELECT total(seq) FROM sqlite_sequence WHERE name = '_tombstone_clashes')",
      note_table(table, updating), row_print(w, in_base(table), LOCATOR, "old"));
}

static void add_dropped_update_guard(Rules *rules, const Writer *w, const Table *table) {
  Text body = text_new(w->task);
  text_add(&body, "  SELECT %s\n    FROM %s;\n", replace_refusal(w, table, true),
           fresh_notes(w, table, true));
  add_trigger(rules, w, "replacing", table, table_event(w, "BEFORE DELETE", in_base(table)), NULL,
              &body);
}

static void add_upsert_guard(Rules *rules, const Writer *w, const Table *table) {
  Text body = text_new(w->task);
  text_add(&body,
           "  SELECT RAISE(ABORT, 'tombstone: the upsert lands on a deleted row of %q; have it set"
           " %q to %q to restore it')\n    FROM %s;\n",
           table->name, table->stamp.column->name, table->stamp.live_literal,
           fresh_notes(w, table, false));
  add_trigger(rules, w, "upsert", table, table_event(w, "BEFORE UPDATE", in_base(table)),
              format(w->task, "%s AND %s", row_is_deleted(w, table, "old"),
                     row_is_deleted(w, table, "new")),
              &body);
}

void add_replace_guards(Rules *rules, const Writer *w, const Table *table) {
  bool *columns = task_alloc(w->task, (size_t)table->shape.column_count, sizeof(bool));
  if (!columns) return;
  mark_unique_columns(w->task, table, columns);
  add_replace_guard(rules, w, table, "INSERT", false);
  add_replace_guard(rules, w, table, update_event(w, table, columns), true);
  if (has_stamp(table)) add_upsert_guard(rules, w, table);
  if (table->strategy != STRATEGY_SOFT && cascades_to_itself(table))
    add_dropped_update_guard(rules, w, table);
}
