#pragma once
// A scene's liquids by number. The main liquid is 0, and those of `liquids` follow in their order.

#include <string_view>

#include "sim/scene/scene.hpp"

namespace decant {

inline bool has_several_liquids(const Scene& scene) { return !scene.liquids.empty(); }

inline int liquid_count(const Scene& scene) { return 1 + static_cast<int>(scene.liquids.size()); }

/// Its `spacing` counts only for the main liquid.
inline const Liquid& liquid_at(const Scene& scene, int index) {
    return index == 0 ? scene.liquid : scene.liquids[index - 1];
}

/// They last as long as the scene's list does.
std::vector<std::string_view> liquid_names(const Scene& scene);

/// Of its point data in exported files.
inline std::string fraction_name(const Scene& scene, int index) {
    return "fraction_" + std::string(liquid_names(scene)[index]);
}

/// Returns -1 if the scene has no such liquid.
int liquid_index(const Scene& scene, std::string_view name);

/// Each liquid's family. Families are numbered from 0, in the order of their first liquids.
std::vector<int> families_of_liquids(const Scene& scene);

int family_count(const Scene& scene);

const Liquid& first_liquid_of(const Scene& scene, int family);

inline bool has_liquid_metal(const Scene& scene) {
    const auto is_metal = [](const Liquid& liquid) { return liquid.reflectance > 0; };
    return is_metal(scene.liquid) || std::ranges::any_of(scene.liquids, is_metal);
}

/// N/m. Unless the scene gives it, it is the difference of the two surface tensions (Antonoff's rule).
float interface_tension(const Scene& scene, int first, int second);

/// The least and the greatest, kg/m³.
vec2 density_range(const Scene& scene);

}  // namespace decant
