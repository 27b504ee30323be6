#pragma once

namespace transnn::validation {

/// P(B <= x) for B ~ Beta(a, b). With a = 0, B is 0 for certain.
double beta_below(double a, double b, double x);

/// The x with P(B <= x) = tail, and the x with P(B >= x) = tail, for a tail of at most 0.5. With
/// a = 0, B is 0 for certain, and with b = 0 it is 1.
double beta_lower_quantile(double a, double b, double tail);
double beta_upper_quantile(double a, double b, double tail);

/// Throws `InputError` unless 0 < confidence < 1.
void require_confidence(double confidence);

}  // namespace transnn::validation
