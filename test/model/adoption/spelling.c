/* The ways in which applications write a time. */
#include "test/model/adoption/spelling.h"

#include "test/support/text.h"

static const char *const well_known[] = {"null",
                                         "0",
                                         "\"\"",
                                         "\"0000-00-00 00:00:00\"",
                                         "\"0001-01-01 00:00:00+00:00\"",
                                         "\"9999-12-31\"",
                                         "\"9999-12-31 23:59:59\""};

static const char *const of_text[] = {"\"0001-01-01T00:00:00Z\"",
                                      "\"1970-01-01 00:00:00\"",
                                      "\"1900-01-01\"",
                                      "\"1753-01-01 00:00:00\"",
                                      "\"2999-12-31\"",
                                      "\"2100-01-01 00:00:00\"",
                                      "\"never\"",
                                      "\"infinity\"",
                                      "\"None\"",
                                      "\"no\"",
                                      NULL};
static const char *const of_go[] = {"\"0001-01-01 00:00:00 +0000 UTC\"",
                                    "\"1970-01-01 00:00:00 +0000 UTC\"", NULL};
static const char *const of_seconds[] = {"-1",           "2147483647",   "4294967295",
                                         "253402300799", "-62135596800", NULL};
static const char *const of_fractions[] = {"-1", "253402300799999", "9223372036854775807", NULL};
static const char *const of_ticks[] = {"3155378975999999999", "621355968000000000", NULL};
static const char *const of_apple[] = {"64092211200", "-63114076800", NULL};
static const char *const of_julian[] = {"5373484.5", "-1", NULL};
static const char *const of_digits[] = {"99991231", "99999999", "-1", NULL};

#define DIGITS(layout) "strftime('" layout "', t, 'unixepoch')"
#define TEXT_AT(layout, hours) "quote(strftime('" layout "', t + " #hours " * 3600, 'unixepoch'))"

static const Spelling spellings[] = {
    {"iso", TEXT_AT("%Y-%m-%dT%H:%M:%SZ", 0), of_text, false},
    {"iso", TEXT_AT("%Y-%m-%dT%H:%M:%S.250Z", 0), of_text, false},
    {"iso", TEXT_AT("%Y-%m-%dT%H:%M:%S.1234567-08:00", -8), of_text, false},
    {"sql", TEXT_AT("%Y-%m-%d %H:%M:%S", 0), of_text, false},
    {"sql", TEXT_AT("%Y-%m-%d %H:%M:%S.604061", 0), of_text, false},
    {"sql", TEXT_AT("%Y-%m-%d %H:%M:%S.922 +05:30", 5.5), of_text, false},
    {"sql", TEXT_AT("%Y-%m-%d", 0), of_text, true},
    /* Go's Time.String(), with and without a monotonic reading. */
    {"sql", TEXT_AT("%Y-%m-%d %H:%M:%S +0000 UTC", 0), of_go, false},
    {"sql", TEXT_AT("%Y-%m-%d %H:%M:%S.123456789 -0800 PST m=+0.004215", -8), of_go, false},
    {"sql", TEXT_AT("%Y-%m-%d %H:%M:%S.5 +0200 CEST m=+86400.000000001", 2), of_go, false},
    {"sql", TEXT_AT("%Y-%m-%d %H:%M:%S.75 -0300 -03", -3), of_go, false},
    {"unix", "t", of_seconds, false},
    {"unix", "t + 0.25", of_seconds, false},
    {"unix_ms", "t * 1000 + 250", of_fractions, false},
    {"unix_us", "t * 1000000 + 250125", of_fractions, false},
    {"unix_ns", "t * 1000000000 + 250125999", of_fractions, false},
    {"ticks", "(t + 62135596800) * 10000000", of_ticks, false},
    {"apple", "t - 978307200", of_apple, false},
    {"apple", "t - 978307200 + 0.5", of_apple, false},
    {"julian", "t / 86400.0 + 2440587.5", of_julian, false},
    {NULL, DIGITS("%Y%m%d"), of_digits, true},
    {NULL, DIGITS("%Y%m%d%H"), of_digits, false},
    {NULL, DIGITS("%Y%m%d%H%M"), of_digits, false},
    {NULL, DIGITS("%Y%m%d%H%M%S"), of_digits, false},
    {NULL, DIGITS("%Y%j"), of_digits, true},
    {NULL, TEXT_AT("%d/%m/%Y %H:%M", 0), of_text, false},
    {NULL, "t / 86400", of_digits, true},                         /* Java's epoch day. */
    {NULL, "t / 86400.0 + 25569", of_julian, false},              /* Excel. */
    {NULL, "(t + 11644473600) * 10000000", of_fractions, false},  /* Windows' FILETIME. */
    {NULL, "(t + 11644473600) * 1000000", of_fractions, false},   /* Chromium. */
    {NULL, "(t - 978307200) * 1000000000", of_fractions, false}}; /* Apple's Messages. */

const Spelling *spelling_random(Random *random) {
  return &RANDOM_ITEM(random, spellings);
}

const char *spelling_live_value(const Spelling *spelling, Random *random) {
  if (random_chance(random, 35)) return "null";
  if (random_chance(random, 50)) return RANDOM_ITEM(random, well_known);
  size_t count = 1;
  while (spelling->sentinels[count])
    count++;
  return spelling->sentinels[random_below(random, count)];
}

bool spelling_is_well_known(const char *live_value) {
  for (size_t i = 0; i < COUNT_OF(well_known); i++) {
    if (text_equal(live_value, well_known[i])) return true;
  }
  return false;
}
