#pragma once
// The waves that a wind raises (Jensen and Goliáš, section 2.1).

#include "sim/core/packed.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

/// The wave number at an index along one side of a transform, in cycles over the tile.
DECANT_INLINE int signed_cycles(int coords, int side) { return coords < side / 2 ? coords : coords - side; }

/// The complex amplitudes of one wave vector k: h0(k), and the conjugate of h0(-k).
template <class T = Stored>
struct alignas(T) WaveAmplitudes {
    typename T::Scalar real, imaginary;
    typename T::Scalar opposite_real, opposite_imaginary;
};

struct Spectrum {
    explicit Spectrum(const Scene& scene);

    int side;
    float cell;
    /// For each wave vector, with x slowest.
    std::vector<WaveAmplitudes<>> amplitudes;
    /// In rad/s, for 0 to side / 2 cycles along each axis (eq. 2-4).
    std::vector<double> frequencies;
    float deviation = 0;  ///< of the height
    /// The surface foams where its compression exceeds this many standard deviations.
    float breaking_deviations = 0;
    /// The standard deviation of that compression, at a choppiness of 1.
    float compression_deviation = 0;
};

}  // namespace decant
