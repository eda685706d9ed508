#include "ext/setup/migration/link_prints.h"

#include "ext/base/query.h"
#include "ext/rules/links.h"
#include "ext/rules/unlink.h"

/* The REAL values that a table holds, as a hash set of their bits. 0 marks a free slot. */
typedef struct Reals {
  Int64 *slots;
  size_t size;
} Reals;

static Int64 *slot_of(Reals reals, Int64 bits) {
  size_t at = hash_bytes(&bits, sizeof bits) % reals.size;
  while (reals.slots[at] && reals.slots[at] != bits) {
    at = (at + 1) % reals.size;
  }
  return &reals.slots[at];
}

static Reals read_reals(const Writer *w, const Relation *relation) {
  Task *task = w->task;
  Int64 *all = NULL;
  int count = 0;
  const Shape *shape = &relation->child->shape;
  const char *sql = format(task, "SELECT * FROM %s c WHERE %s",
                           place_name(w, in_base(relation->child)), is_unlinked(w, relation, "c"));
  for (Query q = query_open(task, sql, NO_VALUES); query_next(&q);) {
    for (int i = 0; i < shape->column_count; i++) {
      Value value = column_borrow(&q, i);
      if (value.type == SQLITE_FLOAT) PUSH(task, all, count, value.integer);
    }
  }
  Reals reals = {.size = (size_t)count * 2 + 1};
  reals.slots = task_alloc(task, reals.size, sizeof(Int64));
  for (int i = 0; i < count && reals.slots; i++) {
    *slot_of(reals, all[i]) = all[i];
  }
  return reals;
}

/* One release of SQLite may read another's digits as the next number up or down. */
static Value nearest_held(Reals reals, Value real) {
  static const int steps[] = {0, 1, -1};
  for (int i = 0; i < COUNT_OF(steps) && real.real != 0; i++) {
    if (!*slot_of(reals, real.integer + steps[i])) continue;
    real.integer += steps[i];
    break;
  }
  return real;
}

/* The comma after a value, or the end of the print. A doubled quote closes and opens again. */
static const char *end_of_value(const char *at) {
  for (bool quoted = false; *at && (quoted || *at != ','); at++) {
    quoted ^= *at == '\'';
  }
  return at;
}

/* The digits of a value that quote() gave for a REAL; otherwise NULL. */
static const char *real_digits(const char *value) {
  if (same_text(value, "Inf")) return "9e999";
  if (same_text(value, "-Inf")) return "-9e999";
  return (is_digit(*value) || *value == '-') && text_contains(value, ".") ? value : NULL;
}

/* NULL if it has no REAL in the old spelling. `reals` is read when it is first needed. */
static const char *upgraded(const Writer *w, Task *task, const Relation *relation, Reals *reals,
                            const char *print) {
  Text text = text_new(task);
  bool changed = false;
  for (const char *at = print; *at && !failed(task);) {
    const char *end = end_of_value(at);
    const char *value = copy_bytes(task, at, (size_t)(end - at));
    const char *digits = real_digits(value);
    if (digits && !reals->slots) *reals = read_reals(w, relation);
    if (digits && reals->slots) {
      Value real = query_value(task, "SELECT CAST(?1 AS REAL)", VALUES(text_value(digits)));
      value = query_text(task, format(task, "SELECT %s", real_print(task, "?1")),
                         VALUES(nearest_held(*reals, real)));
      changed = true;
    }
    text_join(&text, ",", "%s", value);
    at = *end ? end + 1 : end;
  }
  return changed ? text_of(&text) : NULL;
}

/* A child that is in the trash gets a new print when it returns. */
static void upgrade_relation(const Writer *w, const Relation *relation) {
  Task *task = w->task;
  const char *links = links_name(w, relation);
  const char *next = format(task,
                            "SELECT k1, print FROM %s WHERE entry = 0 AND k1 > ?1"
                            " AND instr(print, '.') + instr(print, 'Inf') ORDER BY k1 LIMIT 1",
                            links);
  const char *update = format(task, "UPDATE %s SET print = ?2 WHERE entry = 0 AND k1 = ?1", links);
  Reals reals = {0};
  Value rowid = {.type = SQLITE_FLOAT, .real = -1e19};
  for (bool more = true; more && !failed(task);) {
    Task row = {.db = task->db};
    const char *print = NULL;
    for (Query q = query_open(&row, next, VALUES(rowid)); query_next(&q);) {
      rowid = column_borrow(&q, 0);
      if (rowid.type == SQLITE_INTEGER) print = column_text(&q, 1);
    }
    const char *renewed = print ? upgraded(w, &row, relation, &reals, print) : NULL;
    if (renewed && !failed(task)) query_change(&row, update, VALUES(rowid, text_value(renewed)));
    more = print != NULL;
    task_merge(task, &row);
  }
}

void upgrade_link_prints(Task *task, const Catalog *catalog) {
  Writer w = direct_writer(task, catalog);
  for (int i = 0; i < catalog->relations.count && !failed(task); i++) {
    const Relation *relation = catalog->relations.items[i];
    if (keeps_links(relation) && !relation->fresh && is_keyless(relation->child))
      upgrade_relation(&w, relation);
  }
}
