// Calls through a null pointer below three frames of different kinds.
void (*volatile callback)(void);
volatile int size = 40;

__attribute__((noipa)) int inner(void) { callback(); return size; }
__attribute__((noipa)) int large(void) { volatile char b[9000]; b[size] = 1; return inner() + b[size]; }
__attribute__((noipa)) int variable(void) { volatile char b[size]; b[0] = 1; return large() + b[0]; }
int main(void) { return variable() + 1; }
