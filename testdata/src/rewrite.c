/* Self-modifying code: a tiny compiler turns one random formula after another into machine code,
   always in the same buffer, and applies it to an array. The host interprets the formulas. */
#include "workload.h"

enum { FORMULAS = 20, TERMS = 12, VALUES = 4096 };

enum operation { ADD, XOR, XOR_LEFT, XOR_RIGHT, OPERATIONS };

struct term {
	enum operation operation;
	uint32_t operand; /* 1 to 31 */
};

static struct term formula[TERMS];
static uint32_t values[VALUES];

#ifdef __riscv

/* Encodings whose operands are a0 and a1. An immediate goes in at bit 20. */
enum {
	ADDI_A0_A0 = 0x00050513,
	XORI_A0_A0 = 0x00054513,
	/* RV64 needs the W forms, whose opcode has bit 3 set. */
	SLLI_A1_A0 = 0x00051593 | (__riscv_xlen == 64) << 3,
	SRLI_A1_A0 = 0x00055593 | (__riscv_xlen == 64) << 3,
	XOR_A0_A0_A1 = 0x00b54533,
	SEXT_A0 = ADDI_A0_A0 | (__riscv_xlen == 64) << 3,
	RET = 0x00008067,
};

/* A page of its own: only the compiler stores near this code. */
__asm__(".pushsection .rwx, \"awx\"\n.balign 4096\ncode: .zero 4096\n.popsection");
extern uint32_t code[];

static void compile(void)
{
	static const uint32_t encodings[OPERATIONS] = {ADDI_A0_A0, XORI_A0_A0, SLLI_A1_A0, SRLI_A1_A0};
	uint32_t *out = code;
	for (const struct term *t = formula; t < formula + TERMS; t++) {
		*out++ = encodings[t->operation] | t->operand << 20;
		if (t->operation >= XOR_LEFT)
			*out++ = XOR_A0_A0_A1;
	}
	*out++ = SEXT_A0;
	*out = RET;
	__asm__ volatile("fence.i" ::: "memory");
}

static uint32_t apply(uint32_t x)
{
	return ((uint32_t (*)(uint32_t))code)(x);
}

#else

static void compile(void)
{
}

static uint32_t apply(uint32_t x)
{
	for (const struct term *t = formula; t < formula + TERMS; t++) {
		switch (t->operation) {
		case ADD: x += t->operand; break;
		case XOR: x ^= t->operand; break;
		case XOR_LEFT: x ^= x << t->operand; break;
		default: x ^= x >> t->operand; break;
		}
	}
	return x;
}

#endif

uint32_t work(uint32_t seed)
{
	uint32_t sum = 0;
	for (int i = 0; i < VALUES; i++)
		values[i] = random_next(&seed);
	for (int n = 0; n < FORMULAS; n++) {
		for (int i = 0; i < TERMS; i++) {
			uint32_t r = random_next(&seed);
			formula[i] = (struct term){r % OPERATIONS, 1 + (r >> 8) % 31};
		}
		compile();
		for (int i = 0; i < VALUES; i++)
			sum += values[i] = apply(values[i]);
	}
	return sum;
}
