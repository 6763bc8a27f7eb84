#include "render/scene/studio.hpp"

#include "render/optics/optics.hpp"
#include "sim/core/noise.hpp"
#include "sim/scene/appearance.hpp"
#include "sim/scene/geometry.hpp"

namespace decant {
namespace {

/// A lamp with soft edges, as a rectangle of directions around `axis`. It is brightest in the middle.
float softbox(vec3 direction, vec3 axis, vec2 half_size) {
    axis = normalize(axis);
    const float forward = dot(direction, axis);
    if (forward <= 0) return 0;
    const vec3 across = normalize(vec3(axis.z, 0, -axis.x));
    const vec2 uv = abs(vec2(dot(direction, across), dot(direction, cross(axis, across)))) / forward;
    const vec2 within = smoothstep(0.0F, 0.06F, half_size - uv);
    return within.x * within.y * (1 - 0.3F * dot(uv / half_size, uv / half_size));
}

}  // namespace

bool has_table(const Scene& scene) {
    return is_in_studio(scene) && std::ranges::any_of(scene.bodies, holds_liquid, &Body::shape);
}

vec3 linear_colour(const Scene& scene, const Body& body) {
    const vec3 colour = appearance_of(body).colour;
    return body.material == Material::unlit && is_in_studio(scene) ? inverse_film_response(colour) : colour;
}

vec3 studio_backdrop(vec3 direction) {
    // Degrees, from the middle of the curtain. Most cameras stand a little to the right, and look down.
    const float azimuth = glm::degrees(std::atan2(direction.x, -direction.z)) + 10;
    const float elevation = glm::degrees(std::asin(direction.y)) + 8;
    const float phase = azimuth * 1.25F + 5 * value_noise({azimuth / 360 + 1, elevation / 360 + 1}, {45, 5});
    const float folds = 1 + 0.22F * std::sin(phase) + 0.07F * std::sin(2 * phase + 1);
    const float glow = std::exp(-squared(azimuth / 24) - squared(elevation / (elevation > 0 ? 34.0F : 26.0F)));
    const float between_flags = 1 - smoothstep(30.0F, 38.0F, std::abs(azimuth));
    const vec3 room = vec3(0.016F, 0.019F, 0.024F) * (1 + 0.5F * folds * (1 - squared(direction.y)));
    return room + mix(vec3(0.3F, 0.45F, 0.62F), vec3(0.56F, 0.62F, 0.66F), glow) * (glow * folds * between_flags);
}

vec3 studio_lamps(vec3 direction) {
    return vec3(2.4F, 2.5F, 2.7F) * softbox(direction, {0.15F, 1, -0.35F}, {0.55F, 0.3F}) +
           vec3(6, 6.4F, 7) * softbox(direction, {1, 0.12F, -0.15F}, {0.15F, 0.7F}) +
           vec3(4.6F, 4.4F, 4.1F) * softbox(direction, {-0.75F, 0.25F, 0.65F}, {0.26F, 0.7F});
}

}  // namespace decant
