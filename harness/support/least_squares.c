#include "harness/support/least_squares.h"

#include <stddef.h>

void linear_fit_add(linear_fit *self, const double terms[FIT_TERMS], double value) {
    for (size_t row = 0; row < FIT_TERMS; row++) {
        for (size_t column = 0; column < FIT_TERMS; column++) {
            self->equations[row][column] += terms[row] * terms[column];
        }
        self->equations[row][FIT_TERMS] += terms[row] * value;
    }
}

static void eliminate(linear_fit *self, size_t pivot) {
    for (size_t row = 0; row < FIT_TERMS; row++) {
        const double factor = row == pivot ? 0 : self->equations[row][pivot] / self->equations[pivot][pivot];
        for (size_t column = 0; column <= FIT_TERMS; column++) {
            self->equations[row][column] -= factor * self->equations[pivot][column];
        }
    }
}

// Gauss-Jordan elimination. A pivot is what the earlier terms leave of a term's sum of squares.
linear_model linear_fit_solve(const linear_fit *self) {
    const double rounding = 1e-9;
    linear_fit reduced = *self;
    linear_model model = {0};
    for (size_t term = 0; term < FIT_TERMS; term++) {
        model.determined[term] = reduced.equations[term][term] > rounding * self->equations[term][term];
        if (model.determined[term]) {
            eliminate(&reduced, term);
        }
    }
    for (size_t term = 0; term < FIT_TERMS; term++) {
        if (model.determined[term]) {
            model.coefficients[term] = reduced.equations[term][FIT_TERMS] / reduced.equations[term][term];
        }
    }
    return model;
}

double linear_model_predict(const linear_model *self, const double terms[FIT_TERMS]) {
    double sum = 0;
    for (size_t term = 0; term < FIT_TERMS; term++) {
        sum += self->coefficients[term] * terms[term];
    }
    return sum;
}
