/* Makes only the calls that every program with stdio does. */
#include <stdio.h>

int main(void)
{
	printf("hello %d\n", 1);
	return 42;
}
