#pragma once
// What the ray tracer shares with the shaders, which have the same formulas.

#include "sim/core/math.hpp"

namespace decant {

inline constexpr float glass_index = 1.5F;

/// Unpolarised reflectance. `ratio` is the index before over the index after.
inline float fresnel(float cosine, float ratio) {
    const float refracted = std::sqrt(greater(1 - squared(ratio) * (1 - squared(cosine)), 0));
    return (squared((ratio * cosine - refracted) / (ratio * cosine + refracted)) +
            squared((cosine - ratio * refracted) / (cosine + ratio * refracted))) /
           2;
}

/// The index for the red (0), green (1) or blue (2) channel. Water and crown glass have Abbe numbers near 56.
inline float dispersed(float index, float dispersion, int channel) {
    return index + (index - 1) * dispersion * static_cast<float>(channel - 1) / (2 * 56);
}

/// The green of a thick edge. A scene far larger than a table would be opaque with it, so there it fades.
inline vec3 glass_absorption_per_m(float scene_radius) {
    return vec3(2.6F, 0.9F, 1.5F) * lesser(0.2F / scene_radius, 1);
}

/// Coloured glass has its colour at 1 cm thick.
inline vec3 tint_absorption_per_m(vec3 tint) { return -100.0F * log(max(tint, 1e-3F)); }

/// Kubelka and Munk's albedo of a deep, cloudy liquid.
inline vec3 cloud_albedo(vec3 absorption, vec3 scattering) {
    const vec3 root = sqrt((absorption + 1e-6F) / (absorption + scattering + 1e-6F));
    return (1.0F - root) / (1.0F + root);
}

/// A plane fades into the backdrop at some radii of the scene from its centre, so that it has no horizon.
inline float haze_at(float radii) { return glm::smoothstep(1.5F, 8.0F, radii); }

/// Colours keep their value up to a shoulder, then bend toward white.
inline vec3 tone_map(vec3 light) {
    constexpr float shoulder = 0.8F;
    const float peak = greater(light.r, greater(light.g, light.b));
    if (peak <= shoulder) return light;
    const float mapped = 1 - squared(1 - shoulder) / (peak + 1 - 2 * shoulder);
    return mix(vec3(mapped), light * (mapped / peak), 1 / (1 + 0.4F * greater(peak - 1, 0)));
}

}  // namespace decant
