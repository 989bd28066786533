/* A program to debug. The tests find lines by the comments that begin with "line:". */

struct pair {
	int first, second;
};

volatile int counter, source = 7, spinning;
struct pair pair = {3, 4};

int leaf(int n)
{
	counter += n; /* line: leaf */
	return counter;
}

int middle(int n)
{
	return leaf(n + 1) + 1;
}

int scale(int a, int b)
{
	return (a << 4) + b;
}

#ifdef __riscv_flen
double mean(double a, float b)
{
	return (a + b) / 2; /* line: mean */
}
#endif

/* handler skips the instruction that trapped. */
__attribute__((interrupt, aligned(4))) void handler(void)
{
	unsigned long pc;
	__asm__ volatile("csrr %0, mepc" : "=r"(pc));
	__asm__ volatile("csrw mepc, %0" : : "r"(pc + 4));
}

int main(void)
{
	int total = 0;
	for (int i = 0; i < 100000; i++)
		total += i & 1;
	total = middle(4); /* line: hot */
	pair.second = source;
#ifdef __riscv_flen
	__asm__ volatile("csrs mstatus, %0" : : "r"(0x2000));
	mean(1.5, 2.25f);
#endif
	__asm__ volatile("csrw mtvec, %0; csrwi mscratch, 21" : : "r"(handler));
	__asm__ volatile(".globl trapping; trapping: ecall; csrw mtvec, zero");
	while (spinning) /* line: spin */
		;
	return total + pair.second;
}

/* _start relies on the simulator for its stack. */
__attribute__((naked)) void _start(void)
{
	__asm__("call main");
#ifdef __riscv_32e
	__asm__("li t0, 93; ecall");
#else
	__asm__("li a7, 93; ecall");
#endif
}
