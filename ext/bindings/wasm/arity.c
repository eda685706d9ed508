/* The functions of arity.h. Brackets around a name keep it from being read as the macro. */
#include "ext/bindings/wasm/arity.h"

#define DEFINE_ARITY(arity)                                                                        \
  const char *format_##arity(Task *task, const char *pattern WORDS(AS_PARAMETER, arity)) {         \
    return (format)(task, pattern WORDS(AS_WORD, arity));                                          \
  }                                                                                                \
  void task_fail_##arity(Task *task, int rc, const char *pattern WORDS(AS_PARAMETER, arity)) {     \
    (task_fail)(task, rc, pattern WORDS(AS_WORD, arity));                                          \
  }                                                                                                \
  void text_add_##arity(Text *text, const char *pattern WORDS(AS_PARAMETER, arity)) {              \
    (text_add)(text, pattern WORDS(AS_WORD, arity));                                               \
  }                                                                                                \
  void text_join_##arity(Text *text, const char *separator,                                        \
                         const char *pattern WORDS(AS_PARAMETER, arity)) {                         \
    (text_join)(text, separator, pattern WORDS(AS_WORD, arity));                                   \
  }
ARITIES(DEFINE_ARITY)
