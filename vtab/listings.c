/* The tables for looking in: tombstone_tables, tombstone_relations and tombstone_doctor. Each scan
 * works out all its rows at the start. */
#include "ext/base/module.h"
#include "ext/base/query.h"
#include "ext/catalog/actions.h"
#include "ext/catalog/load.h"
#include "ext/catalog/options.h"
#include "ext/catalog/relations.h"
#include "ext/doctor/doctor.h"
#include "ext/rules/deleted.h"
#include "vtab/vtab.h"

typedef struct Rows {
  Task task;
  Values *items;
  int count;
} Rows;

typedef struct Listing {
  const char *name, *columns;
  unsigned costly; /* a bit for each column that is worked out only if it is used */
  void (*fill)(Rows *rows, Connection *connection, bool costly);
} Listing;

typedef struct ListingTable {
  sqlite3_vtab base;
  Connection *connection;
  const Listing *listing;
} ListingTable;

typedef struct ListingCursor {
  CountingCursor counting;
  Rows rows;
} ListingCursor;

static void add_row(Rows *rows, Values row) {
  Value *values = task_alloc(&rows->task, (size_t)row.count, sizeof(Value));
  for (int i = 0; i < row.count && values; i++) {
    values[i] = value_copy(&rows->task, row.items[i]);
  }
  row.items = values;
  PUSH(&rows->task, rows->items, rows->count, row);
}

static Value count_value(Task *task, const char *count, const char *more) {
  return query_value(task, format(task, "SELECT %s + %s", count, more), NO_VALUES);
}

static void fill_tables(Rows *rows, Connection *connection, bool counts) {
  const Catalog *catalog = connection_refresh(&rows->task, connection);
  Writer w = direct_writer(&rows->task, catalog);
  for (int i = 0; catalog && i < catalog->tables.count; i++) {
    const Table *table = catalog->tables.items[i];
    if (!table->marked) continue;
    Value live = {0};
    Value deleted = {0};
    if (counts && !table->drift) {
      live = count_value(w.task, count_of_live(&w, table), "0");
      deleted = count_value(w.task, count_of_deleted(&w, in_base(table)),
                            table->record.trash ? count_of_deleted(&w, in_trash(table)) : "0");
    }
    bool stamped = has_stamp(table);
    add_row(rows, VALUES(text_value(table->name), text_value(strategy_names[table->strategy]),
                         text_value(stamped ? table->stamp.column->name : NULL),
                         text_value(stamped ? format_names[table->stamp.format] : NULL),
                         table->stamp.live, text_value(table->reason ? table->reason->name : NULL),
                         text_value(table->record.trash), int_value(table->cascade),
                         text_value(unique_names[table->unique_live]),
                         int_value(table->guard_parents), int_value(table->strict),
                         text_value(table->retention), int_value(table->indexes), live, deleted,
                         table->stamp.lists_deleted ? table->stamp.mark : (Value){0},
                         int_value(table->reuse_keys),
                         int_value(table->guard_drop || table->strategy == STRATEGY_SOFT)));
  }
}

static void fill_relations(Rows *rows, Connection *connection, bool costly) {
  (void)costly;
  Task *task = &rows->task;
  const Catalog *known = connection_refresh(task, connection);
  /* Foreign keys are relations even before any table is marked. */
  Catalog *loaded = known && !known->installed ? catalog_load(task, true) : NULL;
  const Catalog *catalog = loaded ? loaded : known;
  for (int i = 0; catalog && i < catalog->relations.count; i++) {
    const Relation *relation = catalog->relations.items[i];
    add_row(rows, VALUES(text_value(relation->name), text_value(relation->child->name),
                         text_value(json_of_names(task, relation_columns(task, relation))),
                         text_value(relation->parent->name),
                         text_value(json_of_names(task, relation_parent_columns(task, relation))),
                         text_value(action_names[relation->action]),
                         text_value(relation->given_action < 0 ? "foreign_key" : "declared")));
  }
  catalog_release(loaded);
}

static void fill_doctor(Rows *rows, Connection *connection, bool costly) {
  (void)costly;
  Findings findings = doctor_examine(&rows->task, connection);
  for (int i = 0; i < findings.count; i++) {
    const Finding *f = &findings.items[i];
    add_row(rows, VALUES(text_value(f->severity), text_value(f->code), text_value(f->table),
                         text_value(f->message), text_value(f->fix)));
  }
}

/* The stored view hides this one as soon as it exists. */
static void fill_empty_log(Rows *rows, Connection *connection, bool costly) {
  (void)costly;
  connection_refresh(&rows->task, connection);
}

/* The same for a file of format 1, until its first write. */
static void fill_actions(Rows *rows, Connection *connection, bool costly) {
  (void)costly;
  const Catalog *catalog = connection_refresh(&rows->task, connection);
  if (!catalog || !catalog->installed) return;
  for (Query q = query_open(&rows->task, ACTIONS_QUERY("main."), NO_VALUES); query_next(&q);) {
    Value row[7];
    for (int i = 0; i < COUNT_OF(row); i++) {
      row[i] = column_borrow(&q, i);
    }
    add_row(rows, (Values){row, COUNT_OF(row)});
  }
}

static const Listing listings[] = {
    {"tombstone_tables",
     "name TEXT COLLATE NOCASE, strategy TEXT, \"column\" TEXT, format TEXT, live, reason_column TEXT,"
     " trash_table TEXT, \"cascade\" INTEGER, \"unique\" TEXT, guard_parents INTEGER, strict INTEGER,"
     " retention TEXT, indexes INTEGER, live_rows INTEGER, deleted_rows INTEGER,"
     " deleted HIDDEN, reuse_keys INTEGER HIDDEN, guard_drop INTEGER HIDDEN",
     3U << 13, fill_tables},
    {"tombstone_relations",
     "name TEXT COLLATE NOCASE, child TEXT COLLATE NOCASE, columns TEXT, parent TEXT COLLATE NOCASE,"
     " parent_columns TEXT, on_delete TEXT, source TEXT",
     0, fill_relations},
    {"tombstone_doctor",
     "severity TEXT, code TEXT, table_name TEXT COLLATE NOCASE, message TEXT, fix TEXT", 0,
     fill_doctor},
    {"tombstone_actions", "id INTEGER, at, actor, reason, deletions, row_count, held", 0,
     fill_actions},
    {"tombstone_log", "id, op, table_name, strategy, at, actor, reason, row_count, undone_by", 0,
     fill_empty_log},
};

static int listing_connect(sqlite3 *handle, void *connection, int argc, const char *const *argv,
                           sqlite3_vtab **result, char **error) {
  (void)argc, (void)error;
  const Listing *listing = listings;
  while (listing < listings + COUNT_OF(listings) - 1 && !same_name(listing->name, argv[0])) {
    listing++;
  }
  Task task = {0};
  const char *declaration = format(&task, "CREATE TABLE x(%s)", listing->columns);
  int rc = failed(&task) ? task.rc
                         : module_declare(handle, declaration, SQLITE_VTAB_INNOCUOUS,
                                          sizeof(ListingTable), result);
  task_end(&task);
  if (rc == SQLITE_OK)
    *(ListingTable *)*result = (ListingTable){.connection = connection, .listing = listing};
  return rc;
}

static int listing_plan(sqlite3_vtab *table, sqlite3_index_info *info) {
  info->idxNum = (info->colUsed & ((ListingTable *)table)->listing->costly) != 0;
  return module_plan_scan(table, info);
}

static int listing_open(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor) {
  (void)table;
  return module_new_cursor(sizeof(ListingCursor), cursor);
}

static int listing_close(sqlite3_vtab_cursor *cursor) {
  task_end(&((ListingCursor *)cursor)->rows.task);
  return module_close(cursor);
}

static int listing_filter(sqlite3_vtab_cursor *base, int costly, const char *plan, int argc,
                          sqlite3_value **argv) {
  (void)plan, (void)argc, (void)argv;
  ListingCursor *cursor = (ListingCursor *)base;
  const ListingTable *table = (ListingTable *)base->pVtab;
  cursor->counting.row = 0;
  if (cursor->rows.task.db) return SQLITE_OK;
  cursor->rows.task.db = &table->connection->db;
  table->listing->fill(&cursor->rows, table->connection, costly);
  if (failed(&cursor->rows.task)) return module_result(base->pVtab, &cursor->rows.task);
  cursor->counting.count = cursor->rows.count;
  return SQLITE_OK;
}

static int listing_column(sqlite3_vtab_cursor *base, sqlite3_context *context, int column) {
  const ListingCursor *cursor = (ListingCursor *)base;
  value_result(context, cursor->rows.items[cursor->counting.row].items[column]);
  return SQLITE_OK;
}

int register_listings(Connection *connection) {
  static const sqlite3_module module = {.xConnect = listing_connect,
                                        .xBestIndex = listing_plan,
                                        .xDisconnect = module_disconnect,
                                        .xOpen = listing_open,
                                        .xClose = listing_close,
                                        .xFilter = listing_filter,
                                        .xNext = module_next,
                                        .xEof = module_eof,
                                        .xColumn = listing_column,
                                        .xRowid = module_rowid};
  int rc = SQLITE_OK;
  for (int i = 0; i < COUNT_OF(listings) && rc == SQLITE_OK; i++) {
    rc = sqlite3_create_module_v2(connection->db.handle, listings[i].name, &module,
                                  connection_retain(connection), connection_release);
  }
  return rc;
}
