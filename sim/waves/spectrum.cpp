#include "sim/waves/spectrum.hpp"

#include "sim/core/random.hpp"

namespace decant {
namespace {

/// The Phillips spectrum (eq. 2-3) in m⁴, with only downwind waves, and none too short for the grid.
float phillips(vec2 wave, vec2 wind, float gravity, float cell) {
    // With this, a fully risen sea has the significant height of Pierson and Moskowitz's: 0.21 U²/g.
    constexpr float constant = 0.00176F;
    if (!(dot(wave, wind) > 0)) return 0;
    const float k2 = dot(wave, wave);
    const float longest = dot(wind, wind) / gravity;
    const float alignment = squared(dot(wave, wind)) / (k2 * dot(wind, wind));
    return constant * std::exp(-1 / (k2 * squared(longest)) - k2 * squared(cell / 3)) / squared(k2) * alignment;
}

/// The number of standard deviations that a Gaussian exceeds with probability `fraction`.
float deviations_for(float fraction) {
    vec2 bracket(0, 8);
    for (int halving = 0; halving < 20; ++halving) {
        const float middle = (bracket.x + bracket.y) / 2;
        bracket[std::erfc(middle / std::sqrt(2.0F)) / 2 > fraction ? 0 : 1] = middle;
    }
    return bracket.x;
}

}  // namespace

Spectrum::Spectrum(const Scene& scene)
    : side(scene.waves->ocean->resolution), cell(scene.waves->ocean->tile / static_cast<float>(side)) {
    const Ocean& ocean = *scene.waves->ocean;
    const float gravity = -scene.gravity.y;
    const float step = 2 * pi / ocean.tile;
    double variance = 0;
    double compression_variance = 0;
    // A wave's random numbers are seeded by its wave vector, so a higher resolution only adds detail to the same sea.
    const auto draw = [&](ivec2 cycles) {
        if (2 * std::max(std::abs(cycles.x), std::abs(cycles.y)) == side) return vec2(0);
        const vec2 wave = vec2(cycles) * step;
        const float power = squared(ocean.swell * step) * phillips(wave, ocean.wind, gravity, cell);
        variance += power;
        compression_variance += power * dot(wave, wave);
        RandomStream random(hash_combine(cycles.x + 4096, cycles.y + 4096), ocean.seed);
        const float length = std::sqrt(-power * std::log(1 - random.next()));  // Box and Muller
        const float turn = 2 * pi * random.next();
        return length * vec2(std::cos(turn), std::sin(turn));
    };
    for (int index = 0; index < side * side; ++index) {
        const ivec2 cycles(signed_cycles(index / side, side), signed_cycles(index % side, side));
        const vec2 opposite = draw(-cycles);
        const vec2 own = draw(cycles);
        amplitudes.push_back({own.x, own.y, opposite.x, -opposite.y});
    }
    deviation = static_cast<float>(std::sqrt(variance));
    compression_deviation = static_cast<float>(std::sqrt(compression_variance));
    for (int x = 0; x <= side / 2; ++x) {
        for (int z = 0; z <= side / 2; ++z) {
            const double wave = step * std::hypot(x, z);
            frequencies.push_back(std::sqrt(gravity * wave * std::tanh(wave * scene.waves->depth)));
        }
    }
    // Monahan's whitecap coverage (Fleck, eq. 32), for a wind scaled to the Earth's gravity.
    const float wind = length(ocean.wind) * std::sqrt(9.81F / gravity);
    breaking_deviations = deviations_for(1.59e-5F * std::pow(wind, 2.55F) * scene.liquid.froth);
}

}  // namespace decant
