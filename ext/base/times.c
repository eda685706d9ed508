#include "ext/base/times.h"

#include <string.h>

#include "ext/base/query.h"
#include "ext/base/shape.h"

#define SECOND 1000LL
#define HOUR (3600 * SECOND)
#define DAY (24 * HOUR)
#define LONGEST_DURATION (DAY * 366 * 1000)

typedef struct Unit {
  char names[3][8];
  Duration length;
} Unit;

/* No "m": it is minutes to some and months to others. */
static const Unit units[] = {
    {{"second", "sec", "s"}, {0, SECOND}}, {{"minute", "min"}, {0, 60 * SECOND}},
    {{"hour", "hr", "h"}, {0, HOUR}},      {{"day", "d"}, {0, DAY}},
    {{"week", "wk", "w"}, {0, 7 * DAY}},   {{"month", "mo"}, {1, 0}},
    {{"year", "yr", "y"}, {12, 0}},
};

/* Passes over spaces, with the no-break space and byte-order mark that pasted text brings. */
static const char *skip_spaces(const char *at) {
  for (;;) {
    if (is_space(*at)) {
      at++;
    } else if (has_prefix(at, "\xc2\xa0")) {
      at += 2;
    } else if (has_prefix(at, "\xef\xbb\xbf") || has_prefix(at, "\xe2\x80\xaf")) {
      at += 3;
    } else {
      return at;
    }
  }
}

/* Reads from `fewest` to `most` digits. Returns -1, and stays, if there are too few. */
static int read_digits(const char **at, int fewest, int most) {
  int number = 0;
  int count = 0;
  for (; count < most && is_digit((*at)[count]); count++) {
    number = number * 10 + ((*at)[count] - '0');
  }
  if (count < fewest) return -1;
  *at += count;
  return number;
}

static bool accept(const char **at, const char *text) {
  if (!has_prefix(*at, text)) return false;
  *at += strlen(text);
  return true;
}

static const Unit *read_unit(const char **at) {
  for (int i = 0; i < COUNT_OF(units); i++) {
    for (int j = 0; j < COUNT_OF(units[i].names) && *units[i].names[j]; j++) {
      const char *name = units[i].names[j];
      const char *end = *at;
      if (!accept(&end, name)) continue;
      if (name[1]) accept(&end, "s");
      if (is_letter(*end)) continue;
      *at = end;
      return &units[i];
    }
  }
  return NULL;
}

/* Reads a number in thousandths, whose fraction may follow any of the `points`. Returns what is
 * wrong with it, or NULL. */
static const char *read_amount(const char **at, const char *points, Int64 *thousandths) {
  *thousandths = 1000LL * read_digits(at, 1, 9);
  if (*thousandths < 0) return "is not a duration";
  bool is_iso = points[1] != '\0';
  if (**at && (**at == points[0] || **at == points[1])) {
    const char *fraction = ++*at;
    /* In words, 1.000 is a thousand to many. */
    int digits = read_digits(at, 1, is_iso ? 3 : 2);
    if (digits < 0) return "is not a duration";
    *thousandths += digits * (*at - fraction == 1 ? 100 : *at - fraction == 2 ? 10 : 1);
  }
  return is_digit(**at) || **at == ',' ? "has a number that is ambiguous or too long" : NULL;
}

static const char *add_amount(Duration *total, Int64 thousandths, const Unit *unit) {
  if (unit->length.months * thousandths % 1000) return "is ambiguous: months differ in length";
  if (unit->length.milliseconds / 1000 > LONGEST_DURATION / (thousandths + 1)) return "is too long";
  total->months += unit->length.months * thousandths / 1000;
  total->milliseconds += unit->length.milliseconds / 1000 * thousandths;
  return total->months > 12000 || total->milliseconds > LONGEST_DURATION ? "is too long" : NULL;
}

/* Adds one "90 days" to `total`. */
static const char *add_term(const char **at, Duration *total) {
  if (**at == '-') return "is negative";
  accept(at, "+");
  Int64 thousandths;
  const char *problem = read_amount(at, ".", &thousandths);
  if (problem) return problem;
  *at = skip_spaces(*at);
  const Unit *unit = read_unit(at);
  if (unit) return add_amount(total, thousandths, unit);
  if (!**at) return "is ambiguous without a unit";
  return has_prefix(*at, "m") && !is_letter((*at)[1]) ? "is ambiguous: minutes or months"
                                                      : "has an unknown unit";
}

static const char *read_in_words(const char *at, Duration *total) {
  const char *problem = NULL;
  do {
    problem = add_term(&at, total);
    at = skip_spaces(at);
    if (accept(&at, ",")) at = skip_spaces(at);
  } while (*at && !problem);
  return problem;
}

/* What follows the P of P1Y2M3DT4H5M6S. Its letters come in the reverse order of `units`. */
static const char *read_in_iso(const char *at, Duration *total) {
  enum { HOURS = 2 };
  static const char *const letters[] = {"S", "M", "H", "D", "W", "M", "Y"};
  int next = COUNT_OF(units) - 1;
  int last = HOURS + 1;
  const char *problem = NULL;
  do {
    if (last && accept(&at, "T")) next = HOURS, last = 0;
    Int64 thousandths;
    problem = read_amount(&at, ".,", &thousandths);
    while (next >= last && !accept(&at, letters[next])) {
      next--;
    }
    if (!problem)
      problem = next < last ? "is not in the order of ISO 8601"
                            : add_amount(total, thousandths, &units[next--]);
  } while (*skip_spaces(at) && !problem);
  return problem;
}

Duration duration_read(Task *task, const char *text, const char *what) {
  Duration total = {0};
  const char *at = skip_spaces(text);
  const char *problem = accept(&at, "P") ? read_in_iso(at, &total) : read_in_words(at, &total);
  if (!problem) return total;
  task_fail(task, SQLITE_ERROR,
            "%s %Q %s; write it like '90 days', in seconds, minutes, hours, days, weeks, months or "
            "years, or like 'P90D'",
            what, text, problem);
  return (Duration){0};
}

typedef struct Moment {
  int year, month, day, hour, minute, second, millisecond, offset_minutes;
} Moment;

static bool read_date(const char **at, Moment *moment) {
  static const int days[] = {31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  int year = moment->year = read_digits(at, 4, 4);
  const char *separator = **at == '/' ? "/" : "-";
  moment->month = accept(at, separator) ? read_digits(at, 1, 2) : -1;
  moment->day = accept(at, separator) ? read_digits(at, 1, 2) : -1;
  if (year < 1 || moment->month < 1 || moment->month > 12 || moment->day < 1) return false;
  bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
  return moment->day <= days[moment->month - 1] - (moment->month == 2 && !leap);
}

static bool read_clock(const char **at, Moment *moment) {
  moment->hour = read_digits(at, 1, 2);
  moment->minute = accept(at, ":") ? read_digits(at, 2, 2) : -1;
  if (accept(at, ":")) {
    moment->second = read_digits(at, 2, 2);
    if (accept(at, ".") || accept(at, ",")) {
      if (!is_digit(**at)) return false;
      for (int weight = 100; is_digit(**at); weight /= 10) {
        moment->millisecond += (*(*at)++ - '0') * weight;
      }
    }
  }
  return moment->hour >= 0 && moment->hour < 24 && moment->minute >= 0 && moment->minute < 60 &&
         moment->second >= 0 && moment->second < 60;
}

static bool read_offset(const char **at, Moment *moment) {
  if (accept(at, "Z")) return true;
  if (!accept(at, "UTC")) accept(at, "GMT");
  int sign = **at == '-' ? -1 : 1;
  if (!accept(at, "+") && !accept(at, "-")) return true;
  int hours = read_digits(at, 1, 2);
  int minutes = accept(at, ":") || is_digit(**at) ? read_digits(at, 2, 2) : 0;
  moment->offset_minutes = sign * (hours * 60 + minutes);
  return hours >= 0 && hours <= 14 && minutes >= 0 && minutes < 60;
}

static const char *time_of_text(Task *task, const char *text) {
  const char *at = skip_spaces(text);
  if (accept(&at, "now")) return *skip_spaces(at) ? NULL : time_now(task);
  Moment m = {0};
  if (!read_date(&at, &m) || is_digit(*at)) return NULL;
  bool has_clock = accept(&at, "T");
  at = skip_spaces(at);
  if ((has_clock || is_digit(*at)) && !read_clock(&at, &m)) return NULL;
  at = skip_spaces(at);
  if (!read_offset(&at, &m) || *skip_spaces(at)) return NULL;
  /* SQLite 3.38 rounds a modifier's fraction of a second, but truncates that of a time. */
  return query_text(task,
                    "SELECT strftime(" ISO_PATTERN
                    ", printf('%04d-%02d-%02d %02d:%02d:%02d',"
                    " ?1, ?2, ?3, ?4, ?5, ?6), (?7 / 1000.0 - ?8 * 60) || ' seconds')",
                    VALUES(int_value(m.year), int_value(m.month), int_value(m.day),
                           int_value(m.hour), int_value(m.minute), int_value(m.second),
                           int_value(m.millisecond), int_value(m.offset_minutes)));
}

static const char *time_of_number(Task *task, double number) {
  Value seconds = {.type = SQLITE_FLOAT, .real = number};
  for (int unit = 0; unit < 3 && seconds.real > (double)LAST_PLAUSIBLE_SECOND; unit++) {
    seconds.real /= 1000;
  }
  if (seconds.real < (double)FIRST_PLAUSIBLE_SECOND || seconds.real > (double)LAST_PLAUSIBLE_SECOND)
    return NULL;
  return query_text(task, "SELECT strftime(" ISO_PATTERN ", ?1, 'unixepoch')", VALUES(seconds));
}

const char *time_read(Task *task, Value value, const char *what) {
  const char *iso = NULL;
  if (value.type == SQLITE_TEXT) iso = time_of_text(task, value.bytes);
  if (value.type == SQLITE_INTEGER) iso = time_of_number(task, (double)value.integer);
  if (value.type == SQLITE_FLOAT) iso = time_of_number(task, value.real);
  if (iso) return iso;
  task_fail(task, SQLITE_ERROR,
            "%s %s is not a time, or is ambiguous%s; write it year first, like '2026-01-31' or "
            "'2026-01-31 09:30:00 +01:00'",
            what, query_text(task, "SELECT quote(?1)", VALUES(value)),
            value.type != SQLITE_INTEGER && value.type != SQLITE_FLOAT
                ? ""
                : " (it is implausible as a Unix time, being before 2000 or after 2200)");
  return "";
}

const char *time_or_age_read(Task *task, Value value, const char *what) {
  value = value_copy(task, value);
  const char *at = value.type == SQLITE_TEXT && !failed(task) ? skip_spaces(value.bytes) : "";
  const char *unit = at;
  while (is_digit(*unit) || *unit == '.' || (unit == at && *unit == '-')) {
    unit++;
  }
  if (!is_letter(*skip_spaces(unit)) || (unit == at && !has_prefix(at, "P"))) {
    const char *time = time_read(task, value, what);
    if (task->rc == SQLITE_ERROR)
      task_fail(task, SQLITE_ERROR, "%S, or give a duration, like '10 minutes'",
                task_recover(task));
    return time;
  }
  /* SQLite's own modifiers spell the past with a minus. */
  accept(&at, "-");
  const char *ago = text_find(at, " ago");
  if (ago && !*skip_spaces(ago + strlen(" ago"))) at = copy_bytes(task, at, (size_t)(ago - at));
  return time_before(task, "now", duration_read(task, at, what));
}

const char *time_now(Task *task) {
  return time_before(task, "now", (Duration){0});
}

const char *time_before(Task *task, const char *time, Duration duration) {
  /* A month before 31 March would overflow into March, and so be too recent. */
  const char *iso = query_text(
      task,
      "SELECT strftime(" ISO_PATTERN
      ", min(julianday(?3, -?1 || ' months'),"
      " julianday(?3, 'start of month', (1 - ?1) || ' months')), (?2 / -1000.0) || ' seconds')",
      VALUES(int_value(duration.months), int_value(duration.milliseconds), text_value(time)));
  return iso ? iso : "";
}
