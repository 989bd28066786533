/* Hashing: SHA-256's compression function, CRC-32, and an open-addressed table of words. */
#include "workload.h"

enum { TEXT_SIZE = 32768, BLOCK_SIZE = 64, STEPS = 64, SLOTS = 4096 };

struct slot {
	uint64_t hash;
	uint32_t count;
};

static char text[TEXT_SIZE];
static uint32_t crc_table[256], step_constants[STEPS];
static struct slot slots[SLOTS];

static uint32_t rotate(uint32_t x, int n)
{
	return x >> n | x << (32 - n);
}

static void absorb(uint32_t state[8], const uint8_t *block)
{
	uint32_t w[STEPS];
	for (int i = 0; i < 16; i++, block += 4)
		w[i] = (uint32_t)block[0] << 24 | block[1] << 16 | block[2] << 8 | block[3];
	for (int i = 16; i < STEPS; i++) {
		uint32_t x = w[i - 15], y = w[i - 2];
		w[i] = w[i - 16] + (rotate(x, 7) ^ rotate(x, 18) ^ x >> 3) + w[i - 7] +
		       (rotate(y, 17) ^ rotate(y, 19) ^ y >> 10);
	}

	uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
	uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
	for (int i = 0; i < STEPS; i++) {
		uint32_t t1 = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) +
			      step_constants[i] + w[i];
		uint32_t t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
		h = g, g = f, f = e, e = d + t1, d = c, c = b, b = a, a = t1 + t2;
	}
	state[0] += a, state[1] += b, state[2] += c, state[3] += d;
	state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

static uint32_t digest(const uint8_t *data, size_t size, uint32_t key)
{
	uint32_t state[8], sum = 0;
	for (int i = 0; i < 8; i++)
		state[i] = random_next(&key);
	for (size_t at = 0; at + BLOCK_SIZE <= size; at += BLOCK_SIZE)
		absorb(state, data + at);
	for (int i = 0; i < 8; i++)
		sum = fold(sum, state[i]);
	return sum;
}

static uint32_t crc32(const uint8_t *data, size_t size)
{
	uint32_t crc = ~0u;
	while (size--)
		crc = crc_table[(crc ^ *data++) & 0xff] ^ crc >> 8;
	return ~crc;
}

/* count_words hashes each word with 64-bit FNV-1a, and returns the number of pairs of equal words. */
static uint32_t count_words(const char *at)
{
	uint32_t pairs = 0;
	for (int i = 0; i < SLOTS; i++)
		slots[i].count = 0;
	for (; *at; at++) {
		uint64_t hash = 0xcbf29ce484222325;
		for (; *at > ' '; at++)
			hash = (hash ^ (uint8_t)*at) * 0x100000001b3;
		uint32_t i = (hash ^ hash >> 32) % SLOTS;
		while (slots[i].count && slots[i].hash != hash)
			i = (i + 1) % SLOTS;
		slots[i].hash = hash;
		pairs += slots[i].count++;
	}
	return pairs;
}

void setup(void)
{
	for (uint32_t i = 0; i < COUNT(crc_table); i++) {
		uint32_t crc = i;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0xedb88320 : 0);
		crc_table[i] = crc;
	}
	/* Any constants cost the same as the standard's. */
	uint32_t seed = 1;
	for (int i = 0; i < STEPS; i++)
		step_constants[i] = random_next(&seed);
}

uint32_t work(uint32_t seed)
{
	const uint8_t *bytes = (const uint8_t *)text;
	make_text(text, sizeof text, seed);
	return fold(fold(digest(bytes, sizeof text, seed), crc32(bytes, sizeof text)), count_words(text));
}
