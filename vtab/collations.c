/* SQLite does not say who supplied a collation, so it is tried on samples. */
#include "vtab/collations.h"

#include "ext/base/query.h"

static const char built_in_names[][8] = {"BINARY", "NOCASE", "RTRIM"};

typedef const char Pair[2][10];

/* These are in the same order in UTF-8 and in both kinds of UTF-16. */
static Pair ascending[] = {{"", "\t"},  {"", "0"},   {" 9", ":"}, {"-9", ":"}, {"9e9", ":"},
                           {"10", "9"}, {"99", ":"}, {":", "é"},  {":", "я"},  {":", "文"}};

static Pair unequal[] = {
    /* case */
    {"É", "é"},
    {"Ä", "ä"},
    {"Ñ", "ñ"},
    {"Ø", "ø"},
    {"Ł", "ł"},
    {"Č", "č"},
    {"Ş", "ş"},
    {"Σ", "σ"},
    {"ς", "σ"},
    {"Ж", "ж"},
    {"Ё", "ё"},
    {"Ա", "ա"},
    {"Ạ", "ạ"},
    {"I", "ı"},
    {"i", "İ"},
    {"k", "\xe2\x84\xaa"},
    {"ss", "ß"},
    /* accents, and other spellings of a letter */
    {"e", "é"},
    {"a", "ä"},
    {"ae", "ä"},
    {"е", "ё"},
    {"é", "e\xcc\x81"},
    {"fi", "ﬁ"},
    {"a", "ａ"},
    {"あ", "ア"},
    {"1", "\xd9\xa1"},
    /* spaces, punctuation and numbers */
    {"a", " a"},
    {"a", "a\t"},
    {"a", "a\n"},
    {"a", "a\xc2\xa0"},
    {"a", "a\xe3\x80\x80"},
    {"a", "a\xe2\x80\x8b"},
    {"a b", "a  b"},
    {"ab", "a b"},
    {"ab", "a-b"},
    {"ab", "a_b"},
    {"a", "a."},
    {"a1", "a01"}};

unsigned collation_bit(const char *name) {
  for (int i = 0; i < COUNT_OF(built_in_names); i++) {
    if (same_name(name, built_in_names[i])) return 1U << i;
  }
  return 0;
}

static void add_pair(Task *task, List *list, const char *first, const char *second) {
  packed_add(task, &list->values, text_value(first));
  packed_add(task, &list->values, text_value(second));
}

/* Each character sorts before the next. Where NOCASE puts the capitals, it differs from BINARY. */
static void add_ascii(Task *task, List *list) {
  for (int c = 1; c < 0x7f; c++) {
    bool next_is_capital = c >= '@' && c < 'Z';
    const char first[] = {(char)c, 'x', '\0'};
    const char second[] = {(char)(c + 1), 'x', '\0'};
    if (c != 'Z') add_pair(task, list, next_is_capital ? ":" : first, second);
  }
}

static bool all_compare(Task *task, const char *name, const char *op, Pair *pairs, int count,
                        List *list) {
  for (int i = 0; i < count; i++) {
    add_pair(task, list, pairs[i][0], pairs[i][1]);
  }
  const char *sql = format(
      task, "SELECT 1 FROM main._tombstone_list(?1) WHERE NOT (v1 %s v2 COLLATE %s)", op, name);
  bool all = !query_int(task, sql, VALUES(list_value(list)));
  packed_free(&list->values);
  return all;
}

static bool behaves_as_built_in(Task *task, const char *name) {
  List ordered = {.width = 2};
  List distinct = {.width = 2};
  add_ascii(task, &ordered);
  return all_compare(task, name, "<", ascending, COUNT_OF(ascending), &ordered) &&
         all_compare(task, name, "<>", unequal, COUNT_OF(unequal), &distinct);
}

bool collation_is_built_in(Task *task, unsigned bit) {
  Db *db = task->db;
  if (!bit) return false;
  if (!(db->collations_tried & bit)) {
    bool built_in = behaves_as_built_in(task, built_in_names[bit >> 1]);
    if (failed(task)) return false;
    db->collations_tried |= bit;
    db->collations_built_in = (db->collations_built_in & ~bit) | (built_in ? bit : 0);
  }
  return (db->collations_built_in & bit) != 0;
}
