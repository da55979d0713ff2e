// Evaluating a complete diagram for many vectors of probabilities.
#pragma once

#include "core/diagram.h"

namespace netrel::evaluation {

// Row after row, a number for each component.
struct Batch {
    const double *p, *q;
    size_t rows, components;
};

// One result for each row.
void evaluate(const Diagram& diagram, const Batch& batch, double* works, double* fails, Control& control);

// The derivatives of the reliability by each p, laid out as the batch is.
void differentiate(const Diagram& diagram, const Batch& batch, double* gradients, Control& control);

// One less the shortest decimal that reads as `chance`, so that 0.999999999999 gives 1e-12.
double decimal_complement(double chance);

}  // namespace netrel::evaluation
