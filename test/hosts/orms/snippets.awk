# Writes each code block of a page to the file that the comment on its first line names.
# The environment's EXTENSION takes the place of /path/to/tombstone.
/^```/ {
  if (inside) close(file)
  inside = !inside
  file = ""
  next
}

inside && !file {
  if (NF != 2 || $2 !~ /^[a-z][a-z0-9_.\/-]*\.[a-z]+$/) {
    print FILENAME ":" FNR ": a code block must start with a comment that names its file"
    exit 1
  }
  file = $2
  if (system("mkdir -p \"$(dirname " file ")\"")) exit 1
}

inside {
  placeholder = "/path/to/tombstone"
  at = index($0, placeholder)
  if (at) $0 = substr($0, 1, at - 1) ENVIRON["EXTENSION"] substr($0, at + length(placeholder))
  print >file
}
