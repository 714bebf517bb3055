// MPI libraries install signal handlers as they start: MPICH for SIGUSR1, UCX and
// PSM for faults, SIGHUP, SIGINT and SIGTERM. A handler that lacks SA_ONSTACK runs
// on a goroutine's small stack, and one that replaces Go's hides the signal from it.
#include "signals.h"

#include <stddef.h>

// is_ours picks the signals that stop a run, and those by which Go panics,
// preempts, profiles and prints its stacks.
static int is_ours(int number) {
	switch (number) {
	case SIGHUP: case SIGINT: case SIGTERM: case SIGUSR1:
	case SIGSEGV: case SIGBUS: case SIGFPE: case SIGILL: case SIGTRAP:
	case SIGURG: case SIGPROF: case SIGQUIT: case SIGABRT:
		return 1;
	}
	return 0;
}

// sigaction fails only for the numbers that nobody may handle.
void signals_save(signal_actions *saved) {
	for (int number = 1; number < NSIG; number++) sigaction(number, NULL, &saved->of[number]);
}

// signals_reclaim takes our signals back. The library keeps any other, since it
// may depend on it, but its handler moves to the signal stack.
void signals_reclaim(const signal_actions *saved) {
	for (int number = 1; number < NSIG; number++) {
		struct sigaction action;
		if (is_ours(number)) {
			sigaction(number, &saved->of[number], NULL);
		} else if (sigaction(number, NULL, &action) == 0 && action.sa_handler != SIG_DFL && action.sa_handler != SIG_IGN) {
			action.sa_flags |= SA_ONSTACK;
			sigaction(number, &action, NULL);
		}
	}
}
