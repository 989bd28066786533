/* Input for the workloads that process text. */
#include "workload.h"

enum { VOCABULARY = 2048, LONGEST_WORD = 12 };

/* spell writes the word with the given number, and returns its end. */
static char *spell(char *out, uint32_t number)
{
	static const char consonants[] = "tnsrhldcmfpgwybv", vowels[] = "eeaaoiiu";
	uint32_t bits = fold(number, 1);
	for (uint32_t rarity = number + 1; rarity; rarity >>= 3, bits >>= 7) {
		*out++ = consonants[bits & 15];
		*out++ = vowels[bits >> 4 & 7];
	}
	return out;
}

void make_text(char *text, size_t size, uint32_t seed)
{
	char *end = text + size - 1;
	while (end - text > LONGEST_WORD) {
		uint32_t r = random_next(&seed);
		text = spell(text, r % VOCABULARY >> (r >> 29));
		*text++ = (r >> 16) % 16 ? ' ' : '\n';
	}
	while (text < end)
		*text++ = ' ';
	*text = 0;
}
