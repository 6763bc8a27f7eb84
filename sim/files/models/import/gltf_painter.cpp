#include "sim/files/models/import/gltf_painter.hpp"

#include <fmt/format.h>

#include <glm/gtc/type_ptr.hpp>

#include "sim/files/pictures/picture_reader.hpp"

namespace decant {
namespace {

using nlohmann::json;

template <class T>
T value_at(const json& object, const char* pointer, T usual) {
    return object.value(json::json_pointer(pointer), usual);
}

float fraction_at(const json& object, const char* pointer, float usual) {
    return std::clamp(value_at(object, pointer, usual), 0.0F, 1.0F);
}

/// An older extension has other names for the base colour.
json base_colour_key(const json& material, const std::string& ending, const json& usual) {
    const json older = value_at(material, "/extensions/KHR_materials_pbrSpecularGlossiness", json::object());
    return material.value("pbrMetallicRoughness", json::object())
        .value("baseColor" + ending, older.value("diffuse" + ending, usual));
}

json metal_texture_of(const json& material) {
    return value_at(material, "/pbrMetallicRoughness/metallicRoughnessTexture", json::object());
}

TextureWrap wrap_of(const json& sampler, const char* key) {
    constexpr double clamp_to_edge = 33071;
    constexpr double mirrored_repeat = 33648;
    const double mode = sampler.value(key, 0.0);
    if (mode == clamp_to_edge) return TextureWrap::clamp;
    return mode == mirrored_repeat ? TextureWrap::mirror : TextureWrap::repeat;
}

OwnMaterial factors_of(const json& material) {
    const glm::vec4 colour =
        clamp(glm::make_vec4(base_colour_key(material, "Factor", {1, 1, 1, 1}).get<std::array<float, 4>>().data()),
              0.0F, 1.0F);
    // Before glTF had transmission, glass was a blend with little alpha.
    const bool is_faint = material.value("alphaMode", "") == "BLEND" && colour.a < 0.5F;
    OwnMaterial own{
        .colour = colour,
        .metallic = fraction_at(material, "/pbrMetallicRoughness/metallicFactor", 1),
        .roughness = fraction_at(material, "/pbrMetallicRoughness/roughnessFactor", is_faint ? 0 : 1),
        .is_clear =
            is_faint || value_at(material, "/extensions/KHR_materials_transmission/transmissionFactor", 0.0) > 0.5,
        .refractive_index = std::clamp(value_at(material, "/extensions/KHR_materials_ior/ior", 1.5F), 1.0F, 4.0F)};
    const json volume = value_at(material, "/extensions/KHR_materials_volume", json::object());
    if (const float distance_m = volume.value("attenuationDistance", 0.0F); distance_m > 0) {
        constexpr float min_left = 1e-6F;  // keeps the logarithm of black finite
        const vec3 left = glm::make_vec3(volume.value("attenuationColor", std::array{1.0F, 1.0F, 1.0F}).data());
        own.absorption_per_m = min(-log(clamp(left, min_left, 1.0F)) / distance_m, huge);
    }
    return own;
}

/// Of KHR_texture_transform.
glm::mat3x2 uv_transform_of(const json& transform) {
    const auto offset = transform.value("offset", std::array{0.0F, 0.0F});
    const auto scale = transform.value("scale", std::array{1.0F, 1.0F});
    const float angle = transform.value("rotation", 0.0F);
    return {scale[0] * vec2(std::cos(angle), -std::sin(angle)), scale[1] * vec2(std::sin(angle), std::cos(angle)),
            vec2(offset[0], offset[1])};
}

}  // namespace

int GltfPainter::picture_index(const json& texture_info) {
    if (!texture_info.contains("index")) return -1;
    const json& texture = document_.item("textures", texture_info["index"]);
    const json& image = texture.contains("source") ? document_.item("images", texture["source"]) : texture;
    const auto [entry, is_new] = indices_.try_emplace(&image, -1);
    if (!is_new) return entry->second;
    try {
        constexpr size_t max_pictures = 64;
        if (!texture.contains("source")) file_.fail("a texture is not a PNG or a JPEG");
        if (look_.pictures.size() == max_pictures) file_.fail(fmt::format("it has over {} textures", max_pictures));
        look_.pictures.push_back(
            parse_colour_picture({document_.image_bytes(image), file_.source_name() + ": a texture"}));
        entry->second = static_cast<int>(look_.pictures.size()) - 1;
    } catch (const InputError& error) {
        if (std::ranges::count(look_.faults, error.what()) == 0) look_.faults.emplace_back(error.what());
    }
    return entry->second;
}

int GltfPainter::material_index(const json& material) {
    const auto [entry, is_new] = indices_.try_emplace(&material, static_cast<int>(look_.materials.size()));
    if (!is_new) return entry->second;
    OwnMaterial own = factors_of(material);
    const json colour_texture = base_colour_key(material, "Texture", json::object());
    if (!own.is_clear) {
        own.colour_picture = picture_index(colour_texture);
        own.metal_picture = picture_index(metal_texture_of(material));
    }
    if (colour_texture.contains("index")) {
        const json& texture = document_.item("textures", colour_texture["index"]);
        const json sampler =
            texture.contains("sampler") ? document_.item("samplers", texture["sampler"]) : json::object();
        own.wrap_u = wrap_of(sampler, "wrapS");
        own.wrap_v = wrap_of(sampler, "wrapT");
    }
    look_.materials.push_back(own);
    return entry->second;
}

std::vector<PaintedCorner> GltfPainter::paint(const json& primitive, std::span<const int64_t> indices,
                                              const AttributeReader& read_attribute) {
    static const json default_material = json::object();
    const json& material =
        primitive.contains("material") ? document_.item("materials", primitive["material"]) : default_material;
    has_materials_ = has_materials_ || primitive.contains("material");
    const int index = material_index(material);

    const json& attributes = primitive.at("attributes");
    const json texture = base_colour_key(material, "Texture", metal_texture_of(material));
    const json transform = value_at(texture, "/extensions/KHR_texture_transform", json::object());
    const std::string uv_name = fmt::format("TEXCOORD_{}", transform.value("texCoord", texture.value("texCoord", 0.0)));
    const std::vector<double> uvs = attributes.contains(uv_name) ? read_attribute(uv_name, 2) : std::vector<double>();
    const glm::mat3x2 to_picture = uv_transform_of(transform);

    std::vector<double> colours;
    size_t channels = 3;
    if (attributes.contains("COLOR_0")) {
        channels = document_.item("accessors", attributes["COLOR_0"]).at("type") == "VEC4" ? 4 : 3;
        colours = read_attribute("COLOR_0", channels);
        has_vertex_colours_ = true;
    }

    std::vector<PaintedCorner> corners;
    for (const size_t vertex : indices) {
        PaintedCorner corner{look_.materials[index].colour, vec2(0), index};
        if (2 * vertex < uvs.size()) corner.uv = to_picture * vec3(glm::make_vec2(&uvs[2 * vertex]), 1);
        if (channels * vertex < colours.size())
            corner.colour *= clamp(glm::make_vec3(&colours[channels * vertex]), 0.0, 1.0);
        if (!std::isfinite(corner.uv.x + corner.uv.y + dot(corner.colour, vec3(1))))
            file_.fail("a texture coordinate or a colour is not a finite number");
        corners.push_back(corner);
    }
    return corners;
}

ModelLook GltfPainter::finish(std::vector<PaintedCorner> corners) && {
    if (!has_materials_ && !has_vertex_colours_) return {};
    if (look_.materials.size() > 1 || !look_.pictures.empty() || has_vertex_colours_)
        look_.corners = std::move(corners);
    return std::move(look_);
}

}  // namespace decant
