#pragma once

#include <signal.h>

// What the process does on each signal.
typedef struct {
	struct sigaction of[NSIG];
} signal_actions;

void signals_save(signal_actions *saved);
void signals_reclaim(const signal_actions *saved);
