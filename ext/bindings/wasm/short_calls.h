/* Makes the module 6% smaller; the build includes it ahead of each source file that formats text.
 *
 * WebAssembly passes variadic arguments through memory, at several instructions each. So these
 * macros turn format(task, pattern, a, b) into format_3(task, pattern, a, b), which has a fixed
 * arity and makes the variadic call. An int and a pointer are the same there, one 32-bit word. A
 * call that has a 64-bit argument, or more than nine, stays as it is. */
#ifndef TOMBSTONE_WASM_SHORT_CALLS_H
#define TOMBSTONE_WASM_SHORT_CALLS_H

#include "ext/base/task.h"

typedef const void *Word;

/* f(argument, a number of its own) for each argument. */
#define EACH_1(f, a) f(a, 1)
#define EACH_2(f, a, ...) f(a, 2) EACH_1(f, __VA_ARGS__)
#define EACH_3(f, a, ...) f(a, 3) EACH_2(f, __VA_ARGS__)
#define EACH_4(f, a, ...) f(a, 4) EACH_3(f, __VA_ARGS__)
#define EACH_5(f, a, ...) f(a, 5) EACH_4(f, __VA_ARGS__)
#define EACH_6(f, a, ...) f(a, 6) EACH_5(f, __VA_ARGS__)
#define EACH_7(f, a, ...) f(a, 7) EACH_6(f, __VA_ARGS__)
#define EACH_8(f, a, ...) f(a, 8) EACH_7(f, __VA_ARGS__)
#define EACH_9(f, a, ...) f(a, 9) EACH_8(f, __VA_ARGS__)

/* f(arity, that many placeholders) for each arity. */
#define EACH_ARITY(f)                                                                              \
  f(1, _) f(2, _, _) f(3, _, _, _) f(4, _, _, _, _) f(5, _, _, _, _, _) f(6, _, _, _, _, _, _)     \
      f(7, _, _, _, _, _, _, _) f(8, _, _, _, _, _, _, _, _) f(9, _, _, _, _, _, _, _, _, _)

#define WORD_PARAMETER(a, n) , Word word##n
#define WORDS(n, ...) EACH_##n(WORD_PARAMETER, __VA_ARGS__)

#define DECLARE_ARITY(n, ...)                                                                      \
  const char *format_##n(Task *task WORDS(n, __VA_ARGS__));                                        \
  void text_add_##n(Text *text WORDS(n, __VA_ARGS__));                                             \
  void text_join_##n(Text *text, const char *separator WORDS(n, __VA_ARGS__));                     \
  void task_fail_##n(Task *task, int rc WORDS(n, __VA_ARGS__));
EACH_ARITY(DECLARE_ARITY)

#define AS_WORD(a, n) , (Word)(__UINTPTR_TYPE__)(a)
#define OR_IS_WIDE(a, n) || _Generic((a), Int64 : 1, sqlite3_uint64 : 1, default : 0)
#define UNWRAP(...) __VA_ARGS__

/* `head` is the arguments before the pattern, in brackets. */
#define CALL_0(name, head, ...) (name)(UNWRAP head, __VA_ARGS__)
#define CALL_N(n, name, head, ...)                                                                 \
  __builtin_choose_expr(0 EACH_##n(OR_IS_WIDE, __VA_ARGS__), CALL_0(name, head, __VA_ARGS__),      \
                        name##_##n(UNWRAP head EACH_##n(AS_WORD, __VA_ARGS__)))
#define CALL_1(...) CALL_N(1, __VA_ARGS__)
#define CALL_2(...) CALL_N(2, __VA_ARGS__)
#define CALL_3(...) CALL_N(3, __VA_ARGS__)
#define CALL_4(...) CALL_N(4, __VA_ARGS__)
#define CALL_5(...) CALL_N(5, __VA_ARGS__)
#define CALL_6(...) CALL_N(6, __VA_ARGS__)
#define CALL_7(...) CALL_N(7, __VA_ARGS__)
#define CALL_8(...) CALL_N(8, __VA_ARGS__)
#define CALL_9(...) CALL_N(9, __VA_ARGS__)

#define CALL_21ST(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, arity, ...)          \
  CALL_##arity
#define SHORT_CALL(name, head, ...)                                                                \
  CALL_21ST(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 9, 8, 7, 6, 5, 4, 3, 2, 1, _)            \
  (name, head, __VA_ARGS__)

#define format(task, ...) SHORT_CALL(format, (task), __VA_ARGS__)
#define text_add(text, ...) SHORT_CALL(text_add, (text), __VA_ARGS__)
#define text_join(text, separator, ...) SHORT_CALL(text_join, (text, separator), __VA_ARGS__)
#define task_fail(task, rc, ...) SHORT_CALL(task_fail, (task, rc), __VA_ARGS__)

#endif
