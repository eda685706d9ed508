#include "ext/base/json.h"

#include "ext/base/query.h"

static JsonType type_named(const char *name) {
  static const struct {
    char name[8];
    JsonType type;
  } types[] = {{"true", JSON_BOOL}, {"false", JSON_BOOL},  {"integer", JSON_INTEGER},
               {"real", JSON_REAL}, {"array", JSON_ARRAY}, {"object", JSON_OBJECT},
               {"text", JSON_TEXT}};
  for (int i = 0; i < COUNT_OF(types); i++) {
    if (same_text(name, types[i].name)) return types[i].type;
  }
  return JSON_NULL;
}

/* In SQLite 3.40, json_valid says no when an allocation fails, so it is asked twice. */
bool json_is(Task *task, const char *text, JsonType type) {
  const char *sql = "SELECT json_type(?1) WHERE json_valid(?1) OR json_valid(?1 || '')";
  return type == type_named(query_text(task, sql, VALUES(text_value(text))));
}

Json json_read(Task *task, const char *text, JsonType type, const char *what) {
  Json json = {0};
  if (!json_is(task, text, type)) {
    task_fail(task, SQLITE_ERROR, "%s must be a JSON %s, not %Q", what,
              type == JSON_ARRAY ? "array" : "object", text);
  }
  for (Query q =
           query_open(task, "SELECT key, type, value FROM json_each(?1)", VALUES(text_value(text)));
       query_next(&q);) {
    JsonItem item = {type == JSON_OBJECT ? column_text(&q, 0) : NULL,
                     type_named(column_text(&q, 1)), column_value(&q, 2)};
    PUSH(task, json.items, json.count, item);
  }
  return json;
}

Names json_names(Task *task, const char *text, const char *what) {
  Names names = {0};
  Json array = text ? json_read(task, text, JSON_ARRAY, what) : (Json){0};
  for (int i = 0; i < array.count; i++) {
    if (array.items[i].type != JSON_TEXT) {
      task_fail(task, SQLITE_ERROR, "%s must hold only names, as JSON strings", what);
    }
    names_add(task, &names, array.items[i].value.bytes);
  }
  return names;
}

const char *json_quoted(Task *task, const char *text) {
  const char *at = text;
  while (at && (is_letter(*at) || is_digit(*at) || *at == '_')) {
    at++;
  }
  if (at && !*at) return format(task, "\"%s\"", text);
  const char *quoted = query_text(task, "SELECT json_quote(?1)", VALUES(text_value(text)));
  return quoted ? quoted : "";
}

const char *json_of_value(Task *task, Value value) {
  if (!value.type) return "null";
  const char *json = query_text(task, "SELECT json_quote(?1)", VALUES(value));
  return json ? json : "";
}

const char *json_of_names(Task *task, Names names) {
  Text list = text_new(task);
  for (int i = 0; i < names.count; i++) {
    text_join(&list, ",", "%s", json_quoted(task, names.items[i]));
  }
  return format(task, "[%s]", text_of(&list));
}

void names_add(Task *task, Names *names, const char *name) {
  PUSH(task, names->items, names->count, name);
}

int names_find(Names names, const char *name) {
  for (int i = 0; i < names.count; i++) {
    if (same_name(names.items[i], name)) return i;
  }
  return -1;
}

bool names_equal(Names a, Names b) {
  if (a.count != b.count) return false;
  for (int i = 0; i < a.count; i++) {
    if (!same_name(a.items[i], b.items[i])) return false;
  }
  return true;
}

static const char *describe_allowed(Task *task, const OptionRule *rule) {
  static const struct {
    unsigned type;
    char words[16];
  } types[] = {{JSON_BOOL, "true or false"}, {JSON_INTEGER, "a whole number"},
               {JSON_REAL, "a fraction"},    {JSON_TEXT, "a string"},
               {JSON_ARRAY, "an array"},     {JSON_OBJECT, "an object"},
               {JSON_NULL, "null"}};
  Text allowed = text_new(task);
  for (int i = 0; rule->choices && rule->choices[i]; i++) {
    text_join(&allowed, " or ", "\"%s\"", rule->choices[i]);
  }
  for (int i = 0; !rule->choices && i < COUNT_OF(types); i++) {
    if (rule->types & types[i].type) text_join(&allowed, ", or ", "%s", types[i].words);
  }
  return text_of(&allowed);
}

static int find_choice(const char *const *choices, const char *text) {
  for (int i = 0; choices[i]; i++) {
    if (same_name(choices[i], text)) return i;
  }
  return -1;
}

JsonItem option_check(Task *task, JsonItem item, const OptionRule *rules, const char *kind) {
  const OptionRule *rule = rules;
  while (*rule->name && !same_text(rule->name, item.name)) {
    rule++;
  }
  if (!*rule->name) {
    Text allowed = text_new(task);
    for (rule = rules; *rule->name; rule++) {
      text_join(&allowed, ", ", "%s", rule->name);
    }
    task_fail(task, SQLITE_ERROR, "unknown %s \"%s\"; allowed here: %S", kind, item.name,
              text_of(&allowed));
    return item;
  }
  /* SQL has no booleans: json_object('cascade', true) gives 1. */
  bool is_bit = item.type == JSON_INTEGER && (item.value.integer == 0 || item.value.integer == 1);
  if (is_bit && !(rule->types & JSON_INTEGER)) item.type = JSON_BOOL;
  bool is_text = item.type == JSON_TEXT;
  int choice = is_text && rule->choices ? find_choice(rule->choices, item.value.bytes) : 0;
  if (!(rule->types & item.type) || choice < 0) {
    task_fail(task, SQLITE_ERROR, "%s \"%s\" must be %S", kind, item.name,
              describe_allowed(task, rule));
  } else if (is_text && rule->choices) {
    item.value = text_value(rule->choices[choice]);
  } else if (is_text && strlen(item.value.bytes) != (size_t)item.value.length) {
    task_fail(task, SQLITE_ERROR, "%s \"%s\" must not hold a NUL character", kind, item.name);
  }
  return item;
}

Json options_read(Task *task, const char *text, const OptionRule *rules) {
  if (!text || same_text(text, "{}")) return (Json){0};
  if (strlen(text) > LONGEST_OPTIONS) {
    task_fail(task, SQLITE_ERROR, "options are limited to 64 KiB; pass less");
  }
  Json options = json_read(task, text, JSON_OBJECT, "options");
  for (int i = 0; i < options.count && !failed(task); i++) {
    JsonItem *item = &options.items[i];
    *item = option_check(task, *item, rules, "option");
    if (option_find(options, item->name) != item) {
      task_fail(task, SQLITE_ERROR, "option \"%s\" is given twice; give it once", item->name);
    }
  }
  return failed(task) ? (Json){0} : options;
}

const JsonItem *option_find(Json options, const char *name) {
  for (int i = 0; i < options.count; i++) {
    if (same_text(options.items[i].name, name)) return &options.items[i];
  }
  return NULL;
}

Value option_value(Json options, const char *name) {
  const JsonItem *item = option_find(options, name);
  return item ? item->value : (Value){0};
}

bool option_given(Json options, const char *name) {
  return option_value(options, name).type != 0;
}

const char *option_text(Json options, const char *name) {
  Value value = option_value(options, name);
  return value.type == SQLITE_TEXT ? value.bytes : NULL;
}

Int64 option_int(Json options, const char *name, Int64 otherwise) {
  Value value = option_value(options, name);
  return value.type == SQLITE_INTEGER ? value.integer : otherwise;
}

bool option_flag(Json options, const char *name, bool otherwise) {
  return option_int(options, name, otherwise) != 0;
}

int option_choice(Json options, const char *name, const char *const *choices, int otherwise) {
  int choice = find_choice(choices, option_text(options, name));
  return choice < 0 ? otherwise : choice;
}

Names option_names(Task *task, Json options, const char *name) {
  const JsonItem *item = option_find(options, name);
  Names names = {0};
  if (item && item->type == JSON_TEXT) names_add(task, &names, item->value.bytes);
  if (!item || item->type != JSON_ARRAY) return names;
  return json_names(task, item->value.bytes, format(task, "option \"%s\"", name));
}
