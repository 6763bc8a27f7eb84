#include "sim/scene/appearance.hpp"

#include <glm/gtc/color_space.hpp>

#include "sim/files/models/model.hpp"

namespace decant {
namespace {

const ModelLook* look_of(const Body& body) {
    const Model* model = body.shape.model.get();
    return uses_own_look(body) && model != nullptr && !model->look.materials.empty() ? &model->look : nullptr;
}

/// Over some of its corners. It stands for the whole where there is room for only one colour.
vec3 mean_colour_of(const ModelLook& look) {
    constexpr size_t samples = 64;
    vec3 sum(0);
    for (size_t k = 0; k < samples; ++k) {
        const PaintedCorner& corner = look.corners[k * look.corners.size() / samples];
        const int picture = look.materials[corner.material].colour_picture;
        const vec3 texel = picture < 0 ? vec3(1) : vec3(look.pictures[picture].at(fract(corner.uv)));
        sum += corner.colour * convertSRGBToLinear(texel);
    }
    return sum / static_cast<float>(samples);
}

}  // namespace

bool uses_own_look(const Body& body) {
    return body.shape.type == ShapeType::mesh && body.material == Material::own && body.color == Body().color;
}

const ModelLook* uneven_look_of(const Body& body) {
    const ModelLook* look = look_of(body);
    return look != nullptr && !look->corners.empty() ? look : nullptr;
}

bool has_metal_coat(const Body& body) {
    const ModelLook* look = uneven_look_of(body);
    return look != nullptr && std::ranges::any_of(look->materials, [](const OwnMaterial& own) {
               return opaque_material(own.metallic, own.metal_picture < 0 ? own.roughness : 0) == Material::metal;
           });
}

Material opaque_material(float metallic, float roughness) {
    if (roughness >= min_matte_roughness) return Material::matte;
    return metallic > 0.5F ? Material::metal : Material::glossy;
}

Appearance appearance_of(const Body& body) {
    const ModelLook* look = look_of(body);
    if (look == nullptr) {
        return {body.material == Material::own ? Material::matte : body.material, convertSRGBToLinear(body.color),
                body.refractive_index, body.roughness, body.absorption};
    }
    if (const auto glass = std::ranges::find_if(look->materials, &OwnMaterial::is_clear);
        glass != look->materials.end())
        return {Material::glass, glass->colour, glass->refractive_index, glass->roughness, glass->absorption_per_m};
    if (!look->corners.empty()) return {Material::matte, mean_colour_of(*look), body.refractive_index, 0, std::nullopt};
    const OwnMaterial& only = look->materials.front();
    const Material material = opaque_material(only.metallic, only.roughness);
    return {material, only.colour, only.refractive_index, material == Material::matte ? 0 : only.roughness,
            std::nullopt};
}

}  // namespace decant
