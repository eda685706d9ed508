/* Corpus mode: marks a file's tables and redirects its statements. */
#include "test/runner/corpus.h"

#include "test/runner/decoys.h"
#include "test/runner/head.h"
#include "test/support/database.h"

#define HIDE "SELECT tombstone_set('hide_deleted', 1)"

static char *failure(sqlite3 *db, const char *action, const char *table) {
  return text_format("corpus mode cannot %s %s: %s", action, table, sqlite3_errmsg(db));
}

static CorpusTable *find_table(Corpus *corpus, Span name) {
  for (size_t i = 0; i < corpus->table_count; i++) {
    const char *known = corpus->tables[i].name;
    if (sqlite3_strnicmp(known, name.start, name.length) == 0 && !known[name.length]) {
      return &corpus->tables[i];
    }
  }
  return NULL;
}

static char *adopt_table(Corpus *corpus, sqlite3 *db, Span name) {
  corpus->tables = grow_array(corpus->tables, corpus->table_count, sizeof *corpus->tables);
  CorpusTable *table = &corpus->tables[corpus->table_count++];
  *table = (CorpusTable){.name = text_format("%.*s", name.length, name.start)};

  TextList columns = {0};
  int rc = database_texts(db, &columns,
                          "SELECT group_concat(format('\"%%w\"', name)) FROM pragma_table_info(%Q)",
                          table->name);
  table->columns = text_format("%s", columns.count ? columns.items[0] : "");
  text_list_clear(&columns);
  if (rc == SQLITE_OK) {
    rc = database_run(db, "PRAGMA synchronous = OFF; SELECT tombstone_enable(%Q)", table->name);
  }
  if (rc == SQLITE_OK) {
    rc = corpus->hides ? database_run(db, HIDE)
                       : database_run(db, "CREATE TEMP VIEW %s AS SELECT %s FROM main.%s_live",
                                      table->name, table->columns, table->name);
  }
  return rc == SQLITE_OK ? NULL : failure(db, "mark", table->name);
}

static void free_table(CorpusTable *table) {
  sqlite3_free(table->name);
  sqlite3_free(table->columns);
}

static char *release_table(Corpus *corpus, sqlite3 *db, CorpusTable *table) {
  int rc = corpus->hides ? SQLITE_OK : database_run(db, "DROP VIEW temp.%s", table->name);
  if (rc == SQLITE_OK)
    rc = database_run(db, "SELECT tombstone_disable(%Q, '{\"deleted\":\"purge\"}')", table->name);
  char *error = rc == SQLITE_OK ? NULL : failure(db, "unmark", table->name);
  free_table(table);
  *table = corpus->tables[--corpus->table_count];
  return error;
}

/* Plants decoys in each table that lacks them, other than `except`. */
static char *plant_missing(Corpus *corpus, sqlite3 *db, const CorpusTable *except) {
  for (size_t i = 0; i < corpus->table_count; i++) {
    CorpusTable *table = &corpus->tables[i];
    if (table->has_decoys || table == except) continue;
    table->has_decoys = true;
    char *error = decoys_plant(db, table->name, table->columns, &corpus->decoys);
    if (error) return error;
  }
  return NULL;
}

/* Deleted rows hold on to their keys, so they must go before the file claims new ones. */
static char *purge_deleted(sqlite3 *db, CorpusTable *table) {
  if (!table->has_decoys) return NULL;
  table->has_decoys = false;
  int rc = database_run(db, "DELETE FROM main.%s_trash", table->name);
  return rc == SQLITE_OK ? NULL : failure(db, "purge", table->name);
}

/* Replaces `span`, which is part of `*sql`, by `replacement`, which it frees. */
static void splice(char **sql, Span span, char *replacement) {
  char *spliced = text_format("%.*s%z%s", (int)(span.start - *sql), *sql, replacement,
                              span.start + span.length);
  sqlite3_free(*sql);
  *sql = spliced;
}

static char *redirect_write(Corpus *corpus, sqlite3 *db, const Head *head, char **sql) {
  CorpusTable *table = find_table(corpus, head->table);
  if (!table) return NULL;
  bool claims_keys = head->verb != VERB_DELETE;
  bool reads = head->verb != VERB_INSERT || sqlite3_strlike("%SELECT%", *sql, 0) == 0;
  char *error = claims_keys ? purge_deleted(db, table) : NULL;
  if (!error && reads) error = plant_missing(corpus, db, claims_keys ? table : NULL);

  char *target = text_format("main.%s_live AS %s", table->name, table->name);
  if (head->verb == VERB_INSERT && !head->lists_columns) {
    bool copies_tombstone = corpus->hides && sqlite3_strlike("%SELECT * FROM%", *sql, 0) == 0;
    target =
        text_format("%z(%s%s)", target, table->columns, copies_tombstone ? ", deleted_at" : "");
  }
  splice(sql, head->table, target);
  return error;
}

char *corpus_before_statement(Corpus *corpus, sqlite3 *db, char **sql) {
  Head head = head_parse(*sql);
  CorpusTable *table = find_table(corpus, head.table);
  switch (head.verb) {
  case VERB_INSERT:
  case VERB_UPDATE:
  case VERB_DELETE:
    return redirect_write(corpus, db, &head, sql);
  case VERB_DROP_TABLE:
    return table ? release_table(corpus, db, table) : NULL;
  case VERB_CREATE_INDEX:
  case VERB_CREATE_TRIGGER:
    /* Naming the schema gets past the view. */
    splice(sql, head.insertion_point, text_format("main."));
    return table ? purge_deleted(db, table) : NULL;
  case VERB_CREATE_VIEW:
    /* Only a temporary view sees the views that stand in for the tables. */
    if (!corpus->hides) splice(sql, head.insertion_point, text_format("TEMP "));
    return NULL;
  case VERB_DROP_VIEW:
    if (corpus->hides) splice(sql, head.insertion_point, text_format("main."));
    return NULL;
  default:
    return NULL;
  }
}

char *corpus_after_statement(Corpus *corpus, sqlite3 *db, const char *sql) {
  Head head = head_parse(sql);
  if (corpus->hides && (head.verb == VERB_CREATE_VIEW || head.verb == VERB_DROP_VIEW))
    return database_run(db, HIDE) == SQLITE_OK ? NULL : failure(db, "hide", "a view");
  if (head.verb != VERB_CREATE_TABLE || find_table(corpus, head.table)) return NULL;
  return adopt_table(corpus, db, head.table);
}

char *corpus_before_query(Corpus *corpus, sqlite3 *db) {
  corpus->queries++;
  return plant_missing(corpus, db, NULL);
}

void corpus_clear(Corpus *corpus) {
  for (size_t i = 0; i < corpus->table_count; i++)
    free_table(&corpus->tables[i]);
  sqlite3_free(corpus->tables);
}
