#pragma once

#include "sim/files/models/look.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

/// How a body takes light wherever no coat covers it.
struct Appearance {
    Material material;  ///< never `own`
    vec3 colour;        ///< linear
    float refractive_index;
    float roughness;
    std::optional<vec3> absorption_per_m;
};

/// Whether the look in its model's file stands in for its own keys.
bool uses_own_look(const Body& body);

Appearance appearance_of(const Body& body);

inline bool is_clear(const Body& body) { return is_clear(appearance_of(body).material); }

/// The look of a body whose triangles differ, or null.
const ModelLook* uneven_look_of(const Body& body);

/// A coat is a label, or the opaque part of a model's uneven look.
inline bool has_coats(const Body& body) { return body.label || uneven_look_of(body) != nullptr; }

bool has_metal_coat(const Body& body);

/// From this roughness on, a model's own material is drawn as matte.
inline constexpr float min_matte_roughness = 0.6F;

/// The nearest material to one of glTF's that is opaque.
Material opaque_material(float metallic, float roughness);

}  // namespace decant
