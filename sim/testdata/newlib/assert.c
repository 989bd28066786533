/* Fails an assertion, which calls abort. */
#include <assert.h>

int main(int argc, char **argv)
{
	assert(argc == 0);
	return 0;
}
