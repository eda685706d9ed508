# Passes its input through and adds up the closing lines in it, which are "NAME: N passed, ...".
# Exits with 1 if anything failed or nothing ran.
{
  print
  fflush()
}

/^[^ ].*: [0-9]+ passed, [0-9]+ failed(, [0-9]+ skipped)?$/ {
  sub(/.*: /, "")
  passed += $1
  failed += $3
  skipped += $5
}

END {
  printf "%d passed, %d failed%s\n", passed, failed, skipped ? ", " skipped " skipped" : ""
  exit failed || !passed
}
