/* Traces for the clauses that a SAT solver learned, found backwards as in drat-trim: see learning.py. */
#include "common.h"

#define NONE (-1)

/* Clause c is known from the time c on, and forgotten at the time deaths[c]. `queue` lists the
 * clauses by falling time of death. The arrays from `truth` on are scratch, and zero at first. */
typedef struct {
    int64_t variables, given, clauses, room;
    const int32_t *starts, *deaths, *queue;
    int32_t *literals, *out;
    int8_t *needed, *truth;
    int32_t *heads, *next, *units, *trail, *reason, *seen;
    int64_t place, joined, unit_count, written;
} Proof;

/* The watches 2c and 2c + 1 of clause c lie in lists, which hold their numbers plus 1. */
static inline void watch(Proof *p, int number, int literal) {
    p->next[number] = p->heads[literal], p->heads[literal] = number + 1;
}

#define ASSIGN(literal, why) \
    (p->truth[literal] = 1, p->truth[(literal) ^ 1] = -1, \
     p->reason[(literal) >> 1] = (why), p->trail[height++] = (literal))

/* Write the trace of one clause backwards, after its length. Returns 0 without one. */
static int justify(Proof *p, int clause) {
    int height = 0, conflict = NONE;
    for (int k = p->starts[clause]; k < p->starts[clause + 1]; k++)
        if (!p->truth[p->literals[k]]) ASSIGN(p->literals[k] ^ 1, NONE);
    for (int i = 0; i < p->unit_count && conflict == NONE; i++) {
        int c = p->units[i], empty = p->starts[c] == p->starts[c + 1];
        if (c >= clause) continue;
        if (empty || p->truth[p->literals[p->starts[c]]] < 0) conflict = c;
        else if (!p->truth[p->literals[p->starts[c]]]) ASSIGN(p->literals[p->starts[c]], c);
    }
    for (int done = 0; done < height && conflict == NONE; done++)
        for (int32_t *link = p->heads + (p->trail[done] ^ 1); *link && conflict == NONE;) {
            int number = *link - 1, c = number >> 1, k = 2, length = p->starts[c + 1] - p->starts[c];
            int32_t *row = p->literals + p->starts[c], other = row[!(number & 1)];
            if (c >= clause) { *link = p->next[number]; continue; }
            if (p->truth[other] <= 0) {
                while (k < length && p->truth[row[k]] < 0) k++;
                if (k < length) {
                    int32_t literal = row[k];
                    row[k] = row[number & 1], row[number & 1] = literal, *link = p->next[number];
                    watch(p, number, literal);
                    continue;
                }
                if (p->truth[other]) conflict = c;
                else ASSIGN(other, c);
            }
            link = p->next + number;
        }
    int32_t *trace = p->out + p->written + 1, length = 0;
    int found = conflict != NONE && p->written + height + 3 < p->room;
    for (int i = height, c = conflict; found && i >= 0; i--) {
        if (i < height) c = p->seen[p->trail[i] >> 1] == clause + 1 ? p->reason[p->trail[i] >> 1] : NONE;
        if (c == NONE) continue;
        trace[length++] = c, p->needed[c] = 1;
        for (int k = p->starts[c]; k < p->starts[c + 1]; k++) p->seen[p->literals[k] >> 1] = clause + 1;
    }
    if (found) trace[-1] = length, p->written += length + 1;
    EACH(i, height) p->truth[p->trail[i]] = p->truth[p->trail[i] ^ 1] = 0;
    return found;
}

/* Go on from `place` for so many needed clauses. Returns 0 if one of them does not follow. */
int justify_some(Proof *p, int count) {
    for (; p->place >= p->given && count; p->place--) {
        for (; p->joined < p->clauses && p->deaths[p->queue[p->joined]] > p->place; p->joined++) {
            int c = p->queue[p->joined];
            if (p->starts[c + 1] - p->starts[c] < 2) p->units[p->unit_count++] = c;
            else EACH(k, 2) watch(p, 2 * c + k, p->literals[p->starts[c] + k]);
        }
        if (p->needed[p->place] && count-- && !justify(p, p->place)) return 0;
    }
    return 1;
}
