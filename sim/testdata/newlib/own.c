/* Has functions of its own under the names of newlib's stubs, as a board's
   support package does. Prints "42 3 7 HEAP=1", and exits with 43. */
#include <ctype.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>

#define KEEP __attribute__((noipa))

static KEEP long times(long a, long b) { return a * b; }
static KEEP int kill(int a, int b) { return a + b; }
KEEP int unlink(void) { return 7; }

static long system_call(long number, long x, long y, long z)
{
	register long a0 __asm__("a0") = x, a1 __asm__("a1") = y, a2 __asm__("a2") = z, a7 __asm__("a7") = number;
	__asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
	return a0;
}

int _write(int fd, const char *text, size_t length)
{
	for (size_t i = 0; i < length; i++) {
		char c = toupper(text[i]);
		system_call(64, fd, (long)&c, 1);
	}
	return length;
}

static char heap[1 << 16];

void *_sbrk(ptrdiff_t increment)
{
	static size_t used;
	used += increment;
	return heap + used - increment;
}

void _exit(int code)
{
	for (;;)
		system_call(93, code + 1, 0, 0);
}

int main(void)
{
	size_t offset = (char *)malloc(1) - heap;
	printf("%ld %d %d heap=%d\n", times(6, 7), kill(1, 2), unlink(), offset < sizeof heap);
	return 42;
}
