#include "sim/scene/placement.hpp"

#include <filesystem>

#include "sim/files/io/files.hpp"
#include "sim/files/models/model_files.hpp"
#include "sim/scene/load.hpp"
#include "sim/scene/parameters.hpp"

namespace decant {
namespace {

float width_of(const Box& box) { return std::min(box.size().x, box.size().z); }

vec3 foot_of(const Box& box) { return {box.centre().x, box.min.y, box.centre().z}; }

/// The box around a container, above its floor.
Box interior_of(const Shape& shape, const Pose& pose) {
    Box room = local_box(shape);
    if (shape.is_container()) room.min.y = cavity_span(shape).x;
    return pose.to_world(room);
}

/// The interior of the widest container, or a patch in the middle of open water.
Box placement_region(const Scene& scene, std::span<const Pose> poses) {
    std::optional<Box> widest;
    for (size_t index = 0; index < poses.size(); ++index) {
        const Shape& shape = scene.bodies[index].shape;
        if (!shape.is_container()) continue;
        const Box room = interior_of(shape, poses[index]);
        if (!widest || width_of(room) > width_of(*widest)) widest = room;
    }
    if (const std::optional<Waves>& waves = scene.waves; waves && !widest) {
        const vec3 middle(waves->centre.x, waves->level, waves->centre.y);
        const float half = std::min(waves->size.x, waves->size.y) / 12;
        return {middle - vec3(half, 0, half), middle + half};
    }
    return widest.value_or(scene_extent(scene));
}

/// The interior of the selected container, or else the usual region.
Box chosen_region(const Scene& scene, std::span<const Pose> poses, std::optional<size_t> body) {
    const bool is_chosen = body && holds_liquid(scene.bodies[*body].shape);
    return is_chosen ? interior_of(scene.bodies[*body].shape, poses[*body]) : placement_region(scene, poses);
}

float to_two_digits(float value) {
    const double unit = std::pow(10.0, std::floor(std::log10(value)) - 1);
    return static_cast<float>(std::round(value / unit) * unit);
}

Body body_standing_in(const Scene& scene, const std::string& name, Shape shape, const Box& local, const Box& region) {
    Body body;
    body.name = unused_name(scene, name);
    body.shape = std::move(shape);
    body.position = foot_of(region) - foot_of(local);
    body.material = body.shape.is_container() && !scene.waves ? Material::glass : Material::glossy;
    constexpr float floating_density_ratio = 0.5F;
    if (scene.waves && body.shape.type != ShapeType::plane && body.shape.type != ShapeType::terrain)
        body.density = floating_density_ratio * scene.liquid.density;
    body.color = body.shape.is_container() ? vec3(1) : vec3(0.95F, 0.55F, 0.15F);
    return body;
}

}  // namespace

Body new_body(const Scene& scene, std::span<const Pose> poses, ShapeType type) {
    const Box region = placement_region(scene, poses);
    const float side = to_two_digits(std::max(0.4F * width_of(region), 4 * scene.liquid.spacing));
    const float wall = to_two_digits(side / 15);
    const Shape shape{.type = type,
                      .size = vec3(side),
                      .radius = side / (type == ShapeType::capsule ? 4.0F : 2.0F),
                      .height = side,
                      .thickness = wall,
                      .base = wall,
                      .profile = {{0, 0}, {side / 4, 0}, {side / 2, side / 2}}};
    return body_standing_in(scene, std::string(names_of(type)[static_cast<size_t>(type)]), shape, local_box(shape),
                            region);
}

Body new_model(const Scene& scene, std::span<const Pose> poses, const std::string& path) {
    const Box region = placement_region(scene, poses);
    const std::string name = std::filesystem::path(path).stem();
    Shape shape;
    shape.file = std::filesystem::absolute(path);
    if (is_terrain_file(path)) {
        shape.type = ShapeType::terrain;
        shape.size = {region.size().x, to_two_digits(0.35F * width_of(region) + scene.liquid.spacing), region.size().z};
        return body_standing_in(scene, name, shape, Box{}, region);
    }
    Box box = Box::empty();
    for (const vec3 corner : read_triangles(path)) box = box.including(corner);
    const float fitting = std::max(0.8F * width_of(region), 8 * scene.liquid.spacing);
    const bool suits = box.longest_side() > fitting / 5 && box.longest_side() < 2 * fitting;
    shape.type = ShapeType::mesh;
    shape.thickness = 0;
    shape.scale = suits || box.longest_side() == 0 ? 1 : to_two_digits(fitting / box.longest_side());
    Body body = body_standing_in(scene, name, shape, {box.min * shape.scale, box.max * shape.scale}, region);
    if (!read_look(path).materials.empty()) {
        body.material = Material::own;
        body.color = Body().color;
    }
    return body;
}

Body new_spoon(const Scene& scene, std::span<const Pose> poses, std::optional<size_t> container) {
    // Of the bundled model, which stands on its tip at the origin.
    constexpr float length_m = 0.13F;
    constexpr float thickness_m = 0.0015F;
    const Box region = chosen_region(scene, poses, container);
    Body spoon;
    spoon.name = unused_name(scene, "spoon");
    spoon.shape.type = ShapeType::mesh;
    spoon.shape.file = "bundled:spoon.obj";
    spoon.shape.scale = to_two_digits(std::min(1.4F * region.size().y, 2.5F * width_of(region)) / length_m);
    spoon.shape.thickness = to_two_digits(thickness_m * spoon.shape.scale);
    spoon.position = foot_of(region) + vec3(0, 0.15F * region.size().y, 0);
    spoon.rotation = {0, 60, 0};  // the hand moves across the screen, and edge on it would stir little
    spoon.material = Material::metal;
    spoon.color = vec3(0.85F);
    return spoon;
}

bool is_asset_file(const std::string& path) {
    return is_mesh_file(path) || is_terrain_file(path) || file_ending(path) == ".hdr";
}

Body duplicate_of(const Scene& scene, const Body& body, const Pose& pose) {
    Body copy = body;
    if (!body.name.empty()) copy.name = unused_name(scene, body.name);
    copy.position = vec3(pose.position) - vec3(0, 0, 1.1F * pose.to_world(local_box(body.shape)).size().z);
    copy.rotation = degrees_of(pose.rotation, body.rotation);
    copy.clear_motion();
    copy.parent.clear();
    return copy;
}

Emitter new_tap(const Scene& scene, std::span<const Pose> poses, std::optional<size_t> body) {
    const Box below = chosen_region(scene, poses, body);
    Emitter tap;
    tap.position = vec3(below.centre().x, below.max.y + 0.5F * width_of(below), below.centre().z);
    tap.radius = std::max(1.5F * scene.liquid.spacing, width_of(below) / 16);
    constexpr float head_radii = 3;
    tap.flow =
        pi * squared(tap.radius) * std::sqrt(2 * std::max(length(scene.gravity), 1.0F) * head_radii * tap.radius);
    return tap;
}

}  // namespace decant
