#pragma once
// The tolerances that several files share. One that serves a single function is declared in it, and those of light
// transport are in render/optics/tolerances.glsl.

namespace decant {

/// Stands for "no limit" in a minimum or a maximum. Unlike infinity, it can be added and subtracted without NaN.
inline constexpr float huge = 1e30F;

/// Added to a denominator or under an inverse root, so that zero gives a finite result. It is too small to change any
/// other value that a scene can have.
inline constexpr float tiny = 1e-30F;

/// Dimensionless. A sum of weights starts at this, so that an average over nothing is 0 and not NaN.
inline constexpr float weight_epsilon = 1e-20F;

/// In the vector's own unit, squared. A shorter vector has no direction, since its square is about to underflow.
inline constexpr float min_length_squared = 1e-36F;

/// As a fraction of a step. Times this close count as equal, or rounding would add a step of almost no length.
inline constexpr double step_epsilon = 1e-9;

/// As a fraction of a frame or another period. A time this close below a multiple counts as reaching it, or rounding
/// would drop the last frame.
inline constexpr double frame_epsilon = 1e-6;

}  // namespace decant
