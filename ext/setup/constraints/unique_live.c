#include "ext/setup/constraints/unique_live.h"

#include "ext/setup/constraints/definition.h"
#include "ext/setup/constraints/live_condition.h"
#include "ext/setup/constraints/unique_constraints.h"
#include "ext/setup/rebuild.h"

/* In an index, this comes just before the condition that we added. */
#define INDEX_MARK "/*tombstone*/"

static bool has_mark(const Index *index) {
  return index->sql && find_comment(index->sql, INDEX_MARK);
}

static bool is_narrowed(const Index *index) {
  return stands_for_constraint(index) || has_mark(index);
}

bool has_live_uniques(const Table *table) {
  for (int i = 0; i < table->shape.index_count; i++) {
    if (is_narrowed(&table->shape.indexes[i])) return true;
  }
  return false;
}

bool covers_deleted(Task *task, const Table *table, const Index *index) {
  return !is_narrowed(index) && !(index->where && excludes_deleted(task, table, index->where));
}

/* Where the statement ends, less any comment. */
static const char *end_of_tokens(Token token) {
  const char *end = token.start;
  for (; token_kind(token) != TOKEN_END; token = token_next(token)) {
    end = token_end(token);
  }
  return end;
}

/* Keeps the definition as far as `kept`, and goes on with `rest`. */
static void replace_index(Task *task, const Table *table, const Index *index, const char *kept,
                          const char *rest) {
  if (failed(task)) return;
  drop_object(task, "INDEX", index->name);
  create_in_main(task, format(task, "%s%s", text_between(task, index->sql, kept), rest));
  blame_rebuild(task, table);
}

static void narrow_index(const Writer *w, const Table *table, const Index *index) {
  Task *task = w->task;
  const char *live = format(task, "%s %s", INDEX_MARK, row_is_live(w, table, NULL));
  Token close = closing_bracket(definition_list(index->sql));
  if (!token_is(token_next(close), "WHERE")) {
    replace_index(task, table, index, token_end(close), format(task, " WHERE %s", live));
    return;
  }
  Token first = token_next(token_next(close));
  const char *own = text_between(task, first.start, end_of_tokens(first));
  replace_index(task, table, index, first.start, format(task, "(%s) AND %s", own, live));
}

static void widen_index(Task *task, const Table *table, const Index *index) {
  Token close = closing_bracket(definition_list(index->sql));
  Token first = token_next(token_next(close));
  if (first.start < find_comment(index->sql, INDEX_MARK)) {
    replace_index(task, table, index, first.start,
                  text_between(task, token_end(first), closing_bracket(first).start));
  } else {
    replace_index(task, table, index, token_end(close), "");
  }
}

/* Widening first would fail where deleted rows repeat a value. */
static void renew_condition(const Writer *w, const Table *table, const Index *index) {
  Task *task = w->task;
  const char *live = row_is_live(w, table, NULL);
  if (has_mark(index)) {
    replace_index(task, table, index, find_comment(index->sql, INDEX_MARK),
                  format(task, "%s %s", INDEX_MARK, live));
  } else {
    replace_index(task, table, index, token_end(closing_bracket(definition_list(index->sql))),
                  format(task, " WHERE %s", live));
  }
}

static bool widen(Setup *setup, const Table *table) {
  Task *task = setup->task;
  if (!has_live_uniques(table)) return false;
  for (int i = 0; i < table->shape.index_count; i++) {
    if (has_mark(&table->shape.indexes[i])) widen_index(task, table, &table->shape.indexes[i]);
  }
  constraints_widen(setup, table);
  if (task->rc != SQLITE_CONSTRAINT_UNIQUE) return true;
  const char *message = task_recover(task);
  task_fail(task, SQLITE_CONSTRAINT_UNIQUE,
            "deleted rows of %s repeat a unique value (%s); change or purge them first",
            table->name, message);
  return true;
}

static bool narrow(Setup *setup, const Table *table, bool adopted) {
  Task *task = setup->task;
  Writer w = stored_writer(task, setup->catalog);
  bool changed = false;
  for (int i = 0; i < table->shape.index_count; i++) {
    const Index *index = &table->shape.indexes[i];
    Index whole = *index;
    whole.where = NULL;
    if (is_narrowed(index) && is_referred_to(table, &whole)) {
      setup_warn(
          setup,
          format(
              task,
              "a foreign key needs %s to cover deleted rows too; set \"unique\" of %s to \"all\", and then to \"live\" again",
              index->name, table->name));
    }
    if (adopted && is_narrowed(index)) {
      renew_condition(&w, table, index);
      changed = true;
    }
    if (!index->unique || !index->sql || is_referred_to(table, index)) continue;
    if (!covers_deleted(task, table, index)) continue;
    narrow_index(&w, table, index);
    changed = true;
  }
  return constraints_narrow(setup, table) || changed;
}

bool unique_live_apply(Setup *setup, Names adopted) {
  bool changed = false;
  for (int i = 0; i < setup->catalog->present_count && !failed(setup->task); i++) {
    const Table *table = setup->catalog->tables.items[i];
    if (!table->marked && !table->record.options) continue;
    changed |= table->unique_live && has_stamp(table)
                   ? narrow(setup, table, names_find(adopted, table->name) >= 0)
                   : widen(setup, table);
  }
  return changed;
}
