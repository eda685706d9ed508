#include "ext/bindings/wasm/short_calls.h"

#define WORD_ARGUMENT(a, n) , word##n
#define ARGUMENTS(n, ...) EACH_##n(WORD_ARGUMENT, __VA_ARGS__)

/* A name in brackets is the function, not the macro. */
#define DEFINE_ARITY(n, ...)                                                                       \
  const char *format_##n(Task *task WORDS(n, __VA_ARGS__)) {                                       \
    return (format)(task ARGUMENTS(n, __VA_ARGS__));                                               \
  }                                                                                                \
  void text_add_##n(Text *text WORDS(n, __VA_ARGS__)) {                                            \
    (text_add)(text ARGUMENTS(n, __VA_ARGS__));                                                    \
  }                                                                                                \
  void text_join_##n(Text *text, const char *separator WORDS(n, __VA_ARGS__)) {                    \
    (text_join)(text, separator ARGUMENTS(n, __VA_ARGS__));                                        \
  }                                                                                                \
  void task_fail_##n(Task *task, int rc WORDS(n, __VA_ARGS__)) {                                   \
    (task_fail)(task, rc ARGUMENTS(n, __VA_ARGS__));                                               \
  }
EACH_ARITY(DEFINE_ARITY)
