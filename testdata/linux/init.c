/* The only program of the Linux test system. It forks workers that take page faults, shows the
   interrupt counts and powers off. Given any argument, it first repeats lines from the
   console until one is empty. */
enum {
	SYS_MOUNT = 40, SYS_IOCTL = 29, SYS_OPENAT = 56, SYS_READ = 63, SYS_WRITE = 64, SYS_EXIT = 93,
	SYS_REBOOT = 142, SYS_CLONE = 220, SYS_WAIT4 = 260,
};
enum { AT_FDCWD = -100, SIGSEGV = 11, SIGCHLD = 17, TCSBRK = 0x5409 };
enum { WORKERS = 4, PAGES = 256, PAGE_SIZE = 4096 };

struct rusage {
	long times[4], sizes[4], minor_faults, rest[9];
};

static long call(long number, long first, long second, long third, long fourth)
{
	register long a0 __asm__("a0") = first, a1 __asm__("a1") = second, a2 __asm__("a2") = third;
	register long a3 __asm__("a3") = fourth, a4 __asm__("a4") = 0, a7 __asm__("a7") = number;
	__asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a3), "r"(a4), "r"(a7) : "memory");
	return a0;
}

static void print(const char *text)
{
	long length = 0;
	while (text[length])
		length++;
	call(SYS_WRITE, 1, (long)text, length, 0);
}

static void print_number(unsigned long n)
{
	char digits[24], *p = digits + sizeof digits;
	*--p = 0;
	do
		*--p = '0' + n % 10;
	while (n /= 10);
	print(p);
}

static volatile char pages[PAGES][PAGE_SIZE];
static char buffer[4096];

/* Each page is shared with the parent until this writes to it. */
static int work(int worker)
{
	for (int i = 0; i < PAGES; i++)
		if (++pages[i][0] != 2)
			return 100;
	return worker;
}

static long fork(void) { return call(SYS_CLONE, SIGCHLD, 0, 0, 0); }

static void run_workers(void)
{
	long pids[WORKERS];
	for (int i = 0; i < PAGES; i++)
		pages[i][0] = 1;
	for (int w = 0; w < WORKERS; w++)
		if ((pids[w] = fork()) == 0)
			call(SYS_EXIT, work(w), 0, 0, 0);
	for (int w = 0; w < WORKERS; w++) {
		int status = -1;
		static struct rusage usage;
		call(SYS_WAIT4, pids[w], (long)&status, 0, (long)&usage);
		print(status == w << 8 ? "init: worker passed after " : "init: worker FAILED after ");
		print_number(usage.minor_faults);
		print(" page faults\n");
	}
}

static void run_stray(void)
{
	int status = -1;
	long pid = fork();
	if (pid == 0) {
		extern volatile char _start[];
		_start[0] = 0;
		call(SYS_EXIT, 0, 0, 0, 0);
	}
	call(SYS_WAIT4, pid, (long)&status, 0, 0);
	print((status & 0x7f) == SIGSEGV ? "init: a store to code was refused\n" : "init: protection FAILED\n");
}

static void show_interrupts(void)
{
	call(SYS_MOUNT, (long)"proc", (long)"/proc", (long)"proc", 0);
	long fd = call(SYS_OPENAT, AT_FDCWD, (long)"/proc/interrupts", 0, 0), n;
	while ((n = call(SYS_READ, fd, (long)buffer, sizeof buffer, 0)) > 0)
		call(SYS_WRITE, 1, (long)buffer, n, 0);
}

static void echo(void)
{
	long n;
	print("init: type lines, then an empty one\n");
	while ((n = call(SYS_READ, 0, (long)buffer, sizeof buffer, 0)) > 1) {
		print("init: read ");
		call(SYS_WRITE, 1, (long)buffer, n, 0);
	}
}

__attribute__((used)) static void start(long *stack)
{
	print("init: in user space\n");
	if (stack[0] > 1) /* argc */
		echo();
	run_workers();
	run_stray();
	show_interrupts();
	print("init: powering off\n");
	call(SYS_IOCTL, 1, TCSBRK, 1, 0); /* let the console drain */
	call(SYS_REBOOT, 0xfee1dead, 0x28121969, 0x4321fedc, 0);
}

__asm__(".globl _start\n_start: mv a0, sp\n tail start");
