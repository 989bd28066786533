/* The interface between a workload and the harness, and helpers that workloads share.
   A workload computes the same values on RV32, RV64 and the host. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include "guest.h"

/* Rounds cycle through this many seeds, so that no branch predictor learns a round by heart. */
enum { SEEDS = 16 };

/* setup runs once, before the first round. Defining it is optional. */
void setup(void);

/* work does one round and returns a checksum that depends on the seed alone. */
uint32_t work(uint32_t seed);

/* random_next steps an xorshift generator, whose state must not be 0. */
static inline uint32_t random_next(uint32_t *state)
{
	uint32_t x = *state;
	x ^= x << 13;
	x ^= x >> 17;
	x ^= x << 5;
	return *state = x;
}

/* fold adds a value to a checksum. */
static inline uint32_t fold(uint32_t sum, uint32_t value)
{
	return ((sum << 5 | sum >> 27) ^ value) * 0x9e3779b1u;
}

static inline uint32_t seed_of_round(uint32_t round)
{
	return fold(1, round % SEEDS);
}

/* make_text fills a buffer with pronounceable words, some common and many rare, and a final NUL. */
void make_text(char *text, size_t size, uint32_t seed);

#endif
