#include "surface/io/animation.hpp"

#include <fmt/format.h>

#include <cstring>

#include "sim/core/error.hpp"
#include "sim/files/io/files.hpp"
#include "sim/scene/appearance.hpp"
#include "sim/scene/liquids.hpp"
#include "sim/solids/shape_mesh.hpp"
#include "surface/io/animation_formats.hpp"
#include "surface/view.hpp"

namespace decant {
namespace {

PbrMaterial pbr_material(std::string name, vec3 colour, Material kind, float refractive_index, vec3 absorption_per_m) {
    const bool is_smooth = is_clear(kind) || kind == Material::metal || kind == Material::glossy;
    return {.name = std::move(name),
            .colour = colour,
            .is_metal = kind == Material::metal,
            .is_clear = is_clear(kind),
            .roughness = is_smooth ? 0.02F : 0.8F,
            .refractive_index = refractive_index,
            .absorption_per_m = absorption_per_m};
}

[[noreturn]] void fail_to_write(const std::filesystem::path& path) {
    const std::string cause = std::strerror(errno);
    std::remove(partial_path(path).c_str());
    throw std::runtime_error(fmt::format("{}: cannot write: {}", path.string(), cause));
}

}  // namespace

std::unique_ptr<AnimationWriter> make_animation_writer(const std::filesystem::path& path, const Scene& scene,
                                                       double fps) {
    const std::string ending = file_ending(path);
    if (ending == ".glb") return make_gltf_animation(path, scene, fps);
    if (ending == ".usd" || ending == ".usda") return make_usd_animation(path, scene, fps);
    if (ending == ".usdc") return make_usd_crate(path, scene, fps);
    throw InputError(path.string() + ": an animation's name must end in .glb, .usdc, .usd or .usda");
}

PbrMaterial pbr_material_of(const Scene& scene, int family) {
    const Liquid& liquid = first_liquid_of(scene, family);
    if (liquid.reflectance > 0)
        return pbr_material(liquid.preset, vec3(liquid.reflectance), Material::metal, liquid.refractive_index, vec3(0));
    constexpr float cloudy_per_m = 10;
    return pbr_material(liquid.preset, exp(-liquid.absorption * (5 * scene.liquid.spacing)),
                        length(liquid.scattering) < cloudy_per_m ? Material::glass : Material::glossy,
                        liquid.refractive_index, liquid.absorption);
}

PbrMaterial pbr_material_of(const Body& body) {
    constexpr float tinted_m = 0.01F;  // the thickness at which glass has its colour
    constexpr float min_tint = 1e-3F;
    const Appearance look = appearance_of(body);
    const vec3 colour = look.absorption_per_m && is_clear(body) ? exp(-*look.absorption_per_m * tinted_m) : look.colour;
    PbrMaterial material = pbr_material(body_name(body), colour, look.material, look.refractive_index,
                                        look.absorption_per_m.value_or(-log(max(colour, min_tint)) / tinted_m));
    material.roughness = std::max(material.roughness, look.roughness);
    return material;
}

std::string family_name(const Scene& scene, int family) {
    return family == 0 ? "liquid" : first_liquid_of(scene, family).family;
}

std::string body_name(const Body& body) { return body.name.empty() ? "body" : body.name; }

Mesh body_mesh(const Scene& scene, const Body& body) {
    const float extent_m = scene_extent(scene).longest_side();
    Mesh mesh = shape_mesh(body.shape, 10 * extent_m);
    // Other renderers draw a glass's base black or striped if it lies exactly in the table's plane.
    const float gap_m = body.shape.type == ShapeType::plane ? 1e-4F * extent_m : 0;
    for (vec3& position : mesh.positions) position.y -= gap_m;
    return mesh;
}

std::vector<CameraSample> camera_samples(const Scene& scene, size_t frames, double fps) {
    std::vector<CameraSample> samples;
    for (size_t frame = 0; frame < (scene.camera_moves() ? frames : 1); ++frame) {
        const Camera camera = scene_camera(scene, static_cast<double>(frame) / fps);
        const glm::dquat rotation = quat_cast(glm::dmat3(View(camera, ivec2(1)).eye.axes));
        // Some importers blend a quaternion's four numbers one by one.
        const bool has_flipped = frame > 0 && dot(rotation, samples.back().pose.rotation) < 0;
        samples.push_back({{camera.position, has_flipped ? -rotation : rotation}, camera});
    }
    return samples;
}

glm::dvec2 clipping_range(const Camera& camera) {
    const double near = distance(camera.position, camera.target) / 100;
    return {near, 1e5 * near};
}

std::fstream open_spool(const std::filesystem::path& path) {
    create_directories(absolute(path).parent_path());
    std::fstream spool(partial_path(path), std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary);
    require_written(spool, path);
    std::remove(partial_path(path).c_str());
    return spool;
}

void require_written(const std::ios& stream, const std::filesystem::path& path) {
    if (!stream) fail_to_write(path);
}

void publish(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write) {
    const std::filesystem::path partial = partial_path(path);
    std::ofstream file(partial, std::ios::binary);
    write(file);
    file.close();
    if (!file || std::rename(partial.c_str(), path.c_str()) != 0) fail_to_write(path);
}

}  // namespace decant
