/* Reads rows through the virtual tables, and the rest without the extension. */
#include "test/model/model/observe.h"

#include "test/model/model/spelling.h"

enum { COLUMN_TAG, COLUMN_INTACT, COLUMN_LOG_ID, COLUMN_ROWID, COLUMN_SLUG, COLUMN_KEY };

static char *select_rows(const Schema *schema, int index, const char *suffix) {
  const Table *table = &schema->tables[index];
  const char *hidden = "_deletion, _key";
  if (table->strategy == STRATEGY_NONE) hidden = table->without_rowid ? "NULL, 0" : "NULL, rowid";
  sqlite3_str *sql = sqlite3_str_new(NULL);
  sqlite3_str_appendf(sql, "SELECT tag, payload IS %z, %s, slug, %z", spell_payload("tag"), hidden,
                      spell_columns(schema, table->key, NONE));
  for (int slot = 0; slot < schema->relation_count; slot++) {
    if (schema_has_slot(schema, index, slot))
      sqlite3_str_appendf(sql, ", %z", spell_columns(schema, spell_slot_kind(schema, slot), slot));
  }
  sqlite3_str_appendf(sql, " FROM t%d%s", index, suffix);
  return text_finish(sql);
}

static SeenRow read_row(const Schema *schema, int table, sqlite3_stmt *query, RowState state) {
  KeyKind key = schema->tables[table].key;
  SeenRow row = {.state = state, .table = table, .key = spell_read(key, query, COLUMN_KEY)};
  row.slug = spell_read(KEY_INTEGER, query, COLUMN_SLUG);
  row.log_id = sqlite3_column_int(query, COLUMN_LOG_ID);
  if (key >= KEY_UNIQUE) row.rowid = sqlite3_column_int(query, COLUMN_ROWID);
  int column = COLUMN_KEY + spell_width(key);
  for (int slot = 0; slot < schema->relation_count; slot++) {
    if (!schema_has_slot(schema, table, slot)) continue;
    row.references[slot] = spell_read(spell_slot_kind(schema, slot), query, column);
    column += spell_width(spell_slot_kind(schema, slot));
  }
  return row;
}

static int read_tag(Product *product, sqlite3_stmt *query) {
  int tag = spell_read(KEY_INTEGER, query, COLUMN_TAG);
  if (tag >= 0 && tag < MAX_ROWS) return tag;
  product_fail(product, text_format("a row has a tag that was never written"));
  return 0;
}

static void read_rows(Product *product, const Schema *schema, int table, RowState state,
                      Sight *sight) {
  const char *suffix = state == ROW_LIVE ? "_live" : "_trash";
  if (schema->tables[table].strategy == STRATEGY_NONE) suffix = "";
  sqlite3_stmt *query = product_query(product, WITH_EXTENSION, select_rows(schema, table, suffix));
  while (product_next(product, query)) {
    int tag = read_tag(product, query);
    if (sight->rows[tag].state != ROW_GONE)
      product_fail(product, text_format("row %d shows twice", tag));
    if (!sqlite3_column_int(query, COLUMN_INTACT))
      product_fail(product, text_format("the payload of row %d changed", tag));
    sight->rows[tag] = read_row(schema, table, query, state);
  }
}

static sqlite3_stmt *scan_tags(Product *product, int table) {
  return product_query(product, WITHOUT_EXTENSION, text_format("SELECT tag FROM t%d", table));
}

/* The base table tells the rows that are stamped in place from those that were moved. */
static void read_deleted_rows(Product *product, const Schema *schema, int table, Sight *sight) {
  read_rows(product, schema, table, ROW_TRASHED, sight);
  sqlite3_stmt *query = scan_tags(product, table);
  while (product_next(product, query)) {
    SeenRow *row = &sight->rows[read_tag(product, query)];
    if (row->state != ROW_LIVE) row->state = ROW_STAMPED;
  }
}

static void read_log(Product *product, const Sight *before, Sight *sight) {
  sqlite3_stmt *query = product_query(
      product, WITHOUT_EXTENSION,
      text_format(
          "SELECT id, op = 'delete', op GLOB '*delete' FROM tombstone_log WHERE id > ?1 ORDER BY id"));
  sight->last_log_id = before->last_log_id;
  if (query && sqlite3_bind_int(query, 1, before->last_log_id) != SQLITE_OK)
    product_fail(product, text_format("cannot bind the log id"));
  while (product_next(product, query)) {
    sight->last_log_id = sqlite3_column_int(query, 0);
    if (sqlite3_column_int(query, 2) && !sight->first_log_id)
      sight->first_log_id = sight->last_log_id;
    if (sqlite3_column_int(query, 1) && sight->deletion_count < MAX_DELETIONS)
      sight->deletion_ids[sight->deletion_count++] = sight->last_log_id;
  }
}

static uint64_t mix(uint64_t digest, uint64_t value) {
  return random_next(&(Random){digest ^ value});
}

static uint64_t digest_row(uint64_t digest, sqlite3_stmt *query) {
  for (int column = 0; column < sqlite3_column_count(query); column++) {
    int type = sqlite3_column_type(query, column);
    digest = mix(digest, (uint64_t)type);
    if (type == SQLITE_INTEGER) {
      digest = mix(digest, (uint64_t)sqlite3_column_int64(query, column));
      continue;
    }
    const unsigned char *bytes = sqlite3_column_blob(query, column);
    for (int i = sqlite3_column_bytes(query, column); i > 0; i--)
      digest = digest * 257 + bytes[i - 1];
  }
  return digest;
}

static uint64_t digest_tables(Product *product) {
  uint64_t digest = 0;
  sqlite3_stmt *tables =
      product_query(product, WITHOUT_EXTENSION,
                    text_format("SELECT name FROM sqlite_schema WHERE type = 'table'"));
  while (product_next(product, tables)) {
    sqlite3_stmt *query =
        product_query(product, WITHOUT_EXTENSION,
                      text_format("SELECT * FROM \"%w\"", sqlite3_column_text(tables, 0)));
    while (product_next(product, query))
      digest = digest_row(digest, query);
  }
  return digest;
}

static void check_foreign_keys(Product *product) {
  sqlite3_stmt *query =
      product_query(product, WITHOUT_EXTENSION, text_format("PRAGMA foreign_key_check"));
  while (product_next(product, query))
    product_fail(product, text_format("%s breaks a foreign key", sqlite3_column_text(query, 0)));
}

void observe(Product *product, const Schema *schema, const Sight *before, Sight *sight) {
  *sight = (Sight){.digest = digest_tables(product)};
  for (int table = 0; table < schema->table_count; table++) {
    read_rows(product, schema, table, ROW_LIVE, sight);
    if (schema->tables[table].strategy != STRATEGY_NONE)
      read_deleted_rows(product, schema, table, sight);
  }
  read_log(product, before, sight);
  if (schema->foreign_keys) check_foreign_keys(product);
}

void observe_scan_order(Product *product, Operation *operation) {
  bool named[MAX_ROWS] = {false};
  for (int i = 0; i < operation->row_count; i++)
    named[operation->rows[i]] = true;
  operation->row_count = 0;
  sqlite3_stmt *query = scan_tags(product, operation->table);
  while (product_next(product, query)) {
    int tag = read_tag(product, query);
    if (named[tag]) operation->rows[operation->row_count++] = tag;
    named[tag] = false;
  }
}
