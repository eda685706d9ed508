/* Runs SQL on the database under test, and remembers it. */
#include "test/model/model/product.h"

#include "test/support/database.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* In memory, and shared by the connections of this process until the last one closes. */
static const char DATABASE[] = "file:/model?vfs=memdb";

void product_open(Product *product) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    char *error = NULL;
    OpenOptions options = {.extension = side == WITH_EXTENSION ? product->extension : NULL};
    product->connections[side].db = database_open(DATABASE, &options, &error);
    if (error) product_fail(product, error);
  }
}

void product_close(Product *product) {
  for (Side side = 0; side < SIDE_COUNT; side++) {
    Connection *connection = &product->connections[side];
    for (size_t i = 0; i < connection->statement_count; i++) {
      if (sqlite3_finalize(connection->statements[i]) != SQLITE_OK)
        product_fail(product, text_format("finalize: %s", sqlite3_errmsg(connection->db)));
    }
    sqlite3_free(connection->statements);
    if (sqlite3_close(connection->db) != SQLITE_OK)
      product_fail(product, text_format("close: %s", sqlite3_errmsg(connection->db)));
  }
  text_list_clear(&product->script);
}

void product_fail(Product *product, char *message) {
  if (!product->failed) {
    unsigned long long seed = product->seed;
    printf("-- Seed %llu failed. This script repeats it in the sqlite3 shell.\n", seed);
    printf(".connection 1\n.open %s\n.connection 0\n.open %s\n.load %s\n", DATABASE, DATABASE,
           product->extension);
    for (size_t i = 0; i < product->script.count; i++)
      printf("%s\n", product->script.items[i]);
    printf("-- FAILED seed %llu: %s\n\n", seed, message);
    if (fflush(stdout) != 0) abort();
  }
  product->failed = true;
  sqlite3_free(message);
}

static int prepare(Connection *connection, const char *sql, sqlite3_stmt **statement) {
  for (size_t i = 0; i < connection->statement_count; i++) {
    *statement = connection->statements[i];
    if (text_equal(sqlite3_sql(*statement), sql)) return SQLITE_OK;
  }
  int rc = sqlite3_prepare_v2(connection->db, sql, -1, statement, NULL);
  if (rc != SQLITE_OK) return rc;
  connection->statements =
      grow_array(connection->statements, connection->statement_count, sizeof *statement);
  connection->statements[connection->statement_count++] = *statement;
  return SQLITE_OK;
}

/* Returns `sql` with a parameter for each <<value>>, or with the bare value if `values` is NULL. */
static char *extract_values(const char *sql, TextList *values) {
  sqlite3_str *text = sqlite3_str_new(NULL);
  for (const char *open = strstr(sql, "<<"); open; open = strstr(sql, "<<")) {
    int size = (int)strcspn(open + 2, ">");
    sqlite3_str_append(text, sql, (int)(open - sql));
    sqlite3_str_append(text, values ? "?" : open + 2, values ? 1 : size);
    if (values) text_list_take(values, text_format("%.*s", size, open + 2));
    sql = open + size + 4;
  }
  sqlite3_str_appendall(text, sql);
  return text_finish(text);
}

static int bind_literal(sqlite3_stmt *statement, int index, const char *literal) {
  if (text_equal(literal, "NULL")) return sqlite3_bind_null(statement, index);
  if (literal[0] != '\'') return sqlite3_bind_int64(statement, index, strtoll(literal, NULL, 10));
  return sqlite3_bind_text(statement, index, literal + 1, (int)strlen(literal) - 2, SQLITE_STATIC);
}

static Reply execute(Connection *connection, const char *sql, const TextList *values) {
  Reply reply = {0};
  sqlite3_stmt *statement = NULL;
  int rc = prepare(connection, sql, &statement);
  for (size_t i = 0; rc == SQLITE_OK && i < values->count; i++)
    rc = bind_literal(statement, (int)i + 1, values->items[i]);
  if (rc == SQLITE_OK) {
    while (sqlite3_step(statement) == SQLITE_ROW) {
      const unsigned char *value = sqlite3_column_text(statement, 0);
      if (value && !reply.value) reply.value = text_format("%s", value);
    }
    rc = sqlite3_reset(statement);
  }
  if (rc != SQLITE_OK) reply.error = text_format("%s", sqlite3_errmsg(connection->db));
  return reply;
}

Reply product_try(Product *product, Side side, char *sql) {
  Reply reply = {0};
  if (!product->failed) {
    TextList values = {0};
    char *with_parameters = extract_values(sql, &values);
    reply = execute(&product->connections[side], with_parameters, &values);
    sqlite3_free(with_parameters);
    text_list_clear(&values);

    if (side != product->script_side)
      text_list_take(&product->script, text_format(".connection %d", side));
    product->script_side = side;
    text_list_take(&product->script,
                   text_format("%z;%s%s", extract_values(sql, NULL), reply.error ? " -- " : "",
                               reply.error ? reply.error : ""));
  }
  sqlite3_free(sql);
  return reply;
}

void product_run(Product *product, Side side, char *sql) {
  Reply reply = product_try(product, side, sql);
  sqlite3_free(reply.value);
  if (reply.error) product_fail(product, reply.error);
}

sqlite3_stmt *product_query(Product *product, Side side, char *sql) {
  sqlite3 *writer = product->connections[WITH_EXTENSION].db;
  if (writer && !sqlite3_get_autocommit(writer)) side = WITH_EXTENSION;
  Connection *connection = &product->connections[side];
  sqlite3_stmt *query = NULL;
  if (!product->failed && prepare(connection, sql, &query) != SQLITE_OK)
    product_fail(product, text_format("%s: %s", sql, sqlite3_errmsg(connection->db)));
  sqlite3_free(sql);
  return query;
}

bool product_next(Product *product, sqlite3_stmt *query) {
  if (!query) return false;
  if (sqlite3_step(query) == SQLITE_ROW) return true;
  if (sqlite3_reset(query) != SQLITE_OK) {
    const char *message = sqlite3_errmsg(sqlite3_db_handle(query));
    product_fail(product, text_format("%s: %s", sqlite3_sql(query), message));
  }
  return false;
}
