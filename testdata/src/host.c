/* Output for workloads built for the host. */
#include <stdio.h>

#include "guest.h"

void print(const char *text)
{
	fputs(text, stdout);
}
