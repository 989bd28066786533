/* The guest's main. It runs a csmith program ROUNDS times, so that even the code
 * outside its loops gets hot. csmith rules out undefined behaviour only for the
 * variables' initial values, so each round starts from those. */
#include <string.h>

extern char __data_start[], __bss_end[]; /* from picolibc's linker script */

int csmith_main(void);

int main(void)
{
    size_t size = __bss_end - __data_start;
    char initial[size];

    memcpy(initial, __data_start, size);
    for (int round = 0; round < ROUNDS; round++) {
        csmith_main();
        memcpy(__data_start, initial, size);
    }
    return 0;
}
