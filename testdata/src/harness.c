/* Runs a workload for ROUNDS rounds, or as many as the first argument says, and checks each
   against SUMS, the checksums that reference.c printed on the host. */
#include "workload.h"

static const uint32_t expected[SEEDS] = {
#include SUMS
};

__attribute__((weak)) void setup(void)
{
}

/* parse_rounds returns 0 unless text is a number of at most nine digits. */
static uint32_t parse_rounds(const char *text)
{
	uint32_t rounds = 0;
	for (int i = 0; text[i]; i++) {
		if (i == 9 || text[i] < '0' || text[i] > '9')
			return 0;
		rounds = rounds * 10 + (text[i] - '0');
	}
	return rounds;
}

int main(int argc, char **argv)
{
	uint32_t rounds = argc > 1 ? parse_rounds(argv[1]) : ROUNDS;
	if (rounds == 0) {
		print(NAME ": the argument is the number of rounds, 1 to 999999999\n");
		return 2;
	}
	setup();
	for (uint32_t round = 0; round < rounds; round++) {
		if (work(seed_of_round(round)) != expected[round % SEEDS]) {
			print(NAME ": wrong checksum\n");
			return 1;
		}
	}
	print(NAME ": ok\n");
	return 0;
}
