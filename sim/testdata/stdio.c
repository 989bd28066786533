/* Uses each part of the C library that reaches the host. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/time.h>

static void put(const char *mode, const char *text)
{
	FILE *f = fopen("notes.txt", mode);
	if (!f || fputs(text, f) < 0 || fclose(f))
		exit(100);
}

int main(int argc, char **argv)
{
	for (int i = 1; i < argc; i++)
		printf("argv[%d]=%s\n", i, argv[i]);

	int count, sum = 0, n;
	if (scanf("%d", &count) != 1)
		return 101;
	for (int i = 0; i < count && scanf("%d", &n) == 1; i++)
		sum += n;
	printf("mean=%.2f\n", (double)sum / count);
	if (argc > 2) {
		for (n = 0; getchar() != EOF; n++)
			;
		printf("rest=%d home=%s\n", n, getenv("HOME"));
	}

	put("w", "stale\n");
	put("w", "first\n");
	put("a", "second\n");
	char line[32];
	FILE *f = fopen("notes.txt", "r");
	if (!f || fseek(f, 6, SEEK_SET) || !fgets(line, sizeof line, f) || fclose(f))
		return 102;
	printf("line=%s", line);

	printf("missing=%d\n", !fopen("missing.txt", "r") && errno == ENOENT);
	printf("outside=%d\n", !fopen("../outside.txt", "w") && errno == EACCES);

	struct timeval now;
	gettimeofday(&now, NULL);
	printf("seconds=%d\n", (int)now.tv_sec);
	return 42;
}
