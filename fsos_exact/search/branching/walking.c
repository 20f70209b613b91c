/* A focused random walk towards a model of clauses, as in probSAT: see walking.py. */
#include "common.h"

/* The clauses that hold a literal are holders[begin[literal]] and on. `odds` go by the number of
 * clauses that a flip breaks, up to `most`. The arrays from `counts` on are scratch. */
typedef struct {
    int64_t clauses, most;
    const int32_t *starts, *literals, *begin, *holders;
    const double *odds;
    int8_t *bits;
    int32_t *counts, *places, *broken;
    double *sums;
} Walk;

#define HOLDERS(h, literal) for (int h = w->begin[literal]; h < w->begin[(literal) + 1]; h++)

/* Go on from `bits` for so many flips. Returns how many clauses are then false. None is empty. */
int walk(const Walk *w, int flips, uint64_t seed) {
    int size = 0;
    EACH(c, w->clauses) {
        w->counts[c] = 0;
        for (int k = w->starts[c]; k < w->starts[c + 1]; k++)
            w->counts[c] += w->bits[w->literals[k] >> 1] != (w->literals[k] & 1);
        if (!w->counts[c]) w->places[c] = size, w->broken[size++] = c;
    }
    for (; size && flips; flips--) {
        const int clause = w->broken[draw(&seed, size)];
        const int32_t *row = w->literals + w->starts[clause];
        int length = w->starts[clause + 1] - w->starts[clause], chosen = 0;
        double sum = 0;
        EACH(k, length) {
            int breaks = 0;
            HOLDERS(h, row[k] ^ 1) breaks += w->counts[w->holders[h]] == 1;
            w->sums[k] = sum += w->odds[breaks < w->most ? breaks : w->most];
        }
        sum *= draw(&seed, 1u << 30) / (double)(1u << 30);
        while (chosen + 1 < length && w->sums[chosen] < sum) chosen++;
        w->bits[row[chosen] >> 1] ^= 1;
        HOLDERS(h, row[chosen]) {
            int c = w->holders[h];
            if (w->counts[c]++) continue;
            int last = w->broken[--size];
            w->broken[w->places[last] = w->places[c]] = last;
        }
        HOLDERS(h, row[chosen] ^ 1) {
            int c = w->holders[h];
            if (!--w->counts[c]) w->places[c] = size, w->broken[size++] = c;
        }
    }
    return size;
}
