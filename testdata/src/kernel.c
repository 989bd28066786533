/* A supervisor-mode kernel for paged.c: Sv32 or Sv39 with 4 KiB pages only, one address space
   and ASID for each process, and round-robin scheduling. */
#include "paged.h"

#if __riscv_xlen == 32
enum { LEVELS = 2, INDEX_BITS = 10, ASID_SHIFT = 22 };
#define SATP_MODE (1ul << 31)
#else
enum { LEVELS = 3, INDEX_BITS = 9, ASID_SHIFT = 44 };
#define SATP_MODE (8ul << 60)
#endif

enum { PAGE_SHIFT = 12, PAGE_SIZE = 1 << PAGE_SHIFT, FRAMES = 1024, PPN_SHIFT = 10 };
enum { PTE_V = 1, PTE_R = 2, PTE_W = 4, PTE_X = 8, PTE_U = 16, PTE_G = 32, PTE_A = 64, PTE_D = 128 };
enum { SSTATUS_SUM = 1 << 18, CAUSE_USER_ECALL = 8 };
enum { USER_TEXT = 0x10000, USER_HEAP = 0x10000000, USER_STACK_TOP = 0x7ffff000, USER_STACK_SIZE = 4 * PAGE_SIZE };
/* Indexes into a process's registers. The pc takes the place of x0. */
enum { PC = 0, SP = 2, A0 = 10, A1, A2 };

struct process {
	uintptr_t registers[32], satp;
	int running;
};

/* From bare.ld. */
extern char text_start[], text_end[], _end[];

/* run_user, in trap.S, runs a process until it traps and returns scause. */
uintptr_t run_user(uintptr_t registers[32]);
_Noreturn void finish(int status);

static char frames[FRAMES][PAGE_SIZE] __attribute__((aligned(PAGE_SIZE)));
static struct process processes[PROCESSES];
static int has_asids;

/* allocate returns a zeroed frame. The odd stride scatters neighbouring pages, as a busy system does. */
static uintptr_t allocate(void)
{
	static unsigned allocated;
	return (uintptr_t)frames[allocated++ * 389 % FRAMES];
}

static void map(uintptr_t root, uintptr_t va, uintptr_t pa, unsigned flags)
{
	uintptr_t *table = (uintptr_t *)root;
	for (int level = LEVELS - 1;; level--) {
		uintptr_t *pte = &table[(va >> (PAGE_SHIFT + level * INDEX_BITS)) % (1 << INDEX_BITS)];
		if (level == 0) {
			*pte = pa >> PAGE_SHIFT << PPN_SHIFT | flags | PTE_V | PTE_A | PTE_D;
			return;
		}
		if (!*pte)
			*pte = allocate() >> PAGE_SHIFT << PPN_SHIFT | PTE_V;
		table = (uintptr_t *)(*pte >> PPN_SHIFT << PAGE_SHIFT);
	}
}

/* user_address is where a process sees a part of the image, whose code is position-independent. */
static uintptr_t user_address(uintptr_t pa)
{
	return pa - (uintptr_t)text_start + USER_TEXT;
}

static uintptr_t new_address_space(void)
{
	uintptr_t root = allocate(), pa = (uintptr_t)text_start;
	for (; pa < (uintptr_t)text_end; pa += PAGE_SIZE) {
		map(root, pa, pa, PTE_R | PTE_X | PTE_G);
		map(root, user_address(pa), pa, PTE_R | PTE_X | PTE_U);
	}
	for (; pa < (uintptr_t)_end; pa += PAGE_SIZE)
		map(root, pa, pa, PTE_R | PTE_W | PTE_G);
	for (uintptr_t va = USER_HEAP; va < USER_HEAP + HEAP_SIZE; va += PAGE_SIZE)
		map(root, va, allocate(), PTE_R | PTE_W | PTE_U);
	for (uintptr_t va = USER_STACK_TOP - USER_STACK_SIZE; va < USER_STACK_TOP; va += PAGE_SIZE)
		map(root, va, allocate(), PTE_R | PTE_W | PTE_U);
	return root;
}

static void switch_to(const struct process *process)
{
	__asm__ volatile("csrw satp, %0" ::"r"(process->satp) : "memory");
	if (!has_asids)
		__asm__ volatile("sfence.vma" ::: "memory");
}

void setup(void)
{
	for (uintptr_t pid = 0; pid < PROCESSES; pid++)
		processes[pid].satp = SATP_MODE | pid << ASID_SHIFT | new_address_space() >> PAGE_SHIFT;

	/* ASID bits that the hart lacks read back as zero. */
	const struct process *last = &processes[PROCESSES - 1];
	uintptr_t satp;
	switch_to(last);
	__asm__ volatile("csrr %0, satp" : "=r"(satp));
	has_asids = satp == last->satp;
}

void system_call(enum call call, void *buffer, size_t size)
{
	register uintptr_t a0 __asm__("a0") = call;
	register void *a1 __asm__("a1") = buffer;
	register size_t a2 __asm__("a2") = size;
	__asm__ volatile("ecall" ::"r"(a0), "r"(a1), "r"(a2) : "memory");
}

static void process_start(void *heap, uint32_t seed)
{
	system_call(CALL_EXIT, NULL, process_main(heap, seed));
}

/* run_slice runs a process until it yields or exits. */
static void run_slice(int pid)
{
	struct process *process = &processes[pid];
	uintptr_t *r = process->registers;

	switch_to(process);
	for (;;) {
		if (run_user(r) != CAUSE_USER_ECALL)
			finish(3);
		r[PC] += 4;
		if (r[A0] == CALL_EXIT || r[A0] == CALL_YIELD)
			break;
		__asm__ volatile("csrs sstatus, %0" ::"r"(SSTATUS_SUM) : "memory");
		serve(pid, r[A0], (void *)r[A1], r[A2]);
		__asm__ volatile("csrc sstatus, %0" ::"r"(SSTATUS_SUM) : "memory");
	}
	process->running = r[A0] == CALL_YIELD;
}

void run_processes(uint32_t values[PROCESSES])
{
	for (int pid = 0; pid < PROCESSES; pid++) {
		uintptr_t *r = processes[pid].registers;
		r[PC] = user_address((uintptr_t)process_start);
		r[SP] = USER_STACK_TOP;
		r[A0] = USER_HEAP;
		r[A1] = (int32_t)values[pid]; /* the calling convention sign-extends */
		processes[pid].running = 1;
	}
	for (int pid = 0, left = PROCESSES; left; pid = (pid + 1) % PROCESSES) {
		if (!processes[pid].running)
			continue;
		run_slice(pid);
		if (!processes[pid].running) {
			values[pid] = processes[pid].registers[A2];
			left--;
		}
	}
}
