/* Ends the host's run with status TOO_LONG after MAX_BLOCKS basic blocks, as some
 * csmith programs never end. A count makes that choice the same on a busy host. */
#include <stdlib.h>

/* -fsanitize-coverage=trace-pc calls this in every basic block. */
void __sanitizer_cov_trace_pc(void)
{
    static long blocks;

    if (++blocks > MAX_BLOCKS)
        exit(TOO_LONG);
}
