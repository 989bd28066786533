/* Double precision: gravitating bodies, and Gaussian elimination with pivoting.
   Fused multiply-adds are spelt out, so that every machine rounds alike. */
#include "workload.h"

#define fma __builtin_fma
#define fabs __builtin_fabs
#define sqrt __builtin_sqrt

enum { BODIES = 24, STEPS = 60, ORDER = 64 };

struct body {
	double position[3], velocity[3], mass;
};

static struct body bodies[BODIES];
/* The last column is the right-hand side. */
static double equations[ORDER][ORDER + 1];

static double random_unit(uint32_t *seed)
{
	return (int32_t)random_next(seed) / 2147483648.0;
}

static uint32_t fold_double(uint32_t sum, double value)
{
	union {
		double value;
		uint64_t bits;
	} number = {value};
	return fold(fold(sum, number.bits), number.bits >> 32);
}

static void attract(struct body *a, struct body *b, double dt)
{
	double offset[3], square = 0.01;
	for (int k = 0; k < 3; k++) {
		offset[k] = b->position[k] - a->position[k];
		square = fma(offset[k], offset[k], square);
	}
	double pull = dt / (square * sqrt(square));
	for (int k = 0; k < 3; k++) {
		a->velocity[k] += offset[k] * b->mass * pull;
		b->velocity[k] -= offset[k] * a->mass * pull;
	}
}

static void advance(double dt)
{
	for (int i = 0; i < BODIES; i++)
		for (int j = i + 1; j < BODIES; j++)
			attract(&bodies[i], &bodies[j], dt);
	for (int i = 0; i < BODIES; i++)
		for (int k = 0; k < 3; k++)
			bodies[i].position[k] = fma(bodies[i].velocity[k], dt, bodies[i].position[k]);
}

static uint32_t orbit(uint32_t seed)
{
	uint32_t sum = 0;
	for (int i = 0; i < BODIES; i++) {
		bodies[i].mass = 1.5 + random_unit(&seed);
		for (int k = 0; k < 3; k++) {
			bodies[i].position[k] = 10 * random_unit(&seed);
			bodies[i].velocity[k] = random_unit(&seed);
		}
	}
	for (int step = 0; step < STEPS; step++)
		advance(0.01);
	for (int i = 0; i < BODIES; i++)
		for (int k = 0; k < 3; k++)
			sum = fold_double(sum, bodies[i].position[k]);
	return sum;
}

static void eliminate(int column)
{
	int pivot = column;
	for (int i = column + 1; i < ORDER; i++)
		if (fabs(equations[i][column]) > fabs(equations[pivot][column]))
			pivot = i;
	for (int j = column; j <= ORDER; j++) {
		double swapped = equations[pivot][j];
		equations[pivot][j] = equations[column][j];
		equations[column][j] = swapped;
	}
	for (int i = column + 1; i < ORDER; i++) {
		double factor = -equations[i][column] / equations[column][column];
		for (int j = column; j <= ORDER; j++)
			equations[i][j] = fma(factor, equations[column][j], equations[i][j]);
	}
}

static uint32_t solve(uint32_t seed)
{
	double x[ORDER];
	uint32_t sum = 0;
	for (int i = 0; i < ORDER; i++)
		for (int j = 0; j <= ORDER; j++)
			equations[i][j] = random_unit(&seed);
	for (int column = 0; column < ORDER; column++)
		eliminate(column);
	for (int i = ORDER - 1; i >= 0; i--) {
		double rest = equations[i][ORDER];
		for (int j = i + 1; j < ORDER; j++)
			rest -= equations[i][j] * x[j];
		x[i] = rest / equations[i][i];
		sum = fold_double(sum, x[i]);
	}
	return sum;
}

uint32_t work(uint32_t seed)
{
	return fold(orbit(seed), solve(seed));
}
