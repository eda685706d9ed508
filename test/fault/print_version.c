/* Prints the version of the SQLite that the dynamic linker gives to test programs. */
#include <sqlite3.h>
#include <stdio.h>

int main(void) {
  return puts(sqlite3_libversion()) < 0;
}
