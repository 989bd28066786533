// Functions that do not follow one another plainly. The tests know these line numbers.
volatile int sink, never;

struct Counter {
	int used(int n);
	int unused(int n);
};

int Counter::used(int n)
{
	return n + sink;
}

int Counter::unused(int n)
{
	return n - sink;
}

template <typename T>
T twice(T x)
{
	return x + x;
}

extern "C" void _start()
{
	auto called = [](int n) {
		sink = n;
	};
	auto uncalled = [](int n) {
		never = n;
	};
	called(Counter().used(twice(sink)));
	if (never)
		uncalled(Counter().unused(twice<long>(sink)));
	__asm__ volatile("li a0, 0; li a7, 93; ecall");
}
