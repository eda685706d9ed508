/* A signal to stop lets the command roll back and tidy up. While a migration runs, it goes to the
 * migration instead. */
#ifndef TOMBSTONE_CLI_SIGNALS_H
#define TOMBSTONE_CLI_SIGNALS_H

#include <signal.h>
#include <stdbool.h>
#include <sys/types.h>

/* Those that the caller ignores, as nohup does, stay ignored. */
void signals_catch(void);

/* The signal that has asked us to stop, or 0. */
int stop_signal(void);

/* For work that must be done in spite of that signal. */
void signals_forget(void);

/* Holds the signals back, and gives the mask to put back with signals_release. */
sigset_t signals_hold(void);
void signals_release(const sigset_t *mask);

/* Waits until the standard input can be read. Returns false if a signal to stop has come. */
bool signals_await_input(void);

/* 0 ends the forwarding. */
void signals_forward_to(pid_t child);

/* So that a closed pipe cannot end a migration halfway. */
void signals_survive_broken_pipe(void);

/* Dies of the signal that asked us to stop, if one did, as a shell expects. */
void signals_obey(void);

#endif
