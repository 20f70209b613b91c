/* Simulated annealing on polynomials in signs: see annealing.py. */
#include "common.h"

#define NOISES 1024

int version(void) { return VERSION; }

enum { COST, NONNEGATIVE, ZERO, NONZERO };

/* A slot is a sign's place in one function, and its field is the sum of the terms that hold it. */
typedef struct {
    int64_t size, functions;
    const int32_t *slots, *owners, *term_starts, *terms, *member_starts, *members;
    const int8_t *kinds, *hard;
    const double *prices;
    double *weights, *values, *fields, *totals;
    int8_t *signs, *best;
} Landscape;

static inline double penalty(int kind, double x) {
    return kind == COST ? x : kind == NONNEGATIVE ? (fabs(x) - x) / 2 : kind == ZERO ? fabs(x) : x == 0;
}

/* One sweep at each temperature. `least` is the cost of `best`, and both improve together. */
void anneal(const Landscape *l, const double *temperatures, int sweeps, double raise, double relax,
            double bump, double fade, uint64_t seed, double *least) {
    double noises[NOISES];
    EACH(i, NOISES) noises[i] = -log((i + 0.5) / NOISES);
    EACH(sweep, sweeps) {
        for (int v = 1; v < l->size; v++) {
            double change = 0;
            for (int s = l->slots[v]; s < l->slots[v + 1]; s++) {
                int f = l->owners[s], kind = l->kinds[f];
                double total = l->totals[f];
                change += l->weights[f] * (penalty(kind, total - 2 * l->fields[s]) - penalty(kind, total));
            }
            /* Flipping at every tie would carry a boundary along with the sweep. */
            if (change >= temperatures[sweep] * (noises[draw(&seed, NOISES)] - 0.1)) continue;
            l->signs[v] = -l->signs[v];
            for (int s = l->slots[v]; s < l->slots[v + 1]; s++) {
                l->totals[l->owners[s]] -= 2 * l->fields[s];
                for (int k = l->term_starts[s]; k < l->term_starts[s + 1]; k++) {
                    int t = l->terms[k];
                    double value = l->values[t] = -l->values[t];
                    for (int m = l->member_starts[t]; m < l->member_starts[t + 1]; m++)
                        l->fields[l->members[m]] += 2 * value;
                }
            }
        }
        double cost = 0;
        EACH(f, l->functions) {
            double amount = penalty(l->kinds[f], l->totals[f]);
            if (!l->hard[f]) {
                cost += l->prices[f] * amount;
                l->weights[f] += fade * (l->prices[f] - l->weights[f]) + bump * (amount > 0);
            } else if (amount > 0) cost = INFINITY, l->weights[f] = fmin(l->weights[f] * raise, 1e100);
            else l->weights[f] *= relax;
        }
        if (cost < *least) *least = cost, memcpy(l->best, l->signs, l->size);
    }
}
