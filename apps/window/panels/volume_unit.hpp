#pragma once

#include "sim/scene/scene.hpp"

namespace decant {

struct VolumeUnit {
    std::string_view symbol;
    double per_m3;
};

/// Millilitres, unless the scene is far larger than a table.
inline VolumeUnit volume_unit_of(const Scene& scene) {
    constexpr float max_spacing_m = 0.03F;
    return scene.waves || scene.liquid.spacing > max_spacing_m ? VolumeUnit{"m³", 1} : VolumeUnit{"ml", 1e6};
}

}  // namespace decant
