// A linear fit by least squares that takes one observation at a time. A zeroed fit is empty.
#pragma once

#include <stdbool.h>

enum { FIT_TERMS = 3 };

typedef struct {
    double equations[FIT_TERMS][FIT_TERMS + 1]; // the normal equations, with their right side last
} linear_fit;

typedef struct {
    double coefficients[FIT_TERMS];
    bool determined[FIT_TERMS]; // a term that the earlier ones explain is left out, with a coefficient of 0
} linear_model;

void linear_fit_add(linear_fit *self, const double terms[FIT_TERMS], double value);
linear_model linear_fit_solve(const linear_fit *self);
double linear_model_predict(const linear_model *self, const double terms[FIT_TERMS]);
