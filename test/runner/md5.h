/* MD5 (RFC 1321), by which sqllogictest files abbreviate long results. */
#ifndef TEST_RUNNER_MD5_H
#define TEST_RUNNER_MD5_H

#include <stddef.h>

enum { MD5_HEX_SIZE = 33 };

/* Writes the digest of `size` bytes as a lower-case hex string. */
void md5_hex(const void *data, size_t size, char hex[MD5_HEX_SIZE]);

#endif
