#pragma once
// The materials and textures that a glTF file gives its model.

#include <optional>

#include "sim/files/pictures/colour_picture.hpp"

namespace decant {

/// What a texture does beyond its edge. The values are those of render/optics/coats.glsl.
enum class TextureWrap { repeat, clamp, mirror };

struct OwnMaterial {
    vec3 colour{1};  ///< linear
    float metallic = 0;
    float roughness = 1;
    bool is_clear = false;
    float refractive_index = 1.5F;
    std::optional<vec3> absorption_per_m{};
    int colour_picture = -1;
    int metal_picture = -1;  ///< its green scales the roughness, and its blue the metallic
    TextureWrap wrap_u = TextureWrap::repeat;
    TextureWrap wrap_v = TextureWrap::repeat;
};

struct PaintedCorner {
    vec3 colour;  ///< linear, and times that of its material
    vec2 uv;
    int material;
};

struct ModelLook {
    std::vector<OwnMaterial> materials;  ///< those in use; none if the file says nothing of its look
    std::vector<ColourPicture> pictures;
    std::vector<PaintedCorner> corners;  ///< three for each triangle, or none if it looks the same all over
    std::vector<std::string> faults;     ///< what could not be read. The shape does not depend on it.
};

}  // namespace decant
