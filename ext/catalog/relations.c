#include "ext/catalog/relations.h"

#include "ext/base/query.h"
#include "ext/base/sql.h"
#include "ext/catalog/meta.h"
#include "ext/catalog/options.h"

#define RELATION_OPTION_RULES                                                                      \
  {"on_delete", JSON_TEXT, action_names}, {"parent_columns", JSON_TEXT | JSON_ARRAY, NULL},        \
      {"name", JSON_TEXT, NULL}, {                                                                 \
    "match", JSON_OBJECT, NULL                                                                     \
  }

const OptionRule relation_options[] = {RELATION_OPTION_RULES, END_OF_RULES};

static Action action_of_key(const ForeignKey *key) {
  if (same_text(key->on_delete, "CASCADE")) return ACTION_CASCADE;
  if (same_text(key->on_delete, "RESTRICT")) return ACTION_RESTRICT;
  return has_prefix(key->on_delete, "SET") ? ACTION_SET_NULL : ACTION_NOTHING;
}

/* Sets `*problem`, unless it is set, if there is no such column. */
static const Column *find_column(Task *task, const Table *table, const char *name,
                                 const char **problem) {
  const Column *column = shape_column(&table->shape, name);
  if (!column && !*problem) {
    *problem = format(task, "%s has no column %s", table->name,
                      name ? quoted_part(task, name) : "of that name now");
  }
  return column;
}

/* Pairs the columns up. Returns what is wrong with them, or NULL. */
static const char *link_columns(Task *task, Relation *relation, Names columns, Names parents) {
  const Table *parent = relation->parent;
  if (!parents.count) parents = table_key_names(task, parent);
  if (!parents.count) {
    return format(task, "%s has no primary key; set the option \"parent_columns\"", parent->name);
  }
  if (parents.count != columns.count) {
    return format(task, "the key of %s has %d column(s), but %d were given", parent->name,
                  parents.count, columns.count);
  }
  const char *problem = NULL;
  for (int i = 0; i < columns.count; i++) {
    Link link = {find_column(task, relation->child, columns.items[i], &problem),
                 find_column(task, parent, parents.items[i], &problem)};
    PUSH(task, relation->links, relation->link_count, link);
  }
  return problem;
}

static const char *add_matches(Task *task, Relation *relation, const char *json, bool recorded) {
  Json members = json ? json_read(task, json, JSON_OBJECT, "option \"match\"") : (Json){0};
  const char *problem = NULL;
  for (int i = 0; i < members.count && !problem; i++) {
    JsonItem member = members.items[i];
    const char *name = recorded ? table_name_now(relation->child, member.name) : member.name;
    Match match = {find_column(task, relation->child, name, &problem), member.value, NULL};
    if (!(member.type & JSON_SCALAR)) return "\"match\" takes a string or a number for each column";
    if (match.column) match.literal = sql_literal(task, match.value, match.column->affinity);
    PUSH(task, relation->matches, relation->match_count, match);
  }
  return problem;
}

static bool same_relation(const Relation *a, const Relation *b) {
  if (a->parent != b->parent || a->link_count != b->link_count ||
      a->match_count != b->match_count) {
    return false;
  }
  int same = 0;
  for (int i = 0; i < a->link_count; i++) {
    int j = 0;
    while (j < b->link_count &&
           (a->links[i].child != b->links[j].child || a->links[i].parent != b->links[j].parent)) {
      j++;
    }
    same += j < b->link_count;
  }
  for (int i = 0; i < a->match_count; i++) {
    for (int j = 0; j < b->match_count; j++) {
      same += a->matches[i].column == b->matches[j].column &&
              same_text(a->matches[i].literal, b->matches[j].literal);
    }
  }
  return same >= a->link_count + a->match_count;
}

static Relation *find_same(const Relation *wanted) {
  for (int i = 0; i < wanted->child->parents.count; i++) {
    if (same_relation(wanted->child->parents.items[i], wanted)) {
      return wanted->child->parents.items[i];
    }
  }
  return NULL;
}

static Relation *add(Task *task, Catalog *catalog, const Relation *wanted) {
  Relation *relation = task_alloc(task, 1, sizeof *relation);
  if (!relation) return NULL;
  *relation = *wanted;
  PUSH(task, catalog->relations.items, catalog->relations.count, relation);
  PUSH(task, relation->child->parents.items, relation->child->parents.count, relation);
  PUSH(task, relation->parent->children.items, relation->parent->children.count, relation);
  return relation;
}

static Relation blank(Table *child, Table *parent) {
  return (Relation){.child = child,
                    .parent = parent,
                    .native = ACTION_NOTHING,
                    .given_action = -1,
                    .fresh = true};
}

/* A foreign key to a table or column that does not exist is SQLite's to complain of. */
static void add_foreign_keys(Task *task, Catalog *catalog, Table *child) {
  for (int i = child->shape.foreign_key_count - 1; i >= 0 && !failed(task); i--) {
    const ForeignKey *key = &child->shape.foreign_keys[i];
    Relation wanted = blank(child, catalog_find(catalog, key->parent));
    if (!wanted.parent || link_columns(task, &wanted, key->columns, key->parent_columns)) continue;
    wanted.key = key;
    wanted.native = action_of_key(key);
    Relation *twin = failed(task) ? NULL : find_same(&wanted);
    if (!twin) add(task, catalog, &wanted);
    if (twin && wanted.native < twin->native) *twin = wanted;
  }
}

static Names names_now(Task *task, const Table *table, Json definition, const char *member) {
  Names names = option_names(task, definition, member);
  for (int i = 0; i < names.count; i++) {
    names.items[i] = table_name_now(table, names.items[i]);
  }
  return names;
}

/* The table that had this name when the rules were written. */
static Table *find_recorded(const Catalog *catalog, const char *name) {
  for (int i = 0; i < catalog->tables.count; i++) {
    if (same_name(catalog->tables.items[i]->record.name, name)) return catalog->tables.items[i];
  }
  return catalog_find(catalog, name);
}

static void add_stored(Task *task, Catalog *catalog, const Query *row) {
  static const OptionRule rules[] = {{"child", JSON_INTEGER, NULL},
                                     {"parent", JSON_INTEGER | JSON_TEXT, NULL},
                                     {"columns", JSON_ARRAY, NULL},
                                     RELATION_OPTION_RULES,
                                     END_OF_RULES};
  Int64 id = column_int(row, 0);
  Json definition = options_read(task, column_text(row, 1), rules);
  Value parent = option_value(definition, "parent");
  Relation wanted = blank(catalog_by_id(catalog, option_int(definition, "child", 0)),
                          parent.type == SQLITE_TEXT ? find_recorded(catalog, parent.bytes)
                                                     : catalog_by_id(catalog, parent.integer));
  if (catalog->from_copy && (!wanted.child || !wanted.parent)) return;
  if (!wanted.child || !wanted.parent || id < 1 || id > LAST_ID) {
    task_fail(task, SQLITE_ERROR, "relation %lld is not valid", id);
  }
  if (failed(task) || !wanted.child || !wanted.parent) return;
  if (id >= catalog->next_id) catalog->next_id = (int)id + 1;
  int action = option_choice(definition, "on_delete", action_names, -1);
  bool lost = wanted.child->missing || wanted.parent->missing ||
              link_columns(task, &wanted, names_now(task, wanted.child, definition, "columns"),
                           names_now(task, wanted.parent, definition, "parent_columns")) ||
              add_matches(task, &wanted, option_text(definition, "match"), true);
  if (lost && action >= 0) {
    names_add(task, &catalog->lost,
              format(task, "%s %s to %s", wanted.child->name, option_text(definition, "columns"),
                     wanted.parent->name));
    Table *survivor = wanted.parent->missing ? wanted.child : wanted.parent;
    if (!survivor->drift) survivor->drift = "has lost a table or column that it was related to";
  }
  if (lost || failed(task)) return;
  Relation *relation = find_same(&wanted);
  if (!relation && action >= 0) relation = add(task, catalog, &wanted);
  if (!relation) return;
  relation->id = (int)id;
  relation->fresh = false;
  relation->given_action = action;
  relation->given_name = option_text(definition, "name");
}

void relations_load(Task *task, Catalog *catalog) {
  for (int i = 0; i < catalog->present_count; i++) {
    add_foreign_keys(task, catalog, catalog->tables.items[i]);
  }
  if (!catalog->installed) return;
  const char *sql = format(task, "SELECT " ROW_ID ", value FROM %s ORDER BY 1",
                           catalog->format == 1 ? FORMAT_1_RELATIONS : RELATION_ROWS);
  if (catalog->copy && catalog->format > 1) sql = COPIED_RELATIONS;
  if (catalog->format == 1 && !schema_find(&catalog->schema, "_tombstone_relations")) return;
  for (Query q = query_open(task, sql, VALUES(text_value(catalog->copy))); query_next(&q);) {
    add_stored(task, catalog, &q);
  }
}

static bool covers(const Relation *relation, const IndexTerm *terms, int count) {
  for (int i = 0; i < count; i++) {
    int j = 0;
    while (j < relation->link_count && relation->links[j].parent != terms[i].column) {
      j++;
    }
    if (j == relation->link_count) return false;
  }
  return count > 0;
}

bool relation_refers_to(const Relation *relation, const Index *index) {
  return index->unique && !index->where && index->term_count == relation->link_count &&
         covers(relation, index->terms, index->term_count);
}

static bool names_one_parent(const Relation *relation) {
  const Shape *shape = &relation->parent->shape;
  for (int i = 0; i < shape->index_count; i++) {
    if (relation_refers_to(relation, &shape->indexes[i])) return true;
  }
  return covers(relation, shape->key, shape->key_count);
}

static const char *check_unlinking(Task *task, const Relation *relation) {
  if (relation->native == ACTION_SET_NULL) return NULL;
  for (int i = 0; i < relation->link_count; i++) {
    const Column *column = relation->links[i].child;
    if (!column->not_null && !column->generated && !column->key_position) continue;
    return format(task, "%s cannot be set to NULL; choose another \"on_delete\"", column->name);
  }
  return NULL;
}

/* The foreign key with these columns and this parent, whichever columns it refers to. */
static Names parent_columns_of_key(Task *task, const Table *child, Names columns,
                                   const Table *parent) {
  for (int i = 0; i < child->parents.count; i++) {
    const Relation *relation = child->parents.items[i];
    if (relation->parent == parent && names_equal(relation_columns(task, relation), columns)) {
      return relation_parent_columns(task, relation);
    }
  }
  return (Names){0};
}

static void check_name_is_free(Task *task, const Catalog *catalog, const Relation *relation) {
  for (int i = 0; i < catalog->relations.count; i++) {
    const Relation *other = catalog->relations.items[i];
    if (other == relation || !same_name(other->name, relation->given_name)) continue;
    task_fail(task, SQLITE_ERROR, "a relation of %s is already named %s; choose another name",
              other->child->name, other->name);
  }
}

Relation *relations_declare(Task *task, Catalog *catalog, Table *child, Names columns,
                            Table *parent, Json options) {
  Relation wanted = blank(child, parent);
  Names parents = option_names(task, options, "parent_columns");
  if (!parents.count) parents = parent_columns_of_key(task, child, columns, parent);
  const char *problem = link_columns(task, &wanted, columns, parents);
  if (!problem) problem = add_matches(task, &wanted, option_text(options, "match"), false);
  if (failed(task)) return NULL;
  Relation *relation = problem ? NULL : find_same(&wanted);
  if (!problem && !relation && !names_one_parent(&wanted)) {
    problem = format(task, "those columns of %s are not unique; add a UNIQUE index", parent->name);
  }
  if (!problem && !relation) relation = add(task, catalog, &wanted);
  if (relation) {
    int current = relation->given_action;
    if (current < 0) {
      current = relation->native == ACTION_NOTHING ? ACTION_CASCADE : (int)relation->native;
    }
    relation->given_action = option_choice(options, "on_delete", action_names, current);
    check_name_length(task, option_text(options, "name"));
    if (option_given(options, "name")) relation->given_name = option_text(options, "name");
    if (relation->given_action == ACTION_SET_NULL) problem = check_unlinking(task, relation);
    check_name_is_free(task, catalog, relation);
  }
  if (problem) {
    task_fail(task, SQLITE_ERROR, "cannot relate %s to %s: %S", child->name, parent->name, problem);
  }
  return failed(task) ? NULL : relation;
}

static const char *default_name(Task *task, const Relation *relation) {
  Text columns = text_new(task);
  for (int i = 0; i < relation->link_count; i++) {
    text_join(&columns, ",", "%s", relation->links[i].child->name);
  }
  const char *name = format(task, "%s.%s", relation->child->name, text_of(&columns));
  for (int i = 0; i < relation->child->parents.count; i++) {
    const Relation *other = relation->child->parents.items[i];
    if (other == relation) break;
    if (same_name(other->name, name)) name = format(task, "%s.%s", name, relation->parent->name);
  }
  return name;
}

void relations_derive(Task *task, Catalog *catalog) {
  for (int i = 0; i < catalog->relations.count; i++) {
    Relation *relation = catalog->relations.items[i];
    relation->name = relation->given_name ? relation->given_name : default_name(task, relation);
    relation->action =
        relation->given_action >= 0 ? (Action)relation->given_action : relation->native;
    if (relation->child->bypassed && relation->action != ACTION_RESTRICT) {
      relation->action = ACTION_NOTHING;
    }
  }
}

static Names link_names(Task *task, const Relation *relation, bool parent) {
  Names names = {0};
  for (int i = 0; i < relation->link_count; i++) {
    const Link *link = &relation->links[i];
    names_add(task, &names, (parent ? link->parent : link->child)->name);
  }
  return names;
}

Names relation_columns(Task *task, const Relation *relation) {
  return link_names(task, relation, false);
}

Names relation_parent_columns(Task *task, const Relation *relation) {
  return link_names(task, relation, true);
}

const char *relation_definition(Task *task, const Relation *relation, bool for_copy) {
  Text json = text_new(task);
  if (for_copy) {
    text_add(&json, "{\"parent\":%s", json_quoted(task, relation->parent->name));
  } else {
    text_add(&json, "{\"child\":%d,\"parent\":%d", relation->child->id, relation->parent->id);
  }
  text_add(&json, ",\"columns\":%s", json_of_names(task, relation_columns(task, relation)));
  Names parent_columns = relation_parent_columns(task, relation);
  if (!for_copy || !names_equal(parent_columns, table_key_names(task, relation->parent)))
    text_add(&json, ",\"parent_columns\":%s", json_of_names(task, parent_columns));
  if (relation->given_action >= 0) {
    text_add(&json, ",\"on_delete\":\"%s\"", action_names[relation->given_action]);
  }
  if (relation->given_name)
    text_add(&json, ",\"name\":%s", json_quoted(task, relation->given_name));
  for (int i = 0; i < relation->match_count; i++) {
    const Match *match = &relation->matches[i];
    text_add(&json, "%s%s:%s", i ? "," : ",\"match\":{", json_quoted(task, match->column->name),
             json_of_value(task, match->value));
  }
  text_add(&json, relation->match_count ? "}}" : "}");
  return text_of(&json);
}
