// A library to preload, which gives a process the faults that RMHD_TEST_FAULTS
// lists. faults.go describes them.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <signal.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

static int has(const char *fault) {
	const char *faults = getenv("RMHD_TEST_FAULTS");
	return faults && strstr(faults, fault);
}

static void die(const char *why) {
	fprintf(stderr, "faults.c: %s\n", why);
	_exit(99);
}

static void swallow(int number) {
	stack_t stack;
	if (sigaltstack(NULL, &stack) == 0 && !(stack.ss_flags & (SS_ONSTACK | SS_DISABLE))) die("a handler ran on the wrong stack");
	if (number == SIGSEGV) die("the library's handler got a fault");
}

// SIGURG is spared, because Go may send it to any thread before the signals are reclaimed.
static void take_signals(void) {
	for (int number = 1; number < NSIG && has("taken-signals"); number++)
		if (number != SIGURG) signal(number, swallow);
}

int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
	int status = REAL(MPI_Init_thread)(argc, argv, required, provided);
	take_signals();
	return status;
}

int MPI_Finalize(void) {
	int status = REAL(MPI_Finalize)();
	take_signals();
	return status;
}

// Go makes its system calls itself, so only the kernel can answer its locks.
__attribute__((constructor)) static void answer_locks(void) {
	if (!has("no-locks") && !has("local-locks")) return;
	struct sock_filter rules[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_flock, 8, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_fcntl, 0, 8),
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[1])),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, F_GETLK, 5, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, F_SETLK, 4, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, F_SETLKW, 3, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, F_OFD_GETLK, 2, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, F_OFD_SETLK, 1, 0),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, F_OFD_SETLKW, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | (has("no-locks") ? ENOSYS : 0)),
		BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
	};
	struct sock_fprog filter = {sizeof rules / sizeof *rules, rules};
	if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &filter)) die("cannot filter system calls");
}

static int is_being_written(int fd) {
	char link[64], path[4096];
	snprintf(link, sizeof link, "/proc/self/fd/%d", fd);
	ssize_t length = readlink(link, path, sizeof path);
	return length > 4 && memcmp(path + length - 4, ".tmp", 4) == 0 && (fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDONLY;
}

static int is_lost(int fd) {
	const char *countdown = getenv("RMHD_TEST_COUNTDOWN");
	struct stat left;
	if (!has("lost-write") || !countdown || !is_being_written(fd) || stat(countdown, &left) || left.st_size == 0) return 0;
	if (truncate(countdown, left.st_size - 1)) die("cannot count down");
	return left.st_size == 1;
}

ssize_t pwritev(int fd, const struct iovec *pieces, int count, off_t at) {
	if (!is_lost(fd)) return REAL(pwritev)(fd, pieces, count, at);
	ssize_t bytes = 0;
	for (int i = 0; i < count; i++) bytes += pieces[i].iov_len;
	return bytes;
}

ssize_t pwrite(int fd, const void *data, size_t bytes, off_t at) {
	return is_lost(fd) ? (ssize_t)bytes : REAL(pwrite)(fd, data, bytes, at);
}

ssize_t pwrite64(int fd, const void *data, size_t bytes, off64_t at) { return pwrite(fd, data, bytes, at); }

ssize_t pread(int fd, void *data, size_t bytes, off_t at) {
	if (has("no-rewrites") && is_being_written(fd)) die("a file was read while it was being written");
	return REAL(pread)(fd, data, bytes, at);
}

ssize_t pread64(int fd, void *data, size_t bytes, off64_t at) { return pread(fd, data, bytes, at); }
