/* Reading JSON with SQLite's functions, and checking an object of options against a list. */
#ifndef TOMBSTONE_BASE_JSON_H
#define TOMBSTONE_BASE_JSON_H

#include "ext/base/value.h"

enum { LONGEST_OPTIONS = 64 * 1024 };

typedef enum JsonType {
  JSON_NULL = 1,
  JSON_BOOL = 2,
  JSON_INTEGER = 4,
  JSON_REAL = 8,
  JSON_TEXT = 16,
  JSON_ARRAY = 32,
  JSON_OBJECT = 64,
  JSON_NUMBER = JSON_INTEGER | JSON_REAL,
  JSON_SCALAR = JSON_NULL | JSON_BOOL | JSON_NUMBER | JSON_TEXT,
} JsonType;

typedef struct JsonItem {
  const char *name; /* NULL in an array */
  JsonType type;
  Value value; /* an array or an object is its JSON text */
} JsonItem;

typedef struct Json {
  JsonItem *items;
  int count;
} Json;

typedef struct Names {
  const char **items;
  int count;
} Names;

/* Keeps the pointer, not a copy. */
void names_add(Task *task, Names *names, const char *name);

/* Whether `text` is JSON of the type JSON_ARRAY or JSON_OBJECT. */
bool json_is(Task *task, const char *text, JsonType type);

/* The members of an array or object. Anything else is an error that calls it `what`. */
Json json_read(Task *task, const char *text, JsonType type, const char *what);

/* The strings of an array. NULL gives none. */
Names json_names(Task *task, const char *text, const char *what);

const char *json_quoted(Task *task, const char *text);
const char *json_of_value(Task *task, Value value);
const char *json_of_names(Task *task, Names names);

/* The position of `name`, matched as SQLite matches names, or -1. */
int names_find(Names names, const char *name);
bool names_equal(Names a, Names b);

/* A list of these ends with END_OF_RULES. */
typedef struct OptionRule {
  char name[20];              /* not a pointer, which the loader would have to relocate */
  unsigned types;             /* JsonType bits. JSON_BOOL also takes 0 and 1 */
  const char *const *choices; /* the text allowed, ending with NULL; or NULL for any */
} OptionRule;

#define END_OF_RULES                                                                               \
  { "", 0, NULL }

/* Reads an object of options. NULL gives none. */
Json options_read(Task *task, const char *text, const OptionRule *rules);

/* Checks one value, and returns it. `kind` is "option" or the like, for the message. */
JsonItem option_check(Task *task, JsonItem item, const OptionRule *rules, const char *kind);

/* NULL if the option is absent. Options that are null count as absent for the getters below. */
const JsonItem *option_find(Json options, const char *name);
bool option_given(Json options, const char *name);
Value option_value(Json options, const char *name);
const char *option_text(Json options, const char *name);
Int64 option_int(Json options, const char *name, Int64 otherwise);
bool option_flag(Json options, const char *name, bool otherwise);
int option_choice(Json options, const char *name, const char *const *choices, int otherwise);

/* An option that is one name, or an array of them. */
Names option_names(Task *task, Json options, const char *name);

#endif
