/* The tests know these line numbers. */
static inline __attribute__((always_inline)) int square(int x)
{
	return x * x;
}

volatile int total, limit = 100;

void unreferenced(void)
{
	total = 1;
}

__attribute__((noinline)) void uncalled(void)
{
	total = 2;
}

void _start(void)
{
	for (int i = 0; i < limit; i++)
		total = square(limit);
	if (total < 0)
		uncalled();
	__asm__ volatile("li a0, 0; li a7, 93; ecall");
}
