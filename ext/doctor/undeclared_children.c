/* undeclared_child: columns that, by their names, refer to a marked table without a relation.
 *
 * The names that would refer to each table go into a hash table, so the work grows with the number
 * of columns, and not with that times the number of tables. */
#include "ext/base/db.h"
#include "ext/doctor/families.h"
#include "ext/doctor/words.h"

/* Too many tables have a column of such a name for it to point to the one whose key it is. */
#define COMMON_KEYS                                                                                \
  "uid uuid guid oid rowid key code name title label slug type kind value number num seq idx "     \
  "index version date day year time timestamp email username url path hash token text word tag "   \
  "status "

/* Why a name would refer to a table, the best reason first. */
typedef enum Clue {
  CLUE_NAME,        /* post_id for posts */
  CLUE_END_OF_NAME, /* post_id for blog_post */
  CLUE_KEY          /* isbn for books(isbn) */
} Clue;

typedef struct Alias {
  const char *letters;
  const Table *table;
  Clue clue;
  const struct Alias *next;
} Alias;

typedef struct Aliases {
  const Alias **buckets;
  size_t count;
} Aliases;

static const Alias **bucket_of(Aliases aliases, const char *letters) {
  return &aliases.buckets[hash_bytes(letters, strlen(letters)) % aliases.count];
}

static void add_alias(Task *task, Aliases aliases, Alias wanted) {
  Alias *alias = task_alloc(task, 1, sizeof *alias);
  if (!alias) return;
  const Alias **bucket = bucket_of(aliases, wanted.letters);
  *alias = wanted;
  alias->next = *bucket;
  *bucket = alias;
}

static const Column *sole_key(const Table *table) {
  return table->shape.key_count == 1 ? table->shape.key[0].column : NULL;
}

static bool is_in_relation(const Table *table, const Column *column) {
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    for (int j = 0; j < relation->link_count; j++) {
      if (relation->links[j].child == column) return true;
    }
  }
  return false;
}

/* Adds the table's name, as it is and in each singular that it may have, followed by `suffix`. */
static void add_names(Task *task, Aliases aliases, const Table *table, const char *suffix) {
  static const struct {
    char plural[10], singular[8];
  } endings[] = {{"", ""},
                 {"s", ""},
                 {"es", ""},
                 {"ies", "y"},
                 {"ves", "f"},
                 {"people", "person"},
                 {"children", "child"}};
  Words words = words_of(task, table->name);
  size_t length = strlen(words.letters);
  for (int i = 0; i < COUNT_OF(endings); i++) {
    if (length < strlen(endings[i].plural)) continue;
    size_t stem = length - strlen(endings[i].plural);
    if (!same_text(words.letters + stem, endings[i].plural)) continue;
    const char *name =
        format(task, "%.*s%s%s", (int)stem, words.letters, endings[i].singular, suffix);
    for (int j = 0; j < words.count && !failed(task); j++) {
      if (words.starts[j] > stem || (words.starts[j] == stem && !*endings[i].singular)) break;
      add_alias(task, aliases,
                (Alias){name + words.starts[j], table, j ? CLUE_END_OF_NAME : CLUE_NAME, NULL});
    }
  }
}

/* Unmarked tables are in it too: a column that names one of them is not another's child. */
static Aliases collect_aliases(Task *task, const Survey *survey) {
  Aliases aliases = {.count = (size_t)survey->catalog->present_count * 8 + 1};
  aliases.buckets = (const Alias **)task_alloc(task, aliases.count, sizeof(void *));
  for (int i = 0; i < survey->catalog->present_count && !failed(task); i++) {
    const Table *table = survey->catalog->tables.items[i];
    const Column *key = sole_key(table);
    if (!key) continue;
    add_names(task, aliases, table, "id");
    const char *letters = words_of(task, key->name).letters;
    if (!same_text(letters, "id")) add_names(task, aliases, table, letters);
    if (strlen(letters) > 2 && !word_in(letters, COMMON_KEYS) && !is_in_relation(table, key)) {
      add_alias(task, aliases, (Alias){letters, table, CLUE_KEY, NULL});
    }
  }
  return aliases;
}

static int shared_prefix(const char *a, const char *b) {
  int length = 0;
  while (a[length] && a[length] == b[length]) {
    length++;
  }
  return length;
}

/* The table that `letters` most likely means in this column. Of blog_post and forum_post,
 * blog_comment means the one that starts as it does. Sets `*known` if any table answers to the
 * name; the result is still NULL if two do so equally. */
static const Table *best_parent(Aliases aliases, const char *letters, const Table *child,
                                const Column *column, bool *known) {
  const Alias *best = NULL;
  bool tied = false;
  for (const Alias *alias = *bucket_of(aliases, letters); alias; alias = alias->next) {
    if (!same_text(alias->letters, letters)) continue;
    *known = true;
    /* A key that is named after its own table refers to nothing. */
    if (alias->table == child && column == sole_key(child) && alias->clue != CLUE_KEY) return NULL;
    int lead = best ? (int)best->clue - (int)alias->clue : 1;
    if (!lead) {
      lead = shared_prefix(alias->table->name, child->name) -
             shared_prefix(best->table->name, child->name);
    }
    if (lead > 0) best = alias;
    if (lead >= 0) tied = !lead && (tied || alias->table != best->table);
  }
  return best && !tied ? best->table : NULL;
}

static const Table *likely_parent(Task *task, Aliases aliases, const Table *child,
                                  const Column *column) {
  Words words = words_of(task, column->name);
  bool known = false;
  for (int i = 0; i < words.count && !known; i++) {
    const Table *parent =
        best_parent(aliases, words.letters + words.starts[i], child, column, &known);
    if (!parent) continue;
    /* users.user_id beside users.id, and a TEXT stripe_user_id, are some other system's keys. */
    if (parent == child && (!i || column == sole_key(child))) return NULL;
    if (i && column->affinity == AFFINITY_TEXT && parent->shape.integer_key) return NULL;
    return parent;
  }
  return NULL;
}

static void report_child(Findings *findings, Task *task, const Table *child, const Column *column,
                         const Table *parent) {
  report(
      findings, task,
      (Finding){"warning", "undeclared_child", child->name,
                format(task,
                       "%s.%s seems to refer to %s, but is in no relation, so deletes and "
                       "restores take no notice of it; declare it with tombstone_relate",
                       child->name, column->name, parent->name),
                format(task, "SELECT tombstone_relate(%Q, %Q, %Q, '{\"on_delete\": \"nothing\"}');",
                       child->name, column->name, parent->name)});
}

void doctor_undeclared_children(Findings *findings, Task *task, const Survey *survey) {
  Aliases aliases = collect_aliases(task, survey);
  for (int i = 0; i < survey->catalog->present_count; i++) {
    const Table *child = survey->catalog->tables.items[i];
    for (int j = 0; j < child->shape.column_count && !failed(task) && !survey->exempt[i]; j++) {
      const Column *column = &child->shape.columns[j];
      const Table *parent = likely_parent(task, aliases, child, column);
      if (!parent || !parent->marked || is_in_relation(child, column)) continue;
      if (!survey->examined[i] && !survey->examined[parent->position]) continue;
      survey->has_undeclared_child[parent->position] = true;
      report_child(findings, task, child, column, parent);
    }
  }
}
