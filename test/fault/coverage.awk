# Adds up gcov's summaries of C files. Exits with 1 if fewer than `least` percent of the lines ran,
# or if there are not as many summaries as `files`.
/^File '/ {
  file = substr($2, 2, length($2) - 2)
}

/^Lines executed:/ && file ~ /\.c$/ {
  split($2, parts, /[:%]/)
  ran = int(parts[2] * $4 / 100 + 0.5)
  printf "%6.1f%% %5d of %5d  %s\n", parts[2], ran, $4, file
  all_ran += ran
  all_lines += $4
  seen++
}

/^Lines executed:/ {
  file = ""
}

END {
  if (seen != files) {
    printf "gcov reports on %d files, not %d\n", seen, files
    exit 1
  }
  percent = 100 * all_ran / all_lines
  printf "%6.1f%% %5d of %5d  lines in all; %d%% are needed\n", percent, all_ran, all_lines, least
  exit percent < least
}
