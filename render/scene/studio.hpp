#pragma once
// A set for glass, which shows only by its edges. A lit curtain hangs behind the table, and black flags beside it draw
// dark outlines. Softboxes beyond the flags and overhead give the highlights.

#include "sim/scene/scene.hpp"

namespace decant {

/// Whether the tone curve is filmic.
inline bool is_in_studio(const Scene& scene) {
    return scene.environment == Environment::studio && scene.render.environment_file.empty();
}

/// Whether planes are drawn as a table that ends. With no container, liquid would run past its edge and hang in the
/// air.
bool has_table(const Scene& scene);

/// An unlit body's is the radiance that the tone curve turns into its colour.
vec3 linear_colour(const Scene& scene, const Body& body);

/// The radiance of the curtain and the dark room.
vec3 studio_backdrop(vec3 direction);

/// The radiance of the softboxes, but for the key light.
vec3 studio_lamps(vec3 direction);

}  // namespace decant
