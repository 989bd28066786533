/* Checks every system call of newlib's libgloss. It prints its arguments, its
   input and each check that fails. The file "dated" has 513 bytes from 10^9 seconds. */
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>

#define CHECK(condition) ((condition) ? 0 : printf("line %d: %s\n", __LINE__, #condition))
#define FAILS(call, error) (errno = 0, CHECK((call) == -1 && errno == (error)))
#define SOIL(object) memset(&(object), 0x55, sizeof(object))

/* libgloss has these, but no header declares them. */
int _access(const char *, int), _faccessat(int, const char *, int, int), _lstat(const char *, struct stat *);
int _openat(int, const char *, int, int), _fstatat(int, const char *, struct stat *, int);

static void check_dated(int result, struct stat *s)
{
	CHECK(result == 0 && S_ISREG(s->st_mode) && s->st_size == 513 && s->st_nlink == 1);
	CHECK(s->st_atime == 1000000000 && s->st_mtime == 1000000000 && s->st_ctime == 1000000000);
	CHECK(s->st_blksize == 4096 && s->st_blocks == 2);
	SOIL(*s);
}

static void status(void)
{
	struct stat s;
	SOIL(s);
	check_dated(stat("dated", &s), &s);
	check_dated(stat("dated", &s), &s);
	check_dated(_lstat("dated", &s), &s);
	check_dated(_fstatat(AT_FDCWD, "dated", &s, 0), &s);
	check_dated(fstat(open("dated", O_RDONLY), &s), &s);
	CHECK(stat(".", &s) == 0 && S_ISDIR(s.st_mode));
	CHECK(!isatty(1));
}

static void files(void)
{
	char text[8] = "", name[5000] = "";
	FILE *f = fopen("a", "w");
	CHECK(f && fputs("one", f) >= 0 && fclose(f) == 0);
	f = fopen("a", "a+");
	CHECK(f && fputs("two", f) >= 0 && fseek(f, -4, SEEK_END) == 0 && ftell(f) == 2);
	CHECK(fgets(text, sizeof text, f) && !strcmp(text, "etwo") && fclose(f) == 0);

	CHECK(rename("a", "b") == 0 && _access("b", R_OK | W_OK) == 0);
	CHECK(_faccessat(AT_FDCWD, "b", F_OK, 0) == 0);
	FAILS(_access("a", F_OK), ENOENT);
	FAILS(link("b", "dated"), EEXIST);
	FAILS(link("b", "../b"), EACCES);
	FAILS(open("b", O_CREAT | O_EXCL | O_WRONLY, 0600), EEXIST);
	CHECK(remove("b") == 0 && close(_openat(AT_FDCWD, "b", O_CREAT | O_WRONLY, 0600)) == 0);
	FAILS(close(99), EBADF);
	FAILS(open(memset(name, 'x', sizeof name - 1), O_RDONLY), ENAMETOOLONG);
	CHECK(kill(2, SIGTERM) == 0);
}

static void heap(void)
{
	enum { size = 1 << 20 };
	char *volatile p = malloc(size);
	memset(p, 1, size);
	free(p);
	p = calloc(size, 1);
	CHECK(!memchr(p, 1, size));

	p = memset(sbrk(size), 1, size);
	sbrk(-size);
	CHECK(sbrk(size) == p && !memchr(p, 1, size));
	CHECK(sbrk(-100 * size) == (void *)-1);
}

/* 2,500,000 instructions take 2.5 seconds at one instruction a microsecond. */
static void clocks(void)
{
	struct timeval before, after;
	struct tms used;
	time_t seconds;
	SOIL(before), SOIL(after), SOIL(used), SOIL(seconds);
	clock_t start = clock();
	gettimeofday(&before, NULL);
	long turns = 1250000;
	__asm__ volatile("1: addi %0, %0, -1; bnez %0, 1b" : "+r"(turns));
	gettimeofday(&after, NULL);
	CHECK((clock() - start) / (CLOCKS_PER_SEC / 100) == 250);
	CHECK(((after.tv_sec - before.tv_sec) * 1000000 + after.tv_usec - before.tv_usec) / 10000 == 250);
	CHECK(time(&seconds) == 2 && seconds == 2 && after.tv_sec == 2);
	CHECK(times(&used) == used.tms_utime && used.tms_stime + used.tms_cutime + used.tms_cstime == 0);
}

int main(int argc, char **argv)
{
	clocks();
	status();
	files();
	heap();
	for (int i = 0; i < argc; i++)
		printf("[%s]", argv[i]);
	for (int c; (c = getchar()) != EOF;)
		putchar(c);
	return 42;
}
