/* Runs a few rounds of one of the workloads in testdata. */
#include "workload.h"

__attribute__((weak)) void setup(void)
{
}

int main(void)
{
	setup();
	for (uint32_t round = 0; round < 4; round++)
		work(seed_of_round(round));
	return 0;
}
