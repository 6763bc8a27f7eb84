#include "render/raster/common/gpu_scene.hpp"

#include <fmt/format.h>

#include <glm/gtc/color_space.hpp>

#include "render/optics/optics.hpp"
#include "render/scene/wood_texture.hpp"
#include "sim/models/bvh.hpp"
#include "sim/models/model.hpp"
#include "sim/waves/ground.hpp"

namespace decant {
namespace {

using glm::vec4;

constexpr size_t vectors_per_body = 6;
constexpr size_t vectors_per_view = 9;
constexpr int most_views = 12;

/// Bodies are sorted by how rays meet them, so that each kind has a loop of its own.
constexpr auto kind_names = std::to_array<std::array<std::string_view, 2>>({{"EACH_BOX", "BOXES_END"},
                                                                            {"EACH_ROUND", "ROUNDS_END"},
                                                                            {"EACH_BALL", "BALLS_END"},
                                                                            {"EACH_LATHE", "LATHES_END"},
                                                                            {"EACH_MODEL", "MODELS_END"},
                                                                            {"EACH_PLANE", "PLANES_END"}});

constexpr size_t most_constant_bodies = 8;
constexpr size_t quick_poses = 4;  // as many as a vertex shader can hand on beside the other uniforms

size_t kind_of(ShapeType type) {
    switch (type) {
        case ShapeType::tank:
        case ShapeType::box: return 0;
        case ShapeType::glass:
        case ShapeType::cylinder: return 1;
        case ShapeType::sphere:
        case ShapeType::capsule: return 2;
        case ShapeType::lathe: return 3;
        case ShapeType::mesh:
        case ShapeType::terrain: return 4;
        case ShapeType::plane: break;
    }
    return 5;
}

/// Half sizes and the centre's height. An open container's hollow reaches beyond its rim.
vec4 hollow_of(const Shape& shape, const Box& outer) {
    if (shape.type != ShapeType::glass && shape.type != ShapeType::tank) return vec4(0);
    const float top = cavity_span(shape).y * (shape.lid ? 1.0F : 2.0F);
    const vec3 half = outer.size() / 2.0F - shape.thickness;
    return {half.x, top / 2, half.z, top / 2 - outer.centre().y};
}

/// Appends a model's tree as models.glsl reads it, about the centre of its box.
void add_tree(const Model& model, std::vector<vec4>& nodes, std::vector<vec4>& corners) {
    const TriangleTree tree(model.mesh);
    const auto first_node = static_cast<int>(nodes.size() / 2);
    const auto first_triangle = static_cast<int>(corners.size() / 6);
    const vec3 centre = model.box.centre();
    for (const TriangleTree::Node& node : tree.nodes()) {
        const Box box = node.box.grown(1e-5F * model.box.longest_side());
        // A leaf's next node is the following one, so it has room for its count instead.
        nodes.emplace_back(box.min - centre, node.count > 0 ? -node.count : first_node + node.next);
        nodes.emplace_back(box.max - centre, first_triangle + node.first);
    }
    for (const Triangle& triangle : tree.triangles()) {
        for (const vec3 corner : triangle.corners) corners.emplace_back(corner - centre, 0);
        for (int k = 0; k < 3; ++k)
            corners.emplace_back(model.mesh.normals[model.mesh.triangles[triangle.index][k]], 0);
    }
}

std::array<vec4, vectors_per_view> packed(const VirtualView& seen) {
    const RigidFrame& eye = seen.view.eye;
    return {vec4(eye.origin, seen.view.focal_pixels),
            vec4(eye.axes[0], 0),
            vec4(eye.axes[1], 0),
            vec4(seen.surface.normal, seen.is_below ? 1 : -1),
            vec4(seen.surface.point, seen.waterline_radius),
            vec4(seen.stand_in.point, seen.thickness),
            vec4(seen.stand_in.normal, 0),
            vec4(seen.trapezium.rear, seen.trapezium.half_width),
            vec4(seen.trapezium.forward, seen.trapezium.spread)};
}

}  // namespace

std::string as_glsl(vec4 vector) {
    return fmt::format("vec4({:e}, {:e}, {:e}, {:e})", vector.x, vector.y, vector.z, vector.w);
}

Stage::Stage(const Scene& scene, Quality quality)
    : scene_(scene),
      lighting_(scene),
      land_(scene),
      extent_(stage_box(scene)),
      backdrop_(gl::upload_map(lighting_.backdrop)),
      surroundings_(gl::upload_map(lighting_.surroundings)),
      ambient_(gl::upload_map(lighting_.ambient)),
      wood_(gl::upload_tile(paint_wood())),
      land_colours_(gl::upload_tile(land_.colours)) {
    upload_models();
    size_t materials = 0;
    for (size_t kind = 0; kind < kind_names.size(); ++kind) {
        const size_t first_slot = body_in_slot_.size();
        for (size_t index = 0; index < scene.bodies.size(); ++index) {
            if (kind_of(scene.bodies[index].shape.type) == kind && is_staged(scene.bodies[index])) add_body(index);
            materials |= 1U << static_cast<unsigned>(scene.bodies[index].material);
        }
        defines_ += fmt::format("#define {}(DO) {}\n", kind_names[kind][0], code_for_each(first_slot));
        define(kind_names[kind][1], body_in_slot_.size());
    }
    if (scene.render.refraction == Refraction::virtual_eye) {
        max_views_ = std::min<int>(most_views, 2 * std::ranges::count_if(scene.bodies, is_obstacle));
    }
    // A ray that meets nothing reads the first body, and there may be none.
    bodies_.resize(std::max(bodies_.size() + vectors_per_body, quick_poses * vectors_per_body));
    define("QUICK_POSES", std::clamp<size_t>(body_in_slot_.size(), 1, quick_poses));
    define("FIRST_BAND", bodies_.size());
    define("FIRST_VIEW", bodies_.size() + bands_.size());
    define("MAX_VIEWS", max_views_);
    if (traces_heights(scene) && land_.exists()) materials |= 1U << static_cast<unsigned>(Material::land);
    define("MATERIALS", materials);
    const vec2 land_span = land_.grid.span();
    defines_ += fmt::format("#define LAND_MAP {}\n#define LAND_TEXELS_PER_M {:e}\n",
                            as_glsl({1.0F / land_span, -land_.grid.corner / land_span}),
                            static_cast<float>(land_.colours.size.x) / land_span.x);
    define("TRACES_HEIGHTS", traces_heights(scene));
    define("SCATTERS", scene.liquid.scattering != vec3(0));
    define("DISPERSES", scene.render.dispersion > 0);
    define("OFFSETS_ON_SCREEN", scene.render.refraction == Refraction::screen_offset);
    define("MAX_INTERFACES", quality.max_interfaces);
    define("TRACES_REFLECTION", quality.traces_reflection);
}

bool Stage::is_staged(const Body& body) const { return !traces_heights(scene_) || !is_land(body); }

void Stage::define(std::string_view name, size_t value) { defines_ += fmt::format("#define {} {}\n", name, value); }

std::string Stage::code_for_each(size_t first_slot) const {
    const size_t end_slot = body_in_slot_.size();
    if (first_slot == end_slot) return "";
    if (scene_.bodies.size() > most_constant_bodies || end_slot - first_slot > quick_poses) {
        return fmt::format("for (int slot = {}; slot < {}; ++slot) {{ Body each = stored_body(slot); DO(slot, each) }}",
                           first_slot, end_slot);
    }
    std::string code;
    for (size_t slot = first_slot; slot < end_slot; ++slot) {
        std::vector<std::string> vectors;
        for (size_t k = 0; k < vectors_per_body; ++k) {
            const size_t index = slot * vectors_per_body + k;
            vectors.push_back(k >= 3 ? as_glsl(bodies_[index])
                                     : (slot < quick_poses ? fmt::format("poses[{}]", 3 * slot + k)
                                                           : fmt::format("stage_vector({})", index)));
        }
        code += fmt::format("{{ Body each = body_with({}); DO({}, each) }} ", fmt::join(vectors, ", "), slot);
    }
    return code;
}

void Stage::upload_models() {
    std::vector<vec4> nodes(2);
    std::vector<vec4> corners(6);
    for (const Body& body : scene_.bodies) {
        const Model* model = body.shape.model.get();
        if (!body.shape.is_from_file() || !is_staged(body) || nodes_of_model_.contains(model)) continue;
        const size_t first = nodes.size() / 2;
        add_tree(*model, nodes, corners);
        nodes_of_model_[model] = {first, nodes.size() / 2};
    }
    model_nodes_.upload(nodes);
    model_corners_.upload(corners);
}

void Stage::add_body(size_t index) {
    const Body& body = scene_.bodies[index];
    const Box box = local_box(body.shape);
    vec3 colour = body.material == Material::wood ? mean_wood_albedo : convertSRGBToLinear(body.color);
    if (body.material == Material::land) colour = sand_albedo;
    vec4 hollow = hollow_of(body.shape, box);
    if (body.shape.type == ShapeType::lathe) {
        const std::vector<SurfaceRing> rings = lathe_rings(body.shape);
        const vec2 centre(0, box.centre().y);
        hollow = vec4(bands_.size() / 2, (bands_.size() + rings.size()) / 2, 0, 0);
        for (const SurfaceRing& ring : rings) bands_.emplace_back(ring.point - centre, ring.normal);
    } else if (body.shape.is_from_file()) {
        hollow = vec4(nodes_of_model_[body.shape.model.get()], 0, 0);
    } else if (body.shape.type == ShapeType::plane) {
        const vec3 up = frame_of(keyframed_pose(body, 0)).axes[1];
        const vec3 light =
            lighting_.ambient.at(place_of_direction(up)) + lighting_.key_light * greater(dot(up, toward_light()), 0);
        hollow = vec4(body.material == Material::unlit ? colour : colour * light, 0);
    }
    if (body.material == Material::glass)
        colour = glass_absorption_per_m(length(extent_.size()) / 2) + tint_absorption_per_m(colour);
    body_in_slot_.push_back(index);
    bodies_.insert(bodies_.end(), {vec4(), vec4(), vec4(), vec4(box.size() / 2.0F, 0), hollow,
                                   vec4(colour, static_cast<int>(body.material))});
}

void Stage::place(const Frame& frame) {
    box_ = stage_box(scene_, frame.poses);
    views_ = plan_virtual_views(scene_, frame, max_views_);
    std::vector<vec4> block = bodies_;
    for (size_t slot = 0; slot < body_in_slot_.size(); ++slot) {
        const size_t body = body_in_slot_[slot];
        const mat3 axes = frame_of(frame.poses[body]).axes;
        const vec3 centre = frame.poses[body].to_world(local_box(scene_.bodies[body].shape).centre());
        vec4* vectors = &block[slot * vectors_per_body];
        for (int axis = 0; axis < 3; ++axis) vectors[axis] = {axes[axis], centre[axis]};
        for (size_t tile = 0; tile < views_.size(); ++tile) {
            if (std::ranges::count(views_[tile].bodies, body) > 0)
                vectors[3].w += static_cast<float>((tile + 1) << (views_[tile].is_below ? 0 : 4));
        }
    }
    block.insert(block.end(), bands_.begin(), bands_.end());
    for (const VirtualView& view : views_) std::ranges::copy(packed(view), std::back_inserter(block));
    vectors_.upload(block);
    poses_.clear();
    for (size_t k = 0; k < 3 * quick_poses; ++k) poses_.push_back(block[k / 3 * vectors_per_body + k % 3]);
}

void Stage::bind(gl::Program& program) const {
    const Liquid& liquid = scene_.liquid;
    program.set_texture("stage", vectors_.texture(), GL_TEXTURE_BUFFER);
    program.set("poses", poses_);
    program.set("view_count", static_cast<int>(views_.size()));
    program.set("scene_sphere", vec4(extent_.centre(), length(extent_.size()) / 2));
    program.set("skin_m", 2e-5F * (2 * length(extent_.size()) + 0.1F * length(extent_.centre())));
    program.set("up", up_in(scene_));
    program.set("spacing_m", liquid.spacing);
    program.set("liquid_index", liquid.refractive_index);
    program.set("index_spread", dispersed(2, scene_.render.dispersion, 2) - 2);
    program.set("absorption_per_m", liquid.absorption);
    program.set("scattering_per_m", dot(liquid.scattering, vec3(1)) / 3);
    program.set("cloud_albedo", cloud_albedo(liquid.absorption, liquid.scattering));
    program.set("exposure", scene_.render.exposure);
    program.set("toward_light", toward_light());
    program.set("key_light", lighting_.key_light);
    program.set_texture("backdrop_map", backdrop_);
    program.set_texture("surroundings_map", surroundings_);
    program.set_texture("ambient_map", ambient_);
    program.set_texture("wood", wood_);
    program.set_texture("land_colours", land_colours_);
    program.set_texture("model_nodes", model_nodes_.texture(), GL_TEXTURE_BUFFER);
    program.set_texture("model_corners", model_corners_.texture(), GL_TEXTURE_BUFFER);
}

}  // namespace decant
