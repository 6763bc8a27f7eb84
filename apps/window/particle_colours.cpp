#include "apps/window/particle_colours.hpp"

namespace decant {

vec3 scale_colour(float share) {
    const std::array<vec3, 4> stops = {
        {{0.16F, 0.14F, 0.55F}, {0.1F, 0.52F, 0.8F}, {0.35F, 0.82F, 0.5F}, {1, 0.93F, 0.25F}}};
    const float place = saturate(share) * 2.999F;
    return mix(stops[static_cast<size_t>(place)], stops[static_cast<size_t>(place) + 1], glm::fract(place));
}

std::vector<Bead> beads_of(const Particles& particles, const Liquid& liquid, Shown quantity, vec2& range) {
    std::vector<float> values;
    for (size_t k = 0; k < particles.size(); ++k) {
        const Record& over_density = quantity == Shown::pressure ? particles.positions[k] : particles.velocities[k];
        values.push_back(quantity == Shown::speed ? length(particles.velocities[k].xyz)
                                                  : over_density.w * liquid.density);
    }
    if (values.empty()) return {};
    if (quantity == Shown::density) {
        range = vec2(0.8F, 1.02F) * liquid.density;
    } else {
        std::vector<float> sorted = values;
        const auto high = sorted.begin() + std::ssize(sorted) * 98 / 100;
        std::ranges::nth_element(sorted, high);
        range = {0, std::max({*high, 0.98F * range.y, 1e-6F})};
    }
    std::vector<Bead> beads;
    for (size_t k = 0; k < values.size(); ++k) {
        beads.push_back({particles.positions[k].xyz, scale_colour((values[k] - range.x) / (range.y - range.x))});
    }
    return beads;
}

}  // namespace decant
