/* Single precision: a ray tracer, and a filter bank over 16-bit sound.
   Fused multiply-adds are spelt out, so that every machine rounds alike. */
#include "workload.h"

#define fmaf __builtin_fmaf
#define sqrtf __builtin_sqrtf

enum { SPHERES = 12, PIXELS = 48, BOUNCES = 3, SAMPLES = 4096, BANDS = 8 };

struct vector {
	float x, y, z;
};

struct sphere {
	struct vector centre;
	float radius, shine;
};

/* A two-pole resonator. */
struct band {
	float feedback[2], past[2];
};

static struct sphere spheres[SPHERES];

static float random_unit(uint32_t *seed)
{
	return (int32_t)random_next(seed) / 2147483648.0f;
}

static float dot(struct vector a, struct vector b)
{
	return fmaf(a.x, b.x, fmaf(a.y, b.y, a.z * b.z));
}

/* along returns from + t * direction. */
static struct vector along(struct vector from, struct vector direction, float t)
{
	return (struct vector){from.x + t * direction.x, from.y + t * direction.y, from.z + t * direction.z};
}

static struct vector unit(struct vector v)
{
	float scale = 1 / sqrtf(dot(v, v));
	return (struct vector){v.x * scale, v.y * scale, v.z * scale};
}

static const struct sphere *first_hit(struct vector from, struct vector direction, float *distance)
{
	const struct sphere *hit = NULL;
	*distance = 1e9f;
	for (const struct sphere *s = spheres; s < spheres + SPHERES; s++) {
		struct vector offset = along(s->centre, from, -1);
		float middle = dot(offset, direction);
		float square = middle * middle - dot(offset, offset) + s->radius * s->radius;
		if (square < 0)
			continue;
		float t = middle - sqrtf(square);
		if (t > 0.001f && t < *distance) {
			*distance = t;
			hit = s;
		}
	}
	return hit;
}

static float trace(struct vector from, struct vector direction, int bounces)
{
	const struct vector sun = {0.48f, 0.64f, -0.6f};
	float distance;
	const struct sphere *hit = first_hit(from, direction, &distance);
	if (!hit)
		return 0.3f + 0.2f * direction.y;

	struct vector point = along(from, direction, distance), normal = unit(along(point, hit->centre, -1));
	float light = dot(normal, sun);
	if (light < 0 || first_hit(point, sun, &distance))
		light = 0;
	if (bounces == 0)
		return light;
	float mirrored = trace(point, along(direction, normal, -2 * dot(direction, normal)), bounces - 1);
	return fmaf(hit->shine, mirrored - light, light);
}

static uint32_t render(uint32_t seed)
{
	uint32_t sum = 0;
	for (struct sphere *s = spheres; s < spheres + SPHERES; s++) {
		s->centre.x = 4 * random_unit(&seed);
		s->centre.y = 4 * random_unit(&seed);
		s->centre.z = 9 + 2 * random_unit(&seed);
		s->radius = 1.2f + 0.5f * random_unit(&seed);
		s->shine = 0.5f + 0.3f * random_unit(&seed);
	}
	for (int y = 0; y < PIXELS; y++) {
		for (int x = 0; x < PIXELS; x++) {
			struct vector eye = {0, 0, 0}, direction = {x - PIXELS / 2, y - PIXELS / 2, PIXELS};
			sum = fold(sum, (int32_t)(trace(eye, unit(direction), BOUNCES) * 16777216.0f));
		}
	}
	return sum;
}

static uint32_t equalise(uint32_t seed)
{
	struct band bands[BANDS];
	uint32_t sum = 0;
	for (int i = 0; i < BANDS; i++)
		bands[i] = (struct band){{1.8f - 0.45f * i, -0.9f}, {0, 0}};
	for (int n = 0; n < SAMPLES; n++) {
		float in = (int16_t)random_next(&seed) * 0.05f, out = 0;
		for (struct band *b = bands; b < bands + BANDS; b++) {
			float now = fmaf(b->feedback[0], b->past[0], fmaf(b->feedback[1], b->past[1], in));
			out += now - b->past[1];
			b->past[1] = b->past[0];
			b->past[0] = now;
		}
		sum = fold(sum, (int32_t)(out > 32767 ? 32767 : out < -32768 ? -32768 : out));
	}
	return sum;
}

uint32_t work(uint32_t seed)
{
	return fold(render(seed), equalise(seed));
}
