/* Runs a command as a user to whom a file's permissions apply, which they do not to root.
 * Usage: unprivileged COMMAND... */
#include <stdio.h>
#include <unistd.h>

enum { NOBODY = 65534 };

int main(int argc, char **argv) {
  if (argc > 1 && (geteuid() != 0 || (setgid(NOBODY) == 0 && setuid(NOBODY) == 0)))
    execvp(argv[1], argv + 1);
  perror("unprivileged");
  return 126;
}
