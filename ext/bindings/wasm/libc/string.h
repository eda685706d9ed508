/* The few functions of <string.h> that the extension uses. sqlite-wasm exports none of them. */
#ifndef TOMBSTONE_WASM_STRING_H
#define TOMBSTONE_WASM_STRING_H

#include <stddef.h>

/* With bulk memory, each of these is one instruction. */
#define memcpy __builtin_memcpy
#define memmove __builtin_memmove
#define memset __builtin_memset

int memcmp(const void *left, const void *right, size_t size);
int strcmp(const char *left, const char *right);
size_t strlen(const char *text);

#endif
