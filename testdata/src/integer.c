/* A mix of classic integer kernels: a sieve, a matrix product, eight queens and edit distance. */
#include "workload.h"

enum { SIEVE_SIZE = 32768, ORDER = 48, QUEENS = 8, LINE_SIZE = 192 };

static uint8_t composite[SIEVE_SIZE];
static int16_t left[ORDER][ORDER], right[ORDER][ORDER];

static uint32_t count_primes(uint32_t limit)
{
	uint32_t count = 0;
	for (uint32_t n = 0; n < limit; n++)
		composite[n] = 0;
	for (uint32_t n = 2; n < limit; n++) {
		if (composite[n])
			continue;
		count++;
		for (uint32_t multiple = n * n; multiple < limit; multiple += n)
			composite[multiple] = 1;
	}
	return count;
}

static uint32_t multiply_matrices(uint32_t seed)
{
	uint32_t sum = 0;
	for (int i = 0; i < ORDER; i++) {
		for (int j = 0; j < ORDER; j++) {
			uint32_t r = random_next(&seed);
			left[i][j] = (int)(r & 0xfff) - 2048;
			right[i][j] = (int)(r >> 20) - 2048;
		}
	}
	for (int i = 0; i < ORDER; i++) {
		for (int j = 0; j < ORDER; j++) {
			int32_t product = 0;
			for (int k = 0; k < ORDER; k++)
				product += left[i][k] * right[k][j];
			sum = fold(sum, product);
		}
	}
	return sum;
}

/* place_queens counts the ways to fill the remaining rows, given the attacked squares of the next. */
static uint32_t place_queens(uint32_t columns, uint32_t rising, uint32_t falling)
{
	const uint32_t row = (1u << QUEENS) - 1;
	uint32_t ways = columns == row;
	for (uint32_t safe = row & ~(columns | rising | falling); safe; safe &= safe - 1) {
		uint32_t queen = safe & -safe;
		ways += place_queens(columns | queen, (rising | queen) << 1, (falling | queen) >> 1);
	}
	return ways;
}

static int least(int a, int b)
{
	return a < b ? a : b;
}

static uint32_t edit_distance(const char *a, const char *b)
{
	int row[LINE_SIZE], j = 0;
	for (int i = 0; i < LINE_SIZE; i++)
		row[i] = i;
	for (; *a; a++) {
		int diagonal = row[0]++;
		for (j = 0; b[j]; j++) {
			int replaced = diagonal + (*a != b[j]);
			diagonal = row[j + 1];
			row[j + 1] = least(replaced, least(row[j], diagonal) + 1);
		}
	}
	return row[j];
}

uint32_t work(uint32_t seed)
{
	char a[LINE_SIZE], b[LINE_SIZE];
	make_text(a, sizeof a, seed);
	make_text(b, sizeof b, ~seed);
	uint32_t sum = fold(count_primes(SIEVE_SIZE - seed % 1024), multiply_matrices(seed));
	return fold(fold(sum, place_queens(0, 0, 0)), edit_distance(a, b));
}
