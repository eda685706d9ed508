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

static bool begins_parameter(char c) {
  return c == ':' || c == '@' || c == '#' || c == '$';
}

TokenKind token_kind(Token token) {
  if (!token.start) return TOKEN_END;
  char c = *token.start;
  if (c == '\0' || c == ';') return TOKEN_END;
  if (c == '\'') return TOKEN_STRING;
  if (c == '"' || c == '`' || c == '[') return TOKEN_QUOTED;
  return is_word_part(c) && !begins_parameter(c) ? TOKEN_WORD : TOKEN_SYMBOL;
}

static bool is_in_quotes(Token token) {
  return token_kind(token) == TOKEN_STRING || token_kind(token) == TOKEN_QUOTED;
}

const char *token_end(Token token) {
  const char *start = token.start;
  if (token_kind(token) == TOKEN_END) return start;
  if (is_in_quotes(token)) return skip_quoted(start);
  const char *end = start + 1;
  if (!is_word_part(*start) && !begins_parameter(*start)) return end;
  while (is_word_part(*end) || (*end == '.' && is_digit(*start))) {
    end++;
  }
  return end;
}

Token token_at(const char *text) {
  return (Token){skip_blanks(text)};
}

Token token_next(Token token) {
  return token_kind(token) == TOKEN_END ? token : token_at(token_end(token));
}

/* The length of a keyword, symbol or semicolon; or 0. */
static int bare_length(Token token) {
  if (!token.start || is_in_quotes(token)) return 0;
  return *token.start == ';' ? 1 : (int)(token_end(token) - token.start);
}

bool token_is(Token token, const char *text) {
  return token.start && *text && has_prefix(token.start, text) &&
         (size_t)bare_length(token) == strlen(text);
}

bool token_in(Token token, const char *list) {
  int own = bare_length(token);
  while (own && *list) {
    int length = 0;
    while (list[length] && list[length] != ' ') {
      length++;
    }
    if (length == own && !sqlite3_strnicmp(token.start, list, length)) return true;
    list += length + (list[length] == ' ');
  }
  return false;
}

bool token_spells(Token token, const char *name) {
  if (!is_in_quotes(token)) return token_kind(token) == TOKEN_WORD && token_is(token, name);
  char quote = closing_quote(*token.start);
  for (const char *at = token.start + 1, *end = token_end(token); at < end - 1; at++) {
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
  } while (depth && token_kind(token) != TOKEN_END);
  return token;
}

Token token_seek(Token token, const char *text) {
  while (token_kind(token) != TOKEN_END && !token_is(token, text) && !token_is(token, ")")) {
    token = token_skip(token);
  }
  return token;
}

const char *token_name(Task *task, Token token) {
  const char *end = token_end(token);
  if (!is_in_quotes(token)) return copy_bytes(task, token.start, (size_t)(end - token.start));
  char quote = closing_quote(*token.start);
  char *name = task_alloc(task, (size_t)(end - token.start), 1);
  if (!name) return "";
  size_t length = 0;
  for (const char *at = token.start + 1; at < end - 1; at++) {
    name[length++] = *at;
    if (*at == quote) at++;
  }
  return name;
}
