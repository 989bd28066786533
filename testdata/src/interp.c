/* A stack machine whose dispatch is an indirect jump, running three small bytecode programs. */
#include "workload.h"

enum opcode {
	PUSH, GET, SET, LOAD, STORE, DUP, ADD, SUB, MUL, REM, AND, XOR, SHR, LESS, EQUAL,
	JUMP, JUMP_IF_ZERO, CALL, RETURN, NATIVE,
};

enum { LOCALS = 4, CELLS = 128, DEPTH = 32 };

struct frame {
	const uint8_t *resume;
	uint32_t locals[LOCALS];
};

static uint32_t cells[CELLS], random_state;

static uint32_t native_random(uint32_t limit)
{
	return random_next(&random_state) % limit;
}

static uint32_t native_scramble(uint32_t value)
{
	return fold(value, 0);
}

static uint32_t (*const natives[])(uint32_t) = {native_random, native_scramble};

/* Jump targets are offsets, given at the start of each line. Local 0 is the argument. */
static const uint8_t fibonacci[] = {
	/*  0 */ GET, 0, PUSH, 2, LESS, JUMP_IF_ZERO, 10,
	/*  7 */ GET, 0, RETURN,
	/* 10 */ GET, 0, PUSH, 1, SUB, CALL, 0,
	/* 17 */ GET, 0, PUSH, 2, SUB, CALL, 0, ADD, RETURN,
};

/* Counts the steps of Collatz's sequence. */
static const uint8_t collatz[] = {
	/*  0 */ PUSH, 0, SET, 1,
	/*  4 */ PUSH, 1, GET, 0, LESS, JUMP_IF_ZERO, 39,
	/* 11 */ GET, 1, PUSH, 1, ADD, SET, 1,
	/* 18 */ GET, 0, DUP, PUSH, 1, AND, JUMP_IF_ZERO, 32,
	/* 26 */ PUSH, 3, MUL, PUSH, 1, ADD,
	/* 32 */ PUSH, 1, SHR, SET, 0, JUMP, 4,
	/* 39 */ GET, 1, RETURN,
};

/* Sorts random numbers into the cells by insertion, and mixes the median with the least. */
static const uint8_t insertion_sort[] = {
	/*  0 */ PUSH, 0, SET, 1,
	/*  4 */ PUSH, 250, NATIVE, 0, SET, 3, GET, 1, SET, 2,
	/* 14 */ GET, 2, JUMP_IF_ZERO, 47,
	/* 18 */ GET, 3, GET, 2, PUSH, 1, SUB, LOAD, LESS, JUMP_IF_ZERO, 47,
	/* 29 */ GET, 2, GET, 2, PUSH, 1, SUB, LOAD, STORE,
	/* 38 */ GET, 2, PUSH, 1, SUB, SET, 2, JUMP, 14,
	/* 47 */ GET, 2, GET, 3, STORE,
	/* 52 */ GET, 1, PUSH, 1, ADD, DUP, SET, 1, GET, 0, EQUAL, JUMP_IF_ZERO, 4,
	/* 65 */ GET, 0, PUSH, 1, SHR, LOAD, NATIVE, 1, PUSH, 0, LOAD, XOR, PUSH, 251, REM, RETURN,
};

static uint32_t interpret(const uint8_t *code, uint32_t argument)
{
	struct frame frames[DEPTH], *frame = frames;
	uint32_t stack[DEPTH], *top = stack;
	const uint8_t *pc = code;

	frame->locals[0] = argument;
	*top = 0;
	for (;;) {
		switch (*pc++) {
		case PUSH: *++top = *pc++; break;
		case GET: *++top = frame->locals[*pc++]; break;
		case SET: frame->locals[*pc++] = *top--; break;
		case LOAD: *top = cells[*top % CELLS]; break;
		case STORE: top -= 2; cells[top[1] % CELLS] = top[2]; break;
		case DUP: top++; *top = top[-1]; break;
		case ADD: top--; *top += top[1]; break;
		case SUB: top--; *top -= top[1]; break;
		case MUL: top--; *top *= top[1]; break;
		case REM: top--; *top %= top[1]; break;
		case AND: top--; *top &= top[1]; break;
		case XOR: top--; *top ^= top[1]; break;
		case SHR: top--; *top >>= top[1]; break;
		case LESS: top--; *top = *top < top[1]; break;
		case EQUAL: top--; *top = *top == top[1]; break;
		case JUMP: pc = code + *pc; break;
		case JUMP_IF_ZERO: pc = *top-- ? pc + 1 : code + *pc; break;
		case NATIVE: *top = natives[*pc++](*top); break;
		case CALL:
			frame++;
			frame->resume = pc + 1;
			frame->locals[0] = *top--;
			pc = code + *pc;
			break;
		case RETURN:
			if (frame == frames)
				return *top;
			pc = frame->resume;
			frame--;
			break;
		default:
			return 0;
		}
	}
}

uint32_t work(uint32_t seed)
{
	random_state = seed;
	uint32_t sum = interpret(fibonacci, 17 + seed % 2);
	for (int i = 0; i < 60; i++)
		sum = fold(sum, interpret(collatz, 1 + random_next(&seed) % 10000));
	return fold(sum, interpret(insertion_sort, CELLS));
}
