/* Splitting the SQL of a schema object into tokens, for what no pragma reports. */
#ifndef TOMBSTONE_BASE_TOKENS_H
#define TOMBSTONE_BASE_TOKENS_H

#include "ext/base/task.h"

typedef enum TokenKind {
  TOKEN_END,    /* the end of the text, or a semicolon */
  TOKEN_WORD,   /* a keyword, a bare name or a number */
  TOKEN_QUOTED, /* "name", [name] or `name` */
  TOKEN_STRING,
  TOKEN_SYMBOL, /* one character, or a named parameter */
} TokenKind;

/* All zeroes is an end. */
typedef struct Token {
  const char *start;
} Token;

TokenKind token_kind(Token token);
const char *token_end(Token token);

/* The first token at or after `text`, past spaces and comments. */
Token token_at(const char *text);

Token token_next(Token token);

/* Whether the token is this keyword, symbol or semicolon. */
bool token_is(Token token, const char *text);

/* Whether it is one of these, which have a space between them. */
bool token_in(Token token, const char *list);

/* Whether it is this name, bare or in any quotes. */
bool token_spells(Token token, const char *name);

/* The token after this one or, for "(", after its ")". */
Token token_skip(Token token);

/* The first token from `token` on, outside brackets, that is `text`; or the ")" that closes the
 * enclosing bracket; or the end. */
Token token_seek(Token token, const char *text);

/* The name that the token spells, without its quotes. */
const char *token_name(Task *task, Token token);

#endif
