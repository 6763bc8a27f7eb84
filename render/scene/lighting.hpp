#pragma once

#include "render/scene/texture.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

/// The light from far away, for both renderers. White paper that faces a radiance of 1 all round has a radiance of 1.
/// The textures go by place_of_direction().
struct Lighting {
    /// Makes the scene's environment, or loads its HDR file. Throws InputError if that cannot be read.
    explicit Lighting(const Scene& scene);

    [[nodiscard]] bool is_in_key(vec3 direction) const { return dot(direction, toward_key) > key_cosine; }

    Texture backdrop;      ///< as the camera sees it directly
    Texture surroundings;  ///< with the lamps, as reflections show it
    Texture fill;          ///< the same without the key
    Texture ambient;       ///< for each normal, the radiance of white paper lit by all but the key

    /// The brightest cone of light. It alone casts sharp shadows and caustics.
    vec3 toward_key = normalize(vec3(-0.5F, 0.76F, -0.42F));
    float key_cosine = 0.994F;
    vec3 key_light{0};  ///< the radiance of white paper that faces it
};

}  // namespace decant
