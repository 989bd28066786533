/* Output through the Linux system call. */
#include "guest.h"

enum { STDOUT = 1, SYS_WRITE = 64 };

void print(const char *text)
{
	size_t length = 0;
	while (text[length])
		length++;

	register long a0 __asm__("a0") = STDOUT;
	register const char *a1 __asm__("a1") = text;
	register size_t a2 __asm__("a2") = length;
	register long a7 __asm__("a7") = SYS_WRITE;
	__asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
}
