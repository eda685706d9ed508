#include "ext/verbs/keys.h"

#include "ext/base/query.h"
#include "ext/rules/deleted.h"

static int hex_digit(char c) {
  if (is_digit(c)) return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

/* Reads {"hex": "..."}. Returns NULL for anything else. */
static Value blob_part(Task *task, const char *json) {
  Json members = json_read(task, json, JSON_OBJECT, "a key");
  Value hex = option_value(members, "hex");
  if (members.count != 1 || members.items[0].type != JSON_TEXT || !hex.type || hex.length % 2) {
    return (Value){0};
  }
  char *bytes = task_alloc(task, (size_t)hex.length / 2 + 1, 1);
  for (int i = 0; i < hex.length && bytes; i += 2) {
    int high = hex_digit(hex.bytes[i]);
    int low = hex_digit(hex.bytes[i + 1]);
    if (high < 0 || low < 0) return (Value){0};
    bytes[i / 2] = (char)(high * 16 + low);
  }
  return bytes ? (Value){.type = SQLITE_BLOB, .length = hex.length / 2, .bytes = bytes}
               : (Value){0};
}

Values key_parts(Task *task, const Table *table, Value key) {
  int width = name_width(in_base(table), IDENTITY);
  Value *parts = task_alloc(task, (size_t)width, sizeof(Value));
  if (!parts) return NO_VALUES;
  parts[0] = key;
  if (width == 1) return (Values){parts, 1};
  bool is_array = key.type == SQLITE_TEXT && json_is(task, key.bytes, JSON_ARRAY);
  Json array = is_array ? json_read(task, key.bytes, JSON_ARRAY, "a key") : (Json){0};
  bool valid = array.count == width;
  for (int i = 0; i < width && valid; i++) {
    const JsonItem *item = &array.items[i];
    parts[i] = item->type == JSON_OBJECT ? blob_part(task, item->value.bytes) : item->value;
    valid = item->type != JSON_ARRAY && (parts[i].type || item->type == JSON_NULL);
  }
  if (!valid) {
    task_fail(task, SQLITE_ERROR,
              "%s is a malformed key: give a JSON array of values for %s, with a blob as "
              "{\"hex\": \"...\"}; the hidden column _key has it",
              key_label(task, table, key), json_of_names(task, table_key_names(task, table)));
  }
  return failed(task) ? NO_VALUES : (Values){parts, width};
}

const char *key_label(Task *task, const Table *table, Value key) {
  bool composite = name_width(in_base(table), IDENTITY) > 1 && key.type == SQLITE_TEXT;
  return format(task, "%s %s", table->name,
                composite ? key.bytes : sql_literal(task, key, AFFINITY_BLOB));
}

Value call_key(const Call *call) {
  size_t offset = 0;
  return packed_next(call->rows, &offset);
}

const char *in_given_deletion(const Operation *operation, Place place) {
  const Writer *w = &operation->w;
  Json options = operation->call->options;
  if (!option_given(options, "deletion")) return "1";
  return format(w->task, "%lld IN (%s, %s)", option_int(options, "deletion", 0),
                deleted_record(w, place, "deletion", false), deleted_entry(w, place, false));
}

static const char *count_with_key(const Writer *w, Place place, const char *condition) {
  return format(w->task, "(SELECT count(*) FROM %s c WHERE %s AND %s)", place_name(w, place),
                has_bound_key(w, place, FIRST_KEY_PARAMETER), condition);
}

static const char *rivals_for_key(const Writer *w, const Table *table, Rivals rivals) {
  Place base = in_base(table);
  Place trash = in_trash(table);
  if (rivals == RIVALS_ANY)
    return format(w->task, "%s + %s > 1", count_with_key(w, trash, "1"),
                  count_with_key(w, base, "1"));
  const char *in_trash =
      count_with_key(w, trash, format(w->task, "NOT %s", in_work(w, trash, "c", NULL)));
  if (rivals == RIVALS_IN_TRASH) return in_trash;
  if (rivals == RIVALS_LIVE)
    return format(w->task, "%s AND %s", in_trash,
                  count_with_key(w, base, row_is_live(w, table, "c")));
  return format(w->task, "%s OR %s", in_trash,
                count_with_key(w, base,
                               format(w->task, "%s AND NOT %s", row_is_deleted(w, table, "c"),
                                      in_work(w, base, "c", NULL))));
}

static const char *way_to_tell(const Operation *operation, const Table *table, Rivals rivals) {
  Task *task = operation->task;
  if (rivals == RIVALS_LIVE)
    return "this call would delete the live one, so take its keys from a query on live rows";
  const char *way = "pass the _deletion of the one that you mean as the option \"deletion\"";
  if (is_name_taken(task, operation->catalog, table->name, KIND_TRASH)) return way;
  return format(task,
                rivals == RIVALS_DELETED
                    ? "%s, or use UPDATE %s_trash SET _deleted_at = NULL WHERE ..."
                    : "%s, or use DELETE FROM %s_trash WHERE ...",
                way, quoted_part(task, table->name));
}

void refuse_reused_keys(Operation *operation, const Table *table, Rivals rivals) {
  Task *task = operation->task;
  const Call *call = operation->call;
  if (!table->trash || !call->from_trash || call->located ||
      option_given(call->options, "deletion"))
    return;
  const char *sql = format(task, "SELECT %s", rivals_for_key(&operation->w, table, rivals));
  Operation each = *operation;
  for (size_t offset = 0; offset < call->rows->length && !failed(task);) {
    Task scratch = {.db = task->db};
    each.task = &scratch;
    Value key = packed_next(call->rows, &offset);
    if (query_int(&scratch, sql, operation_values(&each, key_parts(&scratch, table, key)))) {
      task_fail(&scratch, SQLITE_CONSTRAINT, "%s names a row in the trash and another besides; %S",
                key_label(&scratch, table, key), way_to_tell(operation, table, rivals));
    }
    task_merge(task, &scratch);
  }
}

const char *seed_statement(const Writer *w, const Seed *seed, const char *via, const char *more) {
  Place place = seed->place;
  return format(w->task,
                "INSERT INTO main._tombstone_work(op, t, %s, mode, via, aux, was)"
                " SELECT ?1, %d, %s, %d, %s, %s, %s FROM %s c WHERE %s%s%s ON CONFLICT DO NOTHING",
                key_slots(w, name_width(place, LOCATOR), NULL), place_id(place),
                name_list(w, place, LOCATOR, "c"), seed->mode, via, seed->aux ? seed->aux : "NULL",
                seed->was ? seed->was : "NULL", place_name(w, place), seed->when,
                place_filter(w, place, "c"), more);
}

static const char *row_statement(const Writer *w, const Seed *seed, bool located) {
  Place place = seed->place;
  Text choice = text_new(w->task);
  text_add(&choice, " AND %s",
           located ? has_bound_locator(w, place, "c", FIRST_KEY_PARAMETER)
                   : has_bound_key(w, place, FIRST_KEY_PARAMETER));
  if (!located && place.trash) {
    text_add(&choice, " AND NOT %s ORDER BY c._ts_moved DESC LIMIT 1",
             in_work(w, place, "c", NULL));
  }
  return seed_statement(w, seed, "0", text_of(&choice));
}

/* Reads the next row of the call into `values`, after the operation's own. Returns its place if
 * that is known, or -1. */
static int read_row(Task *scratch, const Call *call, const Table *table, size_t *offset, Value *key,
                    Value *values) {
  *key = packed_next(call->rows, offset);
  if (!call->located) {
    Values parts = key_parts(scratch, table, *key);
    if (parts.count) memcpy(values, parts.items, (size_t)parts.count * sizeof(Value));
    return -1;
  }
  for (int i = 0; i < name_width((Place){table, key->integer != 0}, LOCATOR); i++) {
    values[i] = packed_next(call->rows, offset);
  }
  return key->integer != 0;
}

/* Seeds all the rows with one statement for each place, where each is named by a single value and
 * no key needs a look of its own. Returns whether it could. */
static bool seed_at_once(Operation *operation, const Seed *seeds, int count, Unmatched unmatched) {
  enum { FEWEST_BYTES = 200 };
  const Writer *w = &operation->w;
  Call *call = operation->call;
  Naming naming = call->located ? LOCATOR : IDENTITY;
  if (!call->rows || call->rows->length < FEWEST_BYTES || unmatched) return false;
  if (name_width(in_base(seeds[0].place.table), naming) > 1) return false;
  if (!call->located && (count > 1 || seeds[0].place.trash)) return false;
  List list = {*call->rows, call->located ? 2 : 1};
  for (int i = 0; i < count; i++) {
    Place place = seeds[i].place;
    const char *choice = format(
        w->task, " AND %s%s IN (SELECT +v%d FROM main._tombstone_list(?%d)%s)",
        name_part(w, place, naming, "c", 0), name_collation(w, place, naming, 0), list.width,
        FIRST_KEY_PARAMETER, call->located ? format(w->task, " WHERE v1 = %d", place.trash) : "");
    call->receipt.matched += query_run(w->task, seed_statement(w, &seeds[i], "0", choice),
                                       operation_values(operation, VALUES(list_value(&list))));
  }
  return true;
}

void seed_rows(Operation *operation, const Seed *seeds, int count, Unmatched unmatched) {
  Task *task = operation->task;
  Call *call = operation->call;
  if (failed(task) || !count) return;
  const Table *table = seeds[0].place.table;
  operation->touched[table->rank] = true;
  if (seed_at_once(operation, seeds, count, unmatched)) return;
  const char *statements[2] = {0};
  for (int i = 0; i < count; i++) {
    statements[i] = call->everything ? seed_statement(&operation->w, &seeds[i], "0", "")
                                     : row_statement(&operation->w, &seeds[i], call->located);
    if (call->everything) call->receipt.matched += operation_change(operation, statements[i]);
  }
  int width = name_width(in_base(table), IDENTITY);
  Values bound =
      operation_values(operation, (Values){task_alloc(task, (size_t)width, sizeof(Value)), width});
  for (size_t offset = 0; call->rows && offset < call->rows->length && !failed(task);) {
    Task scratch = {.db = task->db};
    Value key;
    int place = read_row(&scratch, call, table, &offset, &key,
                         (Value *)bound.items + FIRST_KEY_PARAMETER - 1);
    Int64 matched = 0;
    for (int i = 0; i < count && !matched; i++) {
      if (place < 0 || place == seeds[i].place.trash)
        matched = query_run(&scratch, statements[i], bound);
    }
    call->receipt.matched += matched;
    if (!matched && unmatched && !failed(&scratch)) unmatched(operation, table, key, bound);
    task_merge(task, &scratch);
  }
}
