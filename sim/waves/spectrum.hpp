#pragma once
// The waves that a wind raises (Jensen and Goliáš, section 2.1).

#include "sim/scene/scene.hpp"

namespace decant {

/// The wave number at a place along one side of a transform, in cycles over the tile.
DECANT_INLINE int signed_cycles(int place, int side) { return place < side / 2 ? place : place - side; }

struct Spectrum {
    explicit Spectrum(const Scene& scene);

    int side;
    float cell;
    /// For each wave vector, with x slowest: h0(k) and the conjugate of h0(-k), as complex numbers.
    std::vector<glm::vec4> amplitudes;
    /// In rad/s, for 0 to side / 2 cycles along each axis (eq. 2-4).
    std::vector<double> frequencies;
    float deviation = 0;  ///< of the height
    /// The surface breaks into foam where it is squeezed by more than this many standard deviations...
    float breaking_deviations = 0;
    /// ...and this is one of them, at a choppiness of 1.
    float squeeze_deviation = 0;
};

}  // namespace decant
