/* Gives the variadic functions of task.h a fixed number of arguments at each call. The build
 * includes this ahead of every source.
 *
 * WebAssembly has no variadic call: the caller must lay the arguments out in memory. Here
 * format(task, "%s.%s", a, b) becomes format_2(task, "%s.%s", a, b), so the code that lays out two
 * arguments exists once, in arity.c, and not at each of hundreds of calls. */
#ifndef TOMBSTONE_WASM_ARITY_H
#define TOMBSTONE_WASM_ARITY_H

#include "ext/base/task.h"

/* An int or a pointer: both are laid out as these four bytes. */
typedef size_t Word;

/* A pattern may have up to 20 arguments. The linker drops the functions that nothing calls. */
/* clang-format off */
#define ARITIES(each) \
  each(0) each(1) each(2) each(3) each(4) each(5) each(6) each(7) each(8) each(9) each(10) \
  each(11) each(12) each(13) each(14) each(15) each(16) each(17) each(18) each(19) each(20)
#define ARITY(...) \
  ARITY_(__VA_ARGS__, 20, 19, 18, 17, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0, )
#define ARITY_(pattern, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, arity, ...) arity
/* clang-format on */

/* Applies `each` to the first so many of the rest. */
#define TAKE_0(each, ...)
#define TAKE_1(each, first, ...) each(first) TAKE_0(each, __VA_ARGS__)
#define TAKE_2(each, first, ...) each(first) TAKE_1(each, __VA_ARGS__)
#define TAKE_3(each, first, ...) each(first) TAKE_2(each, __VA_ARGS__)
#define TAKE_4(each, first, ...) each(first) TAKE_3(each, __VA_ARGS__)
#define TAKE_5(each, first, ...) each(first) TAKE_4(each, __VA_ARGS__)
#define TAKE_6(each, first, ...) each(first) TAKE_5(each, __VA_ARGS__)
#define TAKE_7(each, first, ...) each(first) TAKE_6(each, __VA_ARGS__)
#define TAKE_8(each, first, ...) each(first) TAKE_7(each, __VA_ARGS__)
#define TAKE_9(each, first, ...) each(first) TAKE_8(each, __VA_ARGS__)
#define TAKE_10(each, first, ...) each(first) TAKE_9(each, __VA_ARGS__)
#define TAKE_11(each, first, ...) each(first) TAKE_10(each, __VA_ARGS__)
#define TAKE_12(each, first, ...) each(first) TAKE_11(each, __VA_ARGS__)
#define TAKE_13(each, first, ...) each(first) TAKE_12(each, __VA_ARGS__)
#define TAKE_14(each, first, ...) each(first) TAKE_13(each, __VA_ARGS__)
#define TAKE_15(each, first, ...) each(first) TAKE_14(each, __VA_ARGS__)
#define TAKE_16(each, first, ...) each(first) TAKE_15(each, __VA_ARGS__)
#define TAKE_17(each, first, ...) each(first) TAKE_16(each, __VA_ARGS__)
#define TAKE_18(each, first, ...) each(first) TAKE_17(each, __VA_ARGS__)
#define TAKE_19(each, first, ...) each(first) TAKE_18(each, __VA_ARGS__)
#define TAKE_20(each, first, ...) each(first) TAKE_19(each, __VA_ARGS__)

#define AS_PARAMETER(name) , Word name
#define AS_WORD(argument) , (Word)(argument)
#define AND_FITS(argument) &&sizeof(1 ? (argument) : 0) <= sizeof(Word)
#define WORDS(each, arity)                                                                         \
  TAKE_##arity(each, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, )

#define DECLARE_ARITY(arity)                                                                       \
  const char *format_##arity(Task *task, const char *pattern WORDS(AS_PARAMETER, arity));          \
  void task_fail_##arity(Task *task, int rc, const char *pattern WORDS(AS_PARAMETER, arity));      \
  void text_add_##arity(Text *text, const char *pattern WORDS(AS_PARAMETER, arity));               \
  void text_join_##arity(Text *text, const char *separator,                                        \
                         const char *pattern WORDS(AS_PARAMETER, arity));
ARITIES(DECLARE_ARITY)

/* `leading` is the arguments before the pattern, in brackets. A call with an Int64 stays variadic.
 */
#define FIXED_CALL(function, leading, ...)                                                         \
  FIXED_CALL_(function, leading, ARITY(__VA_ARGS__), (__VA_ARGS__), __VA_ARGS__, )
#define FIXED_CALL_(...) FIXED_CALL_OF(__VA_ARGS__)
#define FIXED_CALL_OF(function, leading, arity, trailing, pattern, ...)                            \
  __builtin_choose_expr(                                                                           \
      1 TAKE_##arity(AND_FITS, __VA_ARGS__),                                                       \
      function##_##arity(UNBRACKET leading, pattern TAKE_##arity(AS_WORD, __VA_ARGS__)),           \
      (function)(UNBRACKET leading, UNBRACKET trailing))
#define UNBRACKET(...) __VA_ARGS__

#define format(task, ...) FIXED_CALL(format, (task), __VA_ARGS__)
#define task_fail(task, rc, ...) FIXED_CALL(task_fail, (task, rc), __VA_ARGS__)
#define text_add(text, ...) FIXED_CALL(text_add, (text), __VA_ARGS__)
#define text_join(text, separator, ...) FIXED_CALL(text_join, (text, separator), __VA_ARGS__)

#endif
