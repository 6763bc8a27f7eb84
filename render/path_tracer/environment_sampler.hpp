#pragma once

#include <algorithm>
#include <numeric>

#include "render/optics/optics.hpp"
#include "render/path_tracer/sampler.hpp"
#include "render/scene/texture.hpp"

namespace decant {

/// Radiance times steradians. It gives a black map a uniform distribution.
inline constexpr double min_cell_power = 1e-12;

/// Samples a diffuse bounce from an equal mixture of the cosine lobe and the environment map's power.
class EnvironmentSampler {
public:
    struct Sample {
        vec3 direction;
        float weight;  ///< the cosine lobe's pdf over the mixture's
    };

    explicit EnvironmentSampler(const Texture& map) : cdf_(side * side + 1) {
        for (int k = 0; k < map.size.x * map.size.y; ++k) {
            const vec2 uv = (vec2(ivec2(k % map.size.x, k / map.size.x)) + 0.5F) / vec2(map.size);
            cdf_[cell_of(uv) + 1] +=
                dot(map.texels[k], vec3(1)) * solid_angle_density(octahedral_decode(uv)) + min_cell_power;
        }
        std::partial_sum(cdf_.begin(), cdf_.end(), cdf_.begin());
    }

    [[nodiscard]] Sample sample(vec3 normal, Sampler& sampler) const {
        const float u = 2 * sampler.next();
        vec3 direction;
        if (u < 1) {
            direction = sampler.cosine_hemisphere(normal);
        } else {
            const auto cell = std::ranges::upper_bound(cdf_, (u - 1) * cdf_.back()) - cdf_.begin() - 1;
            direction = octahedral_decode((vec2(ivec2(cell % side, cell / side)) + sampler.in_square()) / float{side});
        }
        const int cell = cell_of(octahedral_encode(direction));
        const auto map_pdf = static_cast<float>((cdf_[cell + 1] - cdf_[cell]) / cdf_.back()) * side * side /
                             solid_angle_density(direction);
        const float cosine = max(dot(direction, normal), 0) / pi;
        return {direction, 2 * cosine / (cosine + map_pdf + division_epsilon)};
    }

private:
    static constexpr int side = 64;

    static int cell_of(vec2 uv) {
        const ivec2 cell = min(ivec2(uv * float{side}), side - 1);
        return cell.y * side + cell.x;
    }

    std::vector<double> cdf_;  ///< of the cells' power, not normalised
};

}  // namespace decant
