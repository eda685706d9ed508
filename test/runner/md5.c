/* MD5, following the description in section 3 of RFC 1321. */
#include "test/runner/md5.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { BLOCK_SIZE = 64, LENGTH_SIZE = 8, STEPS = 64 };

static uint32_t rotate_left(uint32_t word, unsigned bits) {
  return word << bits | word >> (32 - bits);
}

static uint32_t word_at(const unsigned char *block, size_t index) {
  const unsigned char *bytes = block + 4 * (index % 16);
  return bytes[0] | (uint32_t)bytes[1] << 8 | (uint32_t)bytes[2] << 16 | (uint32_t)bytes[3] << 24;
}

/* The round's function of three words, plus the word of the block that this step takes in. */
static uint32_t mix(size_t step, uint32_t b, uint32_t c, uint32_t d, const unsigned char *block) {
  switch (step / 16) {
  case 0:
    return ((b & c) | (~b & d)) + word_at(block, step);
  case 1:
    return ((b & d) | (c & ~d)) + word_at(block, 5 * step + 1);
  case 2:
    return (b ^ c ^ d) + word_at(block, 3 * step + 5);
  default:
    return (c ^ (b | ~d)) + word_at(block, 7 * step);
  }
}

static void digest_block(uint32_t state[4], const uint32_t *sines, const unsigned char *block) {
  static const unsigned shifts[4][4] = {
      {7, 12, 17, 22}, {5, 9, 14, 20}, {4, 11, 16, 23}, {6, 10, 15, 21}};
  uint32_t a = state[0];
  uint32_t b = state[1];
  uint32_t c = state[2];
  uint32_t d = state[3];
  for (size_t step = 0; step < STEPS; step++) {
    uint32_t sum = a + mix(step, b, c, d, block) + sines[step];
    a = d;
    d = c;
    c = b;
    b += rotate_left(sum, shifts[step / 16][step % 4]);
  }
  state[0] += a;
  state[1] += b;
  state[2] += c;
  state[3] += d;
}

void md5_hex(const void *data, size_t size, char hex[MD5_HEX_SIZE]) {
  uint32_t sines[STEPS];
  for (int i = 0; i < STEPS; i++)
    sines[i] = (uint32_t)(4294967296.0 * fabs(sin(i + 1)));

  uint32_t state[4] = {0x67452301, 0xefcdab89, 0x98badcfe, 0x10325476};
  const unsigned char *bytes = data;
  size_t left = size;
  for (; left >= BLOCK_SIZE; left -= BLOCK_SIZE, bytes += BLOCK_SIZE) {
    digest_block(state, sines, bytes);
  }

  /* The padding: a one bit, zeros, and the length in bits. */
  unsigned char tail[2 * BLOCK_SIZE] = {0};
  size_t tail_size = left < BLOCK_SIZE - LENGTH_SIZE ? BLOCK_SIZE : sizeof tail;
  memcpy(tail, bytes, left);
  tail[left] = 0x80;
  for (size_t i = 0; i < LENGTH_SIZE; i++) {
    tail[tail_size - LENGTH_SIZE + i] = (unsigned char)((uint64_t)size * 8 >> 8 * i);
  }
  for (size_t at = 0; at < tail_size; at += BLOCK_SIZE)
    digest_block(state, sines, tail + at);

  for (size_t i = 0; i < 16; i++) {
    uint32_t byte = state[i / 4] >> 8 * (i % 4) & 0xff;
    hex[2 * i] = "0123456789abcdef"[byte >> 4];
    hex[2 * i + 1] = "0123456789abcdef"[byte & 0xf];
  }
  hex[MD5_HEX_SIZE - 1] = '\0';
}
