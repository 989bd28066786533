/* Greets, then prints each argument on a line of its own. */
#include "guest.h"

static void print_argument(const char *argument)
{
	print("argument: ");
	print(argument);
	print("\n");
}

int main(int argc, char **argv)
{
	print(sizeof(long) == 8 ? "Hello from RV64!\n" : "Hello from RV32!\n");
	for (int i = 1; i < argc; i++)
		print_argument(argv[i]);
	return 0;
}
