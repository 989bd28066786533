/* Built for the host in place of harness.c: prints the checksums that the guests must reproduce. */
#include <stdio.h>

#include "workload.h"

__attribute__((weak)) void setup(void)
{
}

int main(void)
{
	setup();
	for (uint32_t round = 0; round < SEEDS; round++)
		printf("0x%08x,%c", (unsigned)work(seed_of_round(round)), round % 8 == 7 ? '\n' : ' ');
	return 0;
}
