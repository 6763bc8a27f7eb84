#pragma once
// Camera moves around its target. Pixels count from the lower left.

#include "surface/view.hpp"

namespace decant {

inline void orbit(Camera& camera, vec2 pixels) {
    constexpr float radians_per_pixel = 0.006F;
    constexpr float steepest_radians = 1.55F;
    const vec3 offset = camera.position - camera.target;
    const float turn = std::atan2(offset.x, offset.z) - pixels.x * radians_per_pixel;
    const float rise = std::clamp(std::atan2(offset.y, std::hypot(offset.x, offset.z)) - pixels.y * radians_per_pixel,
                                  -steepest_radians, steepest_radians);
    camera.position = camera.target + length(offset) * vec3(std::sin(turn) * std::cos(rise), std::sin(rise),
                                                            std::cos(turn) * std::cos(rise));
}

inline void pan(Camera& camera, const View& view, vec2 pixels) {
    const vec3 shift = view.eye.axes * vec3(pixels * (distance(camera.position, camera.target) / view.focal_pixels), 0);
    camera.position -= shift;
    camera.target -= shift;
}

/// It stays within a hundredfold of the distance of `home`.
inline void zoom(Camera& camera, const Camera& home, float notches) {
    const float usual_m = distance(home.position, home.target);
    const vec3 offset = camera.position - camera.target;
    camera.position = camera.target + normalize(offset) * std::clamp(length(offset) * std::pow(0.9F, notches),
                                                                     usual_m / 100, usual_m * 100);
}

}  // namespace decant
