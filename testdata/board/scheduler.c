/* A preemptive scheduler for the virt board. Three user tasks compute and never yield, so only
   the timer lets them share the hart. A fourth sleeps, in the end with the hart in WFI. */
#include <stdint.h>

#define POWER (*(volatile uint32_t *)0x100000)
#define MTIMECMP ((volatile uint32_t *)0x2004000)
#define MTIME ((volatile uint32_t *)0x200bff8)
#define UART ((volatile uint8_t *)0x10000000)

enum { TASKS = 4, STACK_WORDS = 256, QUANTUM = 997, NAP = 1000000, NAPS = 5 }; /* times are in ticks */
enum { PC = 0, SP = 2, A0 = 10, A1 = 11 };
enum { SLEEP, EXIT };
enum { USER_ECALL = 8, TIMER = 7 };

struct task {
	uintptr_t context[32], stack[STACK_WORDS] __attribute__((aligned(16)));
	uint64_t wakes;
	uint32_t result, preemptions, done;
};

static struct task tasks[TASKS];
static uint32_t fingerprint; /* of where each interrupt struck */

static void system_call(uintptr_t number, uintptr_t argument)
{
	register uintptr_t a0 __asm__("a0") = number, a1 __asm__("a1") = argument;
	__asm__ volatile("ecall" : : "r"(a0), "r"(a1) : "memory");
}

/* The number of primes below 100,000. */
static void primes(void)
{
	uint32_t count = 0;
	for (uint32_t n = 2, d; n < 100000; n++) {
		for (d = 2; d * d <= n && n % d; d++)
			;
		count += d * d > n;
	}
	system_call(EXIT, count);
}

/* The start below 10,000 of the longest Collatz sequence. */
static void collatz(void)
{
	uint32_t best = 0, longest = 0;
	for (uint32_t start = 1; start < 10000; start++) {
		uint32_t steps = 0;
		for (uint32_t n = start; n != 1; steps++)
			n = n & 1 ? 3 * n + 1 : n / 2;
		if (steps > longest)
			best = start, longest = steps;
	}
	system_call(EXIT, best);
}

static __attribute__((noinline)) uint32_t fib(uint32_t n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }

static void fibonacci(void) { system_call(EXIT, fib(27)); }

static void sleeper(void)
{
	for (int i = 0; i < NAPS; i++)
		system_call(SLEEP, NAP);
	system_call(EXIT, NAPS);
}

static const struct {
	const char *name;
	void (*entry)(void);
} programs[TASKS] = {{"primes", primes}, {"collatz", collatz}, {"fibonacci", fibonacci}, {"sleeper", sleeper}};

static void print(const char *text)
{
	for (; *text; UART[0] = *text++)
		while (!(UART[5] & 0x20))
			;
}

static void print_number(const char *before, uint32_t n)
{
	char digits[12], *p = digits + sizeof digits;
	*--p = 0;
	do
		*--p = '0' + n % 10;
	while (n /= 10);
	print(before);
	print(p);
}

static uint64_t now(void)
{
	uint32_t high, low;
	do
		high = MTIME[1], low = MTIME[0];
	while (high != MTIME[1]);
	return (uint64_t)high << 32 | low;
}

static void set_alarm(uint64_t time)
{
	MTIMECMP[0] = UINT32_MAX;
	MTIMECMP[1] = time >> 32;
	MTIMECMP[0] = time;
}

static void power_off(uint16_t status)
{
	for (;;)
		POWER = status ? (uint32_t)status << 16 | 0x3333 : 0x5555;
}

static void report(void)
{
	for (int i = 0; i < TASKS; i++) {
		print(programs[i].name);
		print_number(": ", tasks[i].result);
		print_number(", preemptions: ", tasks[i].preemptions);
		print("\n");
	}
	print_number("fingerprint: ", fingerprint);
	print("\n");
}

/* choose returns the next task after the given one that can run, and waits for one if it must. */
static struct task *choose(struct task *task)
{
	for (;;) {
		uint64_t time = now(), earliest = UINT64_MAX;
		for (int i = 0; i < TASKS; i++) {
			if (++task == tasks + TASKS)
				task = tasks;
			if (!task->done && task->wakes <= time) {
				set_alarm(time + QUANTUM);
				return task;
			}
			if (!task->done && task->wakes < earliest)
				earliest = task->wakes;
		}
		if (earliest == UINT64_MAX) {
			report();
			power_off(0);
		}
		set_alarm(earliest);
		__asm__ volatile("wfi");
	}
}

struct task *handle(struct task *task, intptr_t cause)
{
	if (cause == INTPTR_MIN + TIMER) {
		task->preemptions++;
		fingerprint = fingerprint * 31 + task->context[PC] + task->context[A0];
	} else if (cause != USER_ECALL) {
		power_off(100 + cause);
	} else if (task->context[A0] == SLEEP) {
		task->wakes = now() + task->context[A1];
		task->context[PC] += 4;
	} else {
		task->result = task->context[A1];
		task->done = 1;
	}
	return choose(task);
}

struct task *start(void)
{
	for (int i = 0; i < TASKS; i++) {
		tasks[i].context[PC] = (uintptr_t)programs[i].entry;
		tasks[i].context[SP] = (uintptr_t)(tasks[i].stack + STACK_WORDS);
	}
	/* One PMP entry opens all memory, and mret leads to user mode. */
	__asm__ volatile("csrw pmpaddr0, %0; csrwi pmpcfg0, 0x1f; csrw mstatus, zero; csrw mie, %1" : : "r"(-1L), "r"(1 << TIMER));
	return choose(tasks + TASKS - 1);
}
