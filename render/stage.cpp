#include "render/stage.hpp"

#include <fmt/format.h>

#include <glm/gtc/color_space.hpp>

namespace decant {
namespace {

using glm::vec4;

constexpr size_t vectors_per_body = 6;

/// Bodies are sorted by how rays meet them, so that each kind has a loop of its own.
constexpr std::array<std::string_view, 5> kind_names = {"BOXES", "ROUNDS", "BALLS", "LATHES", "PLANES"};

size_t kind_of(ShapeType type) {
    switch (type) {
        case ShapeType::tank:
        case ShapeType::box: return 0;
        case ShapeType::glass:
        case ShapeType::cylinder: return 1;
        case ShapeType::sphere:
        case ShapeType::capsule: return 2;
        case ShapeType::lathe: return 3;
        case ShapeType::plane: break;
    }
    return 4;
}

/// Half sizes and the centre's height. An open container's hollow reaches beyond its rim.
vec4 hollow_of(const Shape& shape, const Box& outer) {
    if (shape.type != ShapeType::glass && shape.type != ShapeType::tank) return vec4(0);
    const float top = cavity_span(shape).y * (shape.lid ? 1.0F : 2.0F);
    const vec3 half = outer.size() / 2.0F - shape.thickness;
    return {half.x, top / 2, half.z, top / 2 - outer.centre().y};
}

}  // namespace

Stage::Stage(const Scene& scene, Quality quality)
    : liquid_(scene.liquid), extent_(scene_extent(scene).grown(4 * scene.liquid.spacing)), box_(extent_) {
    for (size_t kind = 0; kind < kind_names.size(); ++kind) {
        for (size_t index = 0; index < scene.bodies.size(); ++index) {
            if (kind_of(scene.bodies[index].shape.type) == kind) add_body(scene.bodies[index], index);
        }
        defines_ += fmt::format("#define {}_END {}\n", kind_names[kind], slots_.size());
    }
    // GLSL has no empty arrays.
    bodies_.resize(bodies_.size() + vectors_per_body);
    bands_.resize(bands_.size() + 2);
    GLint most_bytes = 0;
    glGetIntegerv(GL_MAX_UNIFORM_BLOCK_SIZE, &most_bytes);
    if (const size_t bytes = (bodies_.size() + bands_.size()) * sizeof(vec4); bytes > static_cast<size_t>(most_bytes)) {
        throw std::runtime_error(
            fmt::format("the scene's bodies take {} bytes to draw, and {} has room for {}; use "
                        "fewer bodies or profile points",
                        bytes, gl::driver_name(), most_bytes));
    }
    unsigned materials = 0;
    for (const Body& body : scene.bodies) materials |= 1U << static_cast<unsigned>(body.material);
    defines_ += fmt::format("#define MATERIALS {}\n#define SCATTERS {:d}\n", materials, liquid_.scattering != vec3(0));
    defines_ += fmt::format(
        "#define BAND_COUNT {}\n#define ENVIRONMENT {}\n#define MAX_INTERFACES {}\n#define TRACES_REFLECTION {:d}\n",
        bands_.size() / 2, static_cast<int>(scene.environment), quality.max_interfaces, quality.traces_reflection);
}

void Stage::add_body(const Body& body, size_t index) {
    const Box box = local_box(body.shape);
    vec4 hollow = hollow_of(body.shape, box);
    if (body.shape.type == ShapeType::lathe) {
        const std::vector<SurfaceRing> rings = lathe_rings(body.shape);
        const vec2 centre(0, box.centre().y);
        hollow = vec4(bands_.size() / 2, (bands_.size() + rings.size()) / 2, 0, 0);
        for (const SurfaceRing& ring : rings) bands_.emplace_back(ring.point - centre, ring.normal);
    }
    slots_.push_back({index, box});
    bodies_.insert(bodies_.end(), {vec4(), vec4(), vec4(), vec4(box.size() / 2.0F, 0), hollow,
                                   vec4(convertSRGBToLinear(body.color), static_cast<int>(body.material))});
}

void Stage::place(std::span<const Pose> poses) {
    box_ = extent_;
    for (size_t slot = 0; slot < slots_.size(); ++slot) {
        const Pose& pose = poses[slots_[slot].body];
        const mat3 axes = frame_of(pose).axes;
        const vec3 centre = pose.to_world(slots_[slot].local_box.centre());
        for (int axis = 0; axis < 3; ++axis) bodies_[slot * vectors_per_body + axis] = {axes[axis], centre[axis]};
        // A body that has fallen away for good must not spread the light map thin.
        if (extent_.grown(2 * extent_.longest_side()).contains(centre))
            box_ = box_.joined(pose.to_world(slots_[slot].local_box));
    }
    std::vector<vec4> block = bodies_;
    block.insert(block.end(), bands_.begin(), bands_.end());
    gl::upload(GL_UNIFORM_BUFFER, buffer_, block);
}

void Stage::bind(gl::Program& program) const {
    glBindBufferBase(GL_UNIFORM_BUFFER, 0, buffer_);
    program.set("scene_sphere", vec4(extent_.centre(), length(extent_.size()) / 2));
    program.set("skin_m", 2e-5F * (2 * length(extent_.size()) + 0.1F * length(extent_.centre())));
    program.set("toward_light", toward_light());
    program.set("spacing_m", liquid_.spacing);
    program.set("liquid_index", liquid_.refractive_index);
    program.set("absorption_per_m", liquid_.absorption);
    program.set("scattering_per_m", liquid_.scattering);
}

}  // namespace decant
