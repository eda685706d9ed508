#include "ext/base/tokens.h"

static const char *skip_blanks(const char *at) {
  for (;;) {
    if (is_space(*at)) {
      at++;
    } else if (at[0] == '-' && at[1] == '-') {
      while (*at && *at != '\n') {
        at++;
      }
    } else if (at[0] == '/' && at[1] == '*') {
      for (at += 2; *at && !(at[0] == '*' && at[1] == '/');) {
        at++;
      }
      if (*at) at += 2;
    } else {
      return at;
    }
  }
}

static bool is_word_part(char c) {
  return is_letter(c) || is_digit(c) || c == '_' || c == '$' || (unsigned char)c >= 0x80;
}

static char closing_quote(char opening) {
  if (opening == '[') return ']';
  return opening;
}

static const char *skip_quoted(const char *at) {
  char quote = closing_quote(*at++);
  while (*at) {
    if (*at++ != quote) continue;
    if (quote == ']' || *at != quote) break;
    at++;
  }
  return at;
}

Token token_at(const char *text) {
  const char *start = skip_blanks(text);
  switch (*start) {
  case '\0':
  case ';':
    return (Token){TOKEN_END, start, start};
  case '\'':
    return (Token){TOKEN_STRING, start, skip_quoted(start)};
  case '"':
  case '`':
  case '[':
    return (Token){TOKEN_QUOTED, start, skip_quoted(start)};
  default:
    break;
  }
  if (!is_word_part(*start)) return (Token){TOKEN_SYMBOL, start, start + 1};
  const char *end = start;
  while (is_word_part(*end) || (*end == '.' && is_digit(*start))) {
    end++;
  }
  return (Token){TOKEN_WORD, start, end};
}

Token token_next(Token token) {
  return token.kind == TOKEN_END ? token : token_at(token.end);
}

bool token_is(Token token, const char *text) {
  return (token.kind == TOKEN_WORD || token.kind == TOKEN_SYMBOL) &&
         (size_t)(token.end - token.start) == strlen(text) && has_prefix(token.start, text);
}

bool token_in(Token token, const char *list) {
  if (token.kind != TOKEN_WORD && token.kind != TOKEN_SYMBOL) return false;
  while (*list) {
    int length = 0;
    while (list[length] && list[length] != ' ') {
      length++;
    }
    if (length == token.end - token.start && !sqlite3_strnicmp(token.start, list, length))
      return true;
    list += length + (list[length] == ' ');
  }
  return false;
}

bool token_spells(Token token, const char *name) {
  if (token.kind != TOKEN_QUOTED && token.kind != TOKEN_STRING)
    return token.kind == TOKEN_WORD && token_is(token, name);
  char quote = closing_quote(*token.start);
  for (const char *at = token.start + 1; at < token.end - 1; at++) {
    if (!*name || sqlite3_strnicmp(at, name++, 1)) return false;
    if (*at == quote) at++;
  }
  return !*name;
}

Token token_skip(Token token) {
  size_t depth = 0;
  do {
    if (token_is(token, "(")) depth++;
    if (token_is(token, ")") && depth) depth--;
    token = token_next(token);
  } while (depth && token.kind != TOKEN_END);
  return token;
}

Token token_seek(Token token, const char *text) {
  while (token.kind != TOKEN_END && !token_is(token, text) && !token_is(token, ")")) {
    token = token_skip(token);
  }
  return token;
}

const char *token_name(Task *task, Token token) {
  if (token.kind != TOKEN_QUOTED && token.kind != TOKEN_STRING) {
    return copy_bytes(task, token.start, (size_t)(token.end - token.start));
  }
  char quote = closing_quote(*token.start);
  char *name = task_alloc(task, (size_t)(token.end - token.start), 1);
  if (!name) return "";
  size_t length = 0;
  for (const char *at = token.start + 1; at < token.end - 1; at++) {
    name[length++] = *at;
    if (*at == quote) at++;
  }
  return name;
}
