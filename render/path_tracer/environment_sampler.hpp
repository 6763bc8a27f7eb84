#pragma once

#include <algorithm>
#include <numeric>

#include "render/path_tracer/sampler.hpp"
#include "render/scene/texture.hpp"

namespace decant {

/// Chooses where a matte surface looks for light: half by its cosine, and half toward the bright parts of a map.
class FillSampler {
public:
    struct Choice {
        vec3 direction;
        float weight;  ///< the cosine's density over the density of choosing it
    };

    explicit FillSampler(const Texture& map) : totals_(side * side + 1) {
        for (int k = 0; k < map.size.x * map.size.y; ++k) {
            const vec2 place = (vec2(ivec2(k % map.size.x, k / map.size.x)) + 0.5F) / vec2(map.size);
            totals_[cell_of(place) + 1] +=
                dot(map.texels[k], vec3(1)) * solid_angle_density(direction_of_place(place)) + 1e-12;
        }
        std::partial_sum(totals_.begin(), totals_.end(), totals_.begin());
    }

    [[nodiscard]] Choice choose(vec3 normal, Sampler& sampler) const {
        const float chance = 2 * sampler.next();
        vec3 direction;
        if (chance < 1) {
            direction = sampler.diffuse(normal);
        } else {
            const auto cell = std::ranges::upper_bound(totals_, (chance - 1) * totals_.back()) - totals_.begin() - 1;
            direction = direction_of_place((vec2(ivec2(cell % side, cell / side)) + sampler.in_square()) / float{side});
        }
        const int cell = cell_of(place_of_direction(direction));
        const auto bright = static_cast<float>((totals_[cell + 1] - totals_[cell]) / totals_.back()) * side * side /
                            solid_angle_density(direction);
        const float cosine = greater(dot(direction, normal), 0) / pi;
        return {direction, 2 * cosine / (cosine + bright + 1e-20F)};
    }

private:
    static constexpr int side = 64;

    static int cell_of(vec2 place) {
        const ivec2 cell = min(ivec2(place * float{side}), side - 1);
        return cell.y * side + cell.x;
    }

    std::vector<double> totals_;  ///< of the light in all cells before each
};

}  // namespace decant
