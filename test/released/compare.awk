# Reads the list of differences and then the runner's output. Prints the failures that are not
# listed, the entries that did not fail, and a closing line.

function complain(problem) {
  print problem
  failed++
}

FILENAME == ARGV[1] {
  if (/^#/ || !NF) next
  if ($0 !~ /^[^ ]+:[0-9]+ +(internals|wrong|lifted): ./ || $1 in listed) {
    complain(FILENAME ":" FNR ": expected a new FILE:LINE, then internals:, wrong: or lifted: and why")
  } else {
    listed[$1] = FNR
  }
  next
}

# A lifted record, which failed in a run of its own.
/^[^ ]+:[0-9]+: DIFFERS$/ {
  differs[substr($1, 1, length($1) - 1)] = 1
  passed++
  next
}

/^[^ ]+:[0-9]+: FAILED/ {
  record = substr($1, 1, length($1) - 1)
  hidden = record in listed
  if (hidden) allowed++
  differs[record] = 1
}

/^[0-9]+ passed, [0-9]+ failed/ {
  finished = 1
  passed += $1 + allowed
  failed += $3 - allowed
  next
}

!hidden { print }

END {
  if (!finished) complain("the runner stopped before its closing line")
  for (record in listed) {
    if (record in differs || !finished) continue
    complain(ARGV[1] ":" listed[record] ": " record " no longer differs; take it off the list")
  }
  printf "%d passed, %d failed\n", passed, failed
  exit failed || !passed
}
