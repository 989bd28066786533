/* A hot loop that keeps its total in memory. With NEAR that word directly follows the loop's code,
   as in a bare-metal image; otherwise it is pages away. The instructions are the same. */
#include "workload.h"

enum { TURNS = 50000 };

#ifdef __riscv

uint32_t accumulate(uint32_t x, uint32_t turns);

__asm__(
	".pushsection .rwx, \"awx\"\n"
	".option push\n"
	".option norelax\n"
	".balign 64\n"
	"accumulate:\n"
	"	lla a2, total\n"
	"	sw zero, (a2)\n"
	"1:	slli a3, a0, 2\n"
	"	add a0, a0, a3\n"
	"	addi a0, a0, 1\n"
	"	lw a3, (a2)\n"
	"	xor a3, a3, a1\n"
	"	add a3, a3, a0\n"
	"	sw a3, (a2)\n"
	"	addi a1, a1, -1\n"
	"	bnez a1, 1b\n"
	"	lw a0, (a2)\n"
	"	ret\n"
	".option pop\n"
#ifndef NEAR
	".section .bss\n"
	".zero 0x10000\n"
#endif
	".balign 4\n"
	"total: .zero 4\n"
	".popsection");

#else

static uint32_t accumulate(uint32_t x, uint32_t turns)
{
	uint32_t total = 0;
	for (; turns; turns--) {
		x = 5 * x + 1;
		total = (total ^ turns) + x;
	}
	return total;
}

#endif

uint32_t work(uint32_t seed)
{
	return accumulate(seed, TURNS);
}
