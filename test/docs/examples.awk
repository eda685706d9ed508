# Turns the SQL examples of a Markdown page into a sqllogictest file.
# "-- => ROW" after a statement is its result, and "-- error: TEXT" is part of its error.
# As in the sqlite3 shell, what follows ".open" runs without the extension, until ".load".
# A block after "<!-- needs sqlite-vec -->" is left out unless the variable vec names that extension.

function flush(    types, columns, i) {
  if (sql == "") return
  if (error != "") {
    printf "statement error %s\n%s\n", error, sql
  } else if (rows == "") {
    printf "statement ok\n%s\n", sql
  } else {
    columns = split(first_row, unused, "|")
    for (i = 0; i < columns; i++) types = types "T"
    printf "query %s\n%s----\n%s\n", types, sql, rows
  }
  sql = rows = error = first_row = ""
  complete = 0
}

function expect(comment) {
  if (sub(/^-- => /, "", comment)) {
    if (rows == "") first_row = comment
    rows = rows comment "\n"
  } else if (sub(/^-- error: /, "", comment)) {
    error = comment
  }
}

/^<!-- needs sqlite-vec -->$/ { needs_vec = 1; next }

/^```sql$/ {
  inside = !needs_vec || vec != ""
  if (inside && needs_vec) printf "statement ok\nSELECT load_extension('%s')\n\n", vec
  needs_vec = 0
  next
}

/^```/ { flush(); inside = 0; next }
inside && /^\.open / { flush(); print "connection opened plain\n"; opened = 1 }
inside && /^\.load / && opened { flush(); print "connection main\n" }
!inside || /^\./ || /^$/ { next }
/^--/ { expect($0); next }

{
  if (complete) flush()
  code = $0
  if (match(code, /; +-- /)) {
    expect(substr(code, RSTART + RLENGTH - 3))
    code = substr(code, 1, RSTART)
  }
  sql = sql code "\n"
  if (code ~ /^CREATE TRIGGER/) in_trigger = 1
  if (code ~ /END;$/) in_trigger = 0
  complete = !in_trigger && code ~ /;$/
}
