/* The semidefinite relaxation: see lagrangian.py and separation.py.
 *
 * A literal 2i + s stands for (-1)^s times sign i. A cut is a row of WIDTH literals, padded with -1.
 */
#include "common.h"

#define WIDTH 7
#define LANES 8
#define MOST_BLOCKS 8
#define MEMORY 4

/* A library built for distribution picks its instruction set when it is loaded. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 && !defined(__AVX2__)
#define CLONED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define CLONED
#endif
#define INLINE static inline __attribute__((always_inline))
#define SIGN(literal) SIGNS[(literal) & 1]

static const float SIGNS[2] = {1, -1};

typedef float lanes __attribute__((vector_size(4 * LANES), aligned(4)));

INLINE float total(const lanes *v) {
    typedef float half __attribute__((vector_size(2 * LANES)));
    half c = (half){(*v)[0], (*v)[1], (*v)[2], (*v)[3]} + (half){(*v)[4], (*v)[5], (*v)[6], (*v)[7]};
    return (c[0] + c[2]) + (c[1] + c[3]);
}

INLINE float dot(const lanes *a, const lanes *b, int count) {
    lanes sums[4] = {0};
    int i = 0;
    for (; i + 4 <= count; i += 4) EACH(k, 4) sums[k] += a[i + k] * b[i + k];
    for (; i < count; i++) sums[0] += a[i] * b[i];
    sums[0] = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    return total(sums);
}

/* ---- lagrangian.py ---- */

typedef struct {
    int64_t order, cuts, rows;
    const float *cost;
    const int32_t *literals, *starts, *left, *right;
    const float *entries, *floors, *penalties;
    float *multipliers;
} Program;

/* The augmented Lagrangian, its gradient along the spheres, and the next multipliers. */
INLINE double evaluate(const Program *p, const int blocks, const lanes *restrict v,
                       lanes *restrict gradient, float *restrict next) {
    const int n = p->order;
    double value = 0;
    EACH(i, n) {
        lanes sums[2][MOST_BLOCKS] = {0};
        const float *row = p->cost + (size_t)i * n;
        int j = 0;
        for (; j + 2 <= n; j += 2)
            EACH(a, 2) EACH(b, blocks) sums[a][b] += row[j + a] * v[(j + a) * blocks + b];
        if (j < n) EACH(b, blocks) sums[0][b] += row[j] * v[j * blocks + b];
        EACH(b, blocks) gradient[i * blocks + b] = sums[0][b] + sums[1][b];
    }
    EACH(i, n) value += dot(gradient + i * blocks, v + i * blocks, blocks);
    EACH(c, p->cuts) {
        const int32_t *cut = p->literals + c * WIDTH;
        lanes sum[MOST_BLOCKS] = {0};
        int size = 0;
        for (; size < WIDTH && cut[size] >= 0; size++)
            EACH(b, blocks) sum[b] += SIGN(cut[size]) * v[(cut[size] >> 1) * blocks + b];
        float old = p->multipliers[c], moved = old - p->penalties[c] * (dot(sum, sum, blocks) - 1);
        next[c] = moved = moved > 0 ? moved : 0;
        value += (moved - old) * (moved + old) / (2 * p->penalties[c]);
        if (moved > 0)
            EACH(k, size) {
                lanes *row = gradient + (cut[k] >> 1) * blocks;
                const float weight = moved * SIGN(cut[k]);
                EACH(b, blocks) row[b] -= weight * sum[b];
            }
    }
    EACH(r, p->rows) {
        const int c = p->cuts + r;
        lanes sum = {0};
        for (int k = p->starts[r]; k < p->starts[r + 1]; k++)
            EACH(b, blocks)
                sum += p->entries[k] * v[p->left[k] * blocks + b] * v[p->right[k] * blocks + b];
        float old = p->multipliers[c], moved = old - p->penalties[c] * total(&sum);
        next[c] = moved = moved > p->floors[r] ? moved : p->floors[r];
        value += (moved - old) * (moved + old) / (2 * p->penalties[c]);
        if (moved != 0)
            for (int k = p->starts[r]; k < p->starts[r + 1]; k++) EACH(b, blocks) {
                int i = p->left[k] * blocks + b, j = p->right[k] * blocks + b;
                gradient[i] -= moved * p->entries[k] / 2 * v[j];
                gradient[j] -= moved * p->entries[k] / 2 * v[i];
            }
    }
    EACH(i, n) {
        float radial = dot(gradient + i * blocks, v + i * blocks, blocks);
        for (int b = i * blocks; b < (i + 1) * blocks; b++)
            gradient[b] = 2 * (gradient[b] - radial * v[b]);
    }
    return value;
}

CLONED static double lagrangian(const Program *p, int blocks, const lanes *v, lanes *gradient,
                                float *next) {
    if (blocks == 2) return evaluate(p, 2, v, gradient, next);
    if (blocks == 4) return evaluate(p, 4, v, gradient, next);
    if (blocks == 6) return evaluate(p, 6, v, gradient, next);
    return evaluate(p, MOST_BLOCKS, v, gradient, next);
}

/* Take `steps` steps of L-BFGS, then move the multipliers. */
CLONED int descend(const Program *p, int rank, float *vectors, const float *scales, int steps,
                   double *result) {
    const int n = p->order, blocks = rank / LANES, size = n * blocks, count = p->cuts + p->rows;
    char *memory = malloc(sizeof(lanes) * (size * (5 + 2 * MEMORY) + 1) + sizeof(float) * count);
    if (!memory) return 1;
    lanes *v = (lanes *)(memory + sizeof(lanes) - (uintptr_t)memory % sizeof(lanes));
    lanes *gradient = v + size, *trial = v + 2 * size, *turned = v + 3 * size, *way = v + 4 * size;
    lanes *moves = v + 5 * size, *changes = moves + MEMORY * size;
    float *next = (float *)(changes + MEMORY * size), curvature[MEMORY], share[MEMORY], gain = 1;
    int stored = 0;
    memcpy(v, vectors, sizeof(lanes) * size);
    double value = lagrangian(p, blocks, v, gradient, next);
    EACH(step, steps) {
        int oldest = stored > MEMORY ? stored - MEMORY : 0;
        EACH(i, size) way[i] = gradient[i];
        for (int k = stored - 1; k >= oldest; k--) {
            int m = k % MEMORY;
            float a = share[m] = dot(moves + m * size, way, size) / curvature[m];
            EACH(i, size) way[i] -= a * changes[m * size + i];
        }
        EACH(i, n) EACH(b, blocks) way[i * blocks + b] *= gain * scales[i];
        for (int k = oldest; k < stored; k++) {
            int m = k % MEMORY;
            float a = share[m] - dot(changes + m * size, way, size) / curvature[m];
            EACH(i, size) way[i] += a * moves[m * size + i];
        }
        float length = 1, slope = dot(way, gradient, size);
        double reached;
        int tries = 0;
        do {
            EACH(i, n) {
                lanes *row = trial + i * blocks;
                EACH(b, blocks) row[b] = v[i * blocks + b] - length * way[i * blocks + b];
                float shrink = 1 / sqrtf(dot(row, row, blocks));
                EACH(b, blocks) row[b] *= shrink;
            }
            reached = lagrangian(p, blocks, trial, turned, next);
            length *= 0.3f;
            /* Near the end the values drown in rounding, but the slopes do not. */
        } while (!(reached < value || dot(way, turned, size) > -0.5f * slope) && ++tries < 8);
        lanes *move = moves + stored % MEMORY * size, *change = changes + stored % MEMORY * size;
        EACH(i, size) move[i] = trial[i] - v[i], change[i] = turned[i] - gradient[i];
        float bend = dot(move, change, size), norm = 0;
        EACH(i, n) norm += scales[i] * dot(change + i * blocks, change + i * blocks, blocks);
        if (bend > 1e-12f && norm > 1e-20f) curvature[stored++ % MEMORY] = bend, gain = bend / norm;
        else stored = 0, gain = 1;
        lanes *spare = v;
        v = trial, trial = spare, spare = gradient, gradient = turned, turned = spare;
        *result = value = reached;
    }
    memcpy(p->multipliers, next, sizeof(float) * count);
    memcpy(vectors, v, sizeof(lanes) * size);
    free(memory);
    return 0;
}

/* ---- separation.py ---- */

/* For each pair, its most violated triangle with a later element. Returns how many there are. */
CLONED int triangles(int n, const float *moments, float least, int32_t *cuts, float *slacks) {
    int found = 0;
    EACH(i, n) for (int j = i + 1; j < n - 1; j++) {
        const float *a = moments + (size_t)i * n, *b = moments + (size_t)j * n;
        float limit = -least / 2, ab = a[j];
        int any = 0, third = -1, flip = 0;
        for (int k = j + 1; k < n; k++)
            any |= (1 + ab - fabsf(a[k] + b[k]) < limit) | (1 - ab - fabsf(a[k] - b[k]) < limit);
        if (!any) continue;
        for (int k = j + 1; k < n; k++) EACH(s, 2) {
            float slack = 1 + SIGN(s) * ab - fabsf(a[k] + SIGN(s) * b[k]);
            if (slack < limit) limit = slack, third = k, flip = s;
        }
        if (third < 0) continue;
        int32_t *cut = cuts + (size_t)found * WIDTH;
        EACH(k, WIDTH) cut[k] = -1;
        cut[0] = 2 * i, cut[1] = 2 * j + flip;
        cut[2] = 2 * third + (a[third] + SIGN(flip) * b[third] > 0);
        slacks[found++] = 2 * limit;
    }
    return found;
}

/* The free element whose entry in sum - sign * row is largest in modulus. The index rides in the
 * low bits of that modulus, so that one maximum of integers finds it. */
INLINE int steepest(int n, const float *sum, float sign, const float *row, const int32_t *free_) {
    int32_t best = 0;
    EACH(j, n) {
        union { float real; int32_t bits; } entry = {sum[j] - sign * row[j]};
        int32_t key = ((entry.bits & 0x7ffff000) | j) & free_[j];
        best = key > best ? key : best;
    }
    return best & 0xfff;
}

/* Fill each cut up to its size, then exchange literals while that lowers its slack. The rows of
 * `moments` are padded with zeros to `stride` entries. */
CLONED int exchange(int n, int stride, const float *moments, int count, int32_t *cuts,
                    const int32_t *sizes, float *slacks, uint64_t seed) {
    float *sum = malloc(stride * (sizeof(float) + sizeof(int32_t)));
    if (!sum) return 1;
    int32_t *free_ = (int32_t *)(sum + stride);
    EACH(j, stride) free_[j] = -(j < n);
#define ROW(literal) (moments + (size_t)((literal) >> 1) * stride)
#define MOVE(literal, way) do { \
        const float *row = ROW(literal), sign = (way) * SIGN(literal); \
        EACH(j, stride) sum[j] += sign * row[j]; \
        free_[(literal) >> 1] = -((way) < 0); \
    } while (0)
    EACH(c, count) {
        int32_t *cut = cuts + (size_t)c * WIDTH;
        int size = 0;
        EACH(j, stride) sum[j] = 0;
        for (; size < sizes[c] && cut[size] >= 0; size++) MOVE(cut[size], 1);
        for (int given = size; size < sizes[c]; size++) {
            int j = size == given ? (int)draw(&seed, n) : steepest(stride, sum, 0, sum, free_);
            while (!free_[j]) j = (j + 1) % n;
            cut[size] = 2 * j + (sum[j] > 0);
            MOVE(cut[size], 1);
        }
        for (int k = draw(&seed, size), idle = 0; idle < size; k = (k + 1) % size) {
            float sign = SIGN(cut[k]);
            int j = steepest(stride, sum, sign, ROW(cut[k]), free_);
            float entry = sum[j] - sign * ROW(cut[k])[j];
            idle++;
            if (free_[j] && -fabsf(entry) < sign * sum[cut[k] >> 1] - 1 - 1e-4f) {
                MOVE(cut[k], -1);
                cut[k] = 2 * j + (entry > 0);
                MOVE(cut[k], 1);
                idle = 1;
            }
        }
        slacks[c] = -1;
        EACH(k, size) slacks[c] += SIGN(cut[k]) * sum[cut[k] >> 1], free_[cut[k] >> 1] = -1;
    }
    free(sum);
    return 0;
}
