#include "ext/catalog/user_triggers.h"

#include "ext/base/tokens.h"

typedef struct Trigger {
  Task *task;
  const Catalog *catalog;
  Table *owner; /* NULL for a view */
  Token event;
  bool after, has_condition, raises;
  bool fails;
  Tables updated, topped_up; /* it sets their columns; it adds a row unless that is there */
} Trigger;

static Table *named_table(const Trigger *trigger, Token name) {
  return catalog_find(trigger->catalog, token_name(trigger->task, name));
}

static const Column *named_column(const Trigger *trigger, const Table *table, Token name) {
  return shape_column(&table->shape, token_name(trigger->task, name));
}

/* One side of an equality: a literal, or a column that may be qualified. */
typedef struct Operand {
  Token name, next;
  bool of_row; /* of old or new */
} Operand;

static Operand read_operand(Token token) {
  Operand operand = {token, token_next(token), false};
  if (!token_is(operand.next, ".")) return operand;
  operand.of_row = token_spells(token, "old") || token_spells(token, "new");
  operand.name = token_next(operand.next);
  operand.next = token_next(operand.name);
  return operand;
}

/* Reads `a = b`, with any column of old or new on the right. Returns the token after it. */
static Token read_equality(Token token, Operand *left, Operand *right) {
  *left = read_operand(token);
  Token sign = left->next;
  if (!token_in(sign, "= IS")) return token;
  *right = read_operand(token_next(token_is(token_next(sign), "=") ? token_next(sign) : sign));
  Token next = right->next;
  if (left->of_row) {
    Operand other = *right;
    *right = *left;
    *left = other;
  }
  return next;
}

/* Whether the statement's WHERE picks the row that has fired the trigger. */
static bool picks_own_row(const Trigger *trigger, const Table *target, Token token) {
  Operand left, right = {0};
  read_equality(token_next(token_seek(token, "WHERE")), &left, &right);
  return target == trigger->owner && right.of_row &&
         token_spells(right.name, token_name(trigger->task, left.name));
}

/* Whether the expression at `token` goes by the column's old value, or by the trigger's rows. */
static bool accumulates(const Trigger *trigger, Token token, const Column *column) {
  const char *end = token_seek(token, ",").start;
  const char *where = token_seek(token, "WHERE").start;
  for (; token.start < end && token.start < where; token = token_next(token)) {
    if (token_spells(token, column->name) || token_in(token, "count sum total avg")) return true;
    if (!token_in(token, "FROM JOIN")) continue;
    const Table *source = named_table(trigger, token_next(token));
    if (!source || !trigger->owner || source == trigger->owner) return true;
  }
  return false;
}

static void flag_column(Task *task, Table *table, const Column *column, int flags) {
  Effects *effects = &table->effects;
  if (!effects->columns)
    effects->columns = task_alloc(task, (size_t)table->shape.column_count, sizeof(int));
  if (effects->columns) effects->columns[column - table->shape.columns] |= flags;
}

/* `token` follows SET. */
static void read_assignments(Trigger *trigger, Table *target, Token token) {
  Effects *effects = &target->effects;
  bool on_insert = trigger->owner && token_is(trigger->event, "INSERT");
  bool own_row = picks_own_row(trigger, target, token);
  effects->set_on_own_update |= own_row && token_is(trigger->event, "UPDATE");
  effects->set_by_other_rows |= !own_row;
  add_table_once(trigger->task, &trigger->updated, target);
  while (token_kind(token) != TOKEN_END) {
    Token sign = token_skip(token);
    for (; token.start < sign.start && token_is(sign, "="); token = token_next(token)) {
      const Column *column = named_column(trigger, target, token);
      if (!column) continue;
      int flags = SET_BY_TRIGGER;
      if (!own_row && !on_insert)
        flags |= SET_BY_DELETION | (accumulates(trigger, sign, column) ? COUNTS_ROWS : 0);
      flag_column(trigger->task, target, column, flags);
    }
    token = token_next(token_seek(token, ","));
  }
}

static bool is_literal(Token token) {
  return token_kind(token) == TOKEN_STRING ||
         (token_kind(token) == TOKEN_WORD && is_digit(*token.start));
}

/* `token` follows the name in a DELETE FROM. */
static void read_cascade(const Trigger *trigger, Table *child, Token token) {
  Task *task = trigger->task;
  Relation *relation = task_alloc(task, 1, sizeof *relation);
  if (!relation) return;
  *relation = (Relation){.child = child, .parent = trigger->owner};
  bool plain = !trigger->has_condition && token_is(token, "WHERE");
  while (plain && token_kind(token) != TOKEN_END) {
    Operand left, right = {0};
    token = read_equality(token_next(token), &left, &right);
    const Column *column = left.of_row ? NULL : named_column(trigger, child, left.name);
    const Column *key = right.of_row ? named_column(trigger, trigger->owner, right.name) : NULL;
    plain = column && (key || is_literal(right.name)) &&
            (token_kind(token) == TOKEN_END || token_is(token, "AND"));
    if (plain && key) {
      PUSH(task, relation->links, relation->link_count, (Link){column, key});
    } else if (plain) {
      Match match = {.column = column,
                     .literal = copy_bytes(task, right.name.start,
                                           (size_t)(token_end(right.name) - right.name.start))};
      PUSH(task, relation->matches, relation->match_count, match);
    }
  }
  if (!plain) relation->link_count = 0;
  Relations *cascades = &trigger->owner->effects.cascades;
  PUSH(task, cascades->items, cascades->count, relation);
}

static void read_insert(Trigger *trigger, Table *target, bool tolerant) {
  Effects *effects = &target->effects;
  effects->is_journal |= !trigger->owner || !token_is(trigger->event, "INSERT");
  if (token_is(trigger->event, "DELETE")) return;
  if (tolerant) {
    add_table_once(trigger->task, &trigger->topped_up, target);
  } else {
    add_table_once(trigger->task, &effects->inserters, trigger->owner);
  }
}

/* A query at `token` checks the trigger's own table. It looks for the first column of new that it
 * names, or else `last_of_new`, in the column that it compares with that, or else the key. */
static void read_check(const Trigger *trigger, Token token, const Column *last_of_new) {
  Table *table = trigger->owner;
  const Column *parent = NULL, *key = NULL;
  for (const char *end = token_seek(token, ")").start; token.start < end && !key;
       token = token_next(token)) {
    Operand left, right = {0};
    read_equality(token, &left, &right);
    if (!left.of_row && !right.of_row) continue;
    const Column *column = named_column(trigger, table, right.of_row ? right.name : left.name);
    if (!parent) parent = column;
    if (right.of_row && column == parent) key = named_column(trigger, table, left.name);
  }
  table->effects.checked_parent = parent ? parent : last_of_new;
  table->effects.checked_key =
      key || table->shape.key_count != 1 ? key : table->shape.key[0].column;
}

/* A DELETE FROM or a query names the table at `token`. */
static void read_source(const Trigger *trigger, Table *table, Token token, bool deletes,
                        const Column *last_of_new) {
  table->effects.deleted_by_trigger |= deletes;
  if (!trigger->owner) return;
  Effects *effects = &trigger->owner->effects;
  if (deletes && token_is(trigger->event, "DELETE"))
    read_cascade(trigger, table, token_next(token));
  if (deletes || !token_is(trigger->event, "INSERT")) return;
  add_table_once(trigger->task, trigger->raises ? &effects->checked : &effects->consulted, table);
  if (table == trigger->owner && trigger->raises) read_check(trigger, token, last_of_new);
}

/* Returns the end of the statement. */
static Token read_statement(Trigger *trigger, Token token) {
  Table *target = NULL, *filled = NULL;
  bool tolerant = false;
  Token before = {0}, previous = {0};
  const Column *last_of_new = NULL;
  for (; token_kind(token) != TOKEN_END;
       before = previous, previous = token, token = token_next(token)) {
    if (trigger->owner && token_is(previous, ".") && token_spells(before, "new"))
      last_of_new = named_column(trigger, trigger->owner, token);
    tolerant |= token_in(token, "IGNORE CONFLICT");
    trigger->fails |= token_is(token, "FAIL");
    if (token_is(token, "SET") && target) read_assignments(trigger, target, token_next(token));
    bool updates =
        token_is(previous, "UPDATE")
            ? !token_is(token, "SET")
            : token_is(before, "OR") && token_in(previous, "ABORT FAIL IGNORE REPLACE ROLLBACK");
    Table *table =
        updates || token_in(previous, "INTO FROM JOIN ,") ? named_table(trigger, token) : NULL;
    if (!table) continue;
    if (updates) target = table;
    if (token_is(previous, "INTO")) {
      target = filled = table;
    } else {
      read_source(trigger, table, token, token_is(before, "DELETE"), last_of_new);
    }
  }
  if (filled) read_insert(trigger, filled, tolerant);
  return token;
}

/* Tells the tables whose foreign keys' actions can reach the child. */
static void note_failing_child(Task *task, const Table *child) {
  Tables reached = {0};
  for (int next = 0; child; child = next < reached.count ? reached.items[next++] : NULL) {
    for (int i = 0; i < child->parents.count; i++) {
      const Relation *relation = child->parents.items[i];
      if (relation->native >= ACTION_RESTRICT || relation->parent->effects.cascade_may_fail)
        continue;
      relation->parent->effects.cascade_may_fail = true;
      PUSH(task, reached.items, reached.count, relation->parent);
    }
  }
}

static void read_trigger(Task *task, const Catalog *catalog, const SchemaEntry *entry) {
  Trigger trigger = {task, catalog, catalog_find(catalog, entry->table), token_at(entry->sql),
                     .raises = text_contains(entry->sql, "RAISE")};
  while (token_kind(trigger.event) != TOKEN_END &&
         !token_in(trigger.event, "DELETE INSERT UPDATE")) {
    trigger.after = token_is(trigger.event, "AFTER");
    trigger.event = token_next(trigger.event);
  }
  Token token = token_seek(trigger.event, "ON");
  trigger.has_condition = token_seek(token, "WHEN").start < token_seek(token, "BEGIN").start;
  while (*(token = read_statement(&trigger, token)).start) {
    token = token_at(token.start + 1);
  }
  /* Without an update to go with it, INSERT OR IGNORE just makes a row. */
  for (int i = 0; i < trigger.topped_up.count; i++) {
    Table *table = trigger.topped_up.items[i];
    add_table_once(task,
                   has_table_in(trigger.updated, table) ? &table->effects.upserters
                                                        : &table->effects.inserters,
                   trigger.owner);
  }
  if (trigger.fails && !token_is(trigger.event, "INSERT")) note_failing_child(task, trigger.owner);
  if (!trigger.owner || !trigger.updated.count) return;
  Effects *effects = &trigger.owner->effects;
  effects->setters_before_delete += !trigger.after && token_is(trigger.event, "DELETE");
  effects->setters_before_update += !trigger.after && token_is(trigger.event, "UPDATE");
  effects->setters_after_update += trigger.after && token_is(trigger.event, "UPDATE");
}

/* If a deletion unlinks a column that others refer to, their ON UPDATE action is like a trigger. */
static void read_update_action(Task *task, const Relation *relation) {
  const char *action = relation->key ? relation->key->on_update : "";
  if (!same_text(action, "CASCADE") && !has_prefix(action, "SET")) return;
  bool acts = false;
  for (int i = 0; i < relation->link_count; i++) {
    acts |= is_unlinked_by_us(relation->parent, relation->links[i].parent);
  }
  relation->child->effects.set_by_other_rows |= acts;
  for (int i = 0; i < relation->link_count && acts; i++) {
    flag_column(task, relation->child, relation->links[i].child,
                SET_BY_TRIGGER | SET_BY_DELETION | FOLLOWS_KEY);
  }
}

void read_user_triggers(Task *task, const Catalog *catalog) {
  for (int i = 0; i < catalog->relations.count; i++) {
    read_update_action(task, catalog->relations.items[i]);
  }
  for (int i = 0; i < catalog->schema.count && !failed(task); i++) {
    const SchemaEntry *entry = &catalog->schema.entries[i];
    if (entry->sql && same_text(entry->type, "trigger") && !name_is_internal(entry->name))
      read_trigger(task, catalog, entry);
  }
}

bool is_unlinked_by_us(const Table *table, const Column *column) {
  for (int i = 0; i < table->parents.count; i++) {
    const Relation *relation = table->parents.items[i];
    for (int j = 0; j < relation->link_count && relation->action == ACTION_SET_NULL; j++) {
      if (!column || relation->links[j].child == column) return true;
    }
  }
  return false;
}

bool is_set_by_trigger(const Table *table, const Column *column) {
  return table->marked && table->effects.columns &&
         table->effects.columns[column - table->shape.columns] && column != table->stamp.column &&
         column != table->reason;
}

bool is_recorded(const Table *table, const Column *column) {
  return is_set_by_trigger(table, column) && !column->key_position &&
         !is_unlinked_by_us(table, column);
}

static bool has_column_with(const Table *table, int flag) {
  for (int i = 0; i < table->shape.column_count && table->effects.columns; i++) {
    if ((table->effects.columns[i] & flag) && is_recorded(table, &table->shape.columns[i]))
      return true;
  }
  return false;
}

bool triggers_change_rows(const Table *table) {
  for (int i = 0; i < table->shape.column_count && table->trash && table->effects.columns; i++) {
    if (is_set_by_trigger(table, &table->shape.columns[i])) return true;
  }
  return records_edits(table);
}

bool triggers_add_rows(const Table *table) {
  return table->marked && (table->trash || has_stamp(table)) &&
         (table->effects.inserters.count || table->effects.upserters.count);
}

bool records_edits(const Table *table) {
  const Effects *effects = &table->effects;
  return has_column_with(table, SET_BY_TRIGGER) &&
         (effects->set_by_other_rows ||
          (effects->set_on_own_update && (has_stamp(table) || is_unlinked_by_us(table, NULL))));
}

bool has_counter(const Table *table) {
  return has_column_with(table, COUNTS_ROWS);
}
