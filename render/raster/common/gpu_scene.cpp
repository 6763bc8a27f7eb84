#include "render/raster/common/gpu_scene.hpp"

#include <fmt/format.h>

#include "render/optics/optics.hpp"
#include "render/raster/common/virtual_eyes.hpp"
#include "render/scene/liquid_mesh.hpp"
#include "render/scene/studio.hpp"
#include "render/scene/wetness.hpp"
#include "render/scene/wood_texture.hpp"
#include "sim/files/models/bvh.hpp"
#include "sim/files/models/model.hpp"
#include "sim/scene/liquids.hpp"
#include "sim/waves/ground.hpp"

namespace decant {
namespace {

using glm::vec4;

// The shader's ray epsilon, as fractions of the scene's diagonal and of its distance from the origin. It must exceed
// the rounding error of a hit point, which grows with both, and stay far below the thickness of a wall.
constexpr float ray_epsilon_per_size = 4e-5F;
constexpr float ray_epsilon_per_offset = 2e-6F;
/// As a fraction of a model's size. Its BVH boxes grow by this, so that a flat one still has an interval to hit.
constexpr float bvh_padding = 1e-5F;

/// Bodies are sorted by their intersection routine, so that each kind has its own loop.
struct KindNames {
    std::string_view each;
    std::string_view end;
    std::string_view test;
};
constexpr auto kind_names = std::to_array<KindNames>({{"EACH_BOX", "BOXES_END", "TEST_BOX"},
                                                      {"EACH_CYLINDER", "CYLINDERS_END", "TEST_CYLINDER"},
                                                      {"EACH_CAPSULE", "CAPSULES_END", "TEST_CAPSULE"},
                                                      {"EACH_LATHE", "LATHES_END", "TEST_LATHE"},
                                                      {"EACH_MODEL", "MODELS_END", "TEST_MODEL"},
                                                      {"EACH_PLANE", "PLANES_END", "TEST_PLANE"}});

constexpr size_t max_constant_bodies = 8;
constexpr size_t max_uniform_poses = 4;  // as many as fit in the varyings beside the other uniforms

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

/// The cavity's half sizes and the height of its centre. An open container's extends beyond its rim.
vec4 cavity_of(const Shape& shape, const Box& outer) {
    if (shape.type != ShapeType::glass && shape.type != ShapeType::tank) return vec4(0);
    const float top = cavity_span(shape).y * (shape.lid ? 1.0F : 2.0F);
    const vec3 half = outer.size() / 2.0F - shape.thickness;
    return {half.x, top / 2, half.z, top / 2 - outer.centre().y};
}

/// Appends a model's BVH as bvh.glsl reads it, relative to the centre of its box.
void append_bvh(const Model& model, std::vector<vec4>& nodes, std::vector<vec4>& triangles, GpuCoats& coats) {
    const Bvh bvh(model.mesh);
    const auto first_node = static_cast<int>(nodes.size() / 2);
    const auto first_triangle = static_cast<int>(triangles.size() / 6);
    if (!model.look.corners.empty()) coats.add_model(model.look, bvh, first_triangle);
    const vec3 centre = model.box.centre();
    for (const Bvh::Node& node : bvh.nodes()) {
        const Box box = node.box.grown(bvh_padding * model.box.longest_side());
        append_vec4s(nodes,
                     PackedBvhNode{.low = box.min - centre,
                                   .skip = static_cast<float>(node.count > 0 ? -node.count : first_node + node.next),
                                   .high = box.max - centre,
                                   .first_triangle = static_cast<float>(first_triangle + node.first)});
    }
    for (const Triangle& triangle : bvh.triangles()) {
        for (const vec3 corner : triangle.corners) triangles.emplace_back(corner - centre, 0);
        for (int k = 0; k < 3; ++k)
            triangles.emplace_back(model.mesh.normals[model.mesh.triangles[triangle.index][k]], 0);
    }
}

/// Drops of one family cloud another.
bool scatters(const Scene& scene) {
    const auto is_cloudy = [](const Liquid& liquid) { return liquid.scattering != vec3(0); };
    return is_cloudy(scene.liquid) || std::ranges::any_of(scene.liquids, is_cloudy) || family_count(scene) > 1;
}

/// As mixture.glsl reads them.
std::vector<vec4> texels_of(const MixtureGrid& grid) {
    const size_t count = grid.nodes.size() / grid.families;
    std::vector<vec4> texels(2 * grid.nodes.size());
    for (size_t index = 0; index < grid.nodes.size(); ++index) {
        const MixtureGrid::Node& node = grid.nodes[index];
        const size_t first = index + index / count * count;
        texels[first] = {node.absorption_per_m, node.dominance};
        texels[first + count] = {node.scattering_per_m, node.refractive_index};
    }
    return texels;
}

}  // namespace

std::string as_glsl(vec4 vector) {
    return fmt::format("vec4({:e}, {:e}, {:e}, {:e})", vector.x, vector.y, vector.z, vector.w);
}

GpuScene::GpuScene(const Scene& scene, Quality quality)
    : scene_(scene),
      lighting_(scene),
      land_(scene),
      extent_(render_bounds(scene)),
      backdrop_(gl::upload_environment_map(lighting_.backdrop)),
      surroundings_(gl::upload_environment_map(lighting_.surroundings)),
      ambient_(gl::upload_environment_map(lighting_.ambient)),
      wood_(gl::upload_tile(make_wood_texture())) {
    GpuCoats coats(land_.colours);
    std::vector<vec4> static_vectors = pack_models(coats);
    std::string non_obstacles;
    for (size_t kind = 0; kind < kind_names.size(); ++kind) {
        const size_t first_slot = body_in_slot_.size();
        for (const bool adds_obstacles : {false, true}) {
            for (size_t index = 0; index < scene.bodies.size(); ++index) {
                const Body& body = scene.bodies[index];
                if (kind_of(body.shape.type) == kind && is_intersected_as_body(body) &&
                    is_obstacle(body) == adds_obstacles)
                    add_body(index);
            }
            if (!adds_obstacles) non_obstacles += code_for_each(first_slot, kind_names[kind].test);
        }
        defines_ += fmt::format("#define {}(DO) {}\n", kind_names[kind].each, code_for_each(first_slot, "DO"));
        define(kind_names[kind].end, body_in_slot_.size());
    }
    defines_ += fmt::format("#define EACH_NON_OBSTACLE {}\n", non_obstacles);
    define("FIRST_COAT", static_vectors.size());
    for (const size_t index : body_in_slot_) coats.add_body(scene.bodies[index]);
    std::ranges::copy(coats.vectors(), std::back_inserter(static_vectors));
    bvh_data_.upload(static_vectors);
    coat_pictures_.emplace(coats.upload_pictures());
    // A miss reads the first body, so there is always a spare one.
    bodies_.resize(std::max(bodies_.size() + 1, max_uniform_poses));
    define("UNIFORM_POSES", std::clamp<size_t>(body_in_slot_.size(), 1, max_uniform_poses));
    define("FIRST_CONE", bodies_.size() * vec4_count<PackedBody>);
    define("TINTS_VIRTUAL_VIEWS", scene.render.tint_virtual_views);
    define_materials();
    const vec2 land_span = land_.grid.span();
    defines_ += fmt::format("#define LAND_MAP {}\n#define LAND_TEXELS_PER_M {:e}\n",
                            as_glsl({1.0F / land_span, -land_.grid.corner / land_span}),
                            static_cast<float>(land_.colours.size.x) / land_span.x);
    define("TRACES_HEIGHTS", traces_heights(scene));
    define("IN_STUDIO", is_in_studio(scene));
    define("HAS_TABLE", has_table(scene));
    define("HAS_HULLS", std::ranges::any_of(scene.bodies, [&](const Body& body) { return is_hull(scene, body); }));
    if (quality.shows_wetness && !traces_heights(scene)) solids_.emplace(scene.bodies);
    define("SHOWS_WETNESS", solids_.has_value());
    defines_ += "#define EACH_LAMP(DO)";
    for (const Lamp& lamp : lamps_of(scene)) {
        const auto text = [](vec3 vector) { return as_glsl({vector, 0}) + ".xyz"; };
        defines_ += fmt::format(" DO(Lamp({}, {}, {}, {}, {:e}))", text(lamp.centre), text(lamp.right), text(lamp.up),
                                text(lamp.radiance), lamp.min_cosine);
    }
    defines_ += "\n";
    define("IS_TRANSPARENT", scene.render.transparent);
    define("SCATTERS", scatters(scene));
    define("MIXES", has_several_liquids(scene));
    define("FAMILIES", family_count(scene));
    define("MIXTURE_STEPS", quality.mixture_steps);
    define("DISPERSES", scene.render.dispersion > 0);
    define("OFFSETS_ON_SCREEN", scene.render.refraction == Refraction::screen_offset);
    define("MAX_INTERFACES", quality.max_interfaces);
    define("TRACES_REFLECTION", quality.traces_reflection);
}

void GpuScene::define_materials() {
    const auto bit_of = [](Material material) { return size_t{1} << static_cast<unsigned>(material); };
    size_t materials = traces_heights(scene_) && land_.exists() ? bit_of(Material::land) : 0;
    bool has_roughness = false;
    bool has_labels = false;
    bool has_uneven_looks = false;
    for (const Body& body : scene_.bodies) {
        const Appearance appearance = appearance_of(body);
        materials |= bit_of(appearance.material) | (has_metal_coat(body) ? bit_of(Material::metal) : 0);
        has_roughness = has_roughness || appearance.roughness > 0;
        has_labels = has_labels || body.label;
        has_uneven_looks = has_uneven_looks || uneven_look_of(body) != nullptr;
    }
    define("MATERIALS", materials | (has_uneven_looks ? bit_of(Material::glossy) : 0));
    define("HAS_ROUGHNESS", has_roughness || has_uneven_looks);
    define("HAS_COATS", has_labels || has_uneven_looks);
    define("HAS_LABELS", has_labels);
    define("HAS_UNEVEN_LOOKS", has_uneven_looks);
    define("HAS_LIQUID_METAL", has_liquid_metal(scene_));
    std::vector<float> reflectances(family_count(scene_));
    for (int family = 0; family < std::ssize(reflectances); ++family)
        reflectances[family] = first_liquid_of(scene_, family).reflectance;
    defines_ += fmt::format("#define MIN_MATTE_ROUGHNESS {:e}\n#define FAMILY_REFLECTANCES float[]({:e})\n",
                            min_matte_roughness, fmt::join(reflectances, ", "));
}

bool GpuScene::is_intersected_as_body(const Body& body) const { return !traces_heights(scene_) || !is_land(body); }

int GpuScene::slot_of(size_t body) const {
    return static_cast<int>(std::ranges::find(body_in_slot_, body) - body_in_slot_.begin());
}

void GpuScene::define(std::string_view name, size_t value) { defines_ += fmt::format("#define {} {}\n", name, value); }

std::string GpuScene::code_for_each(size_t first_slot, std::string_view visit) const {
    const size_t end_slot = body_in_slot_.size();
    if (first_slot == end_slot) return "";
    if (scene_.bodies.size() > max_constant_bodies || end_slot - first_slot > max_uniform_poses) {
        return fmt::format("for (int slot = {}; slot < {}; ++slot) {{ Body each = load_body(slot); {}(slot, each) }}",
                           first_slot, end_slot, visit);
    }
    std::string code;
    for (size_t slot = first_slot; slot < end_slot; ++slot) {
        std::vector<vec4> constants;
        append_vec4s(constants, bodies_[slot]);
        std::vector<std::string> vectors;
        std::ranges::transform(constants, std::back_inserter(vectors), as_glsl);
        for (size_t axis = 0; axis < 3; ++axis) {
            vectors[axis] = slot < max_uniform_poses
                                ? fmt::format("poses[{}]", 3 * slot + axis)
                                : fmt::format("scene_vector({})", slot * vec4_count<PackedBody> + axis);
        }
        code += fmt::format("{{ Body each = unpack_body({}); {}({}, each) }} ", fmt::join(vectors, ", "), visit, slot);
    }
    return code;
}

std::vector<vec4> GpuScene::pack_models(GpuCoats& coats) {
    std::vector<vec4> nodes(2);
    std::vector<vec4> triangles(6);
    for (const Body& body : scene_.bodies) {
        const Model* model = body.shape.model.get();
        if (!body.shape.is_from_file() || !is_intersected_as_body(body) || nodes_of_model_.contains(model)) continue;
        const size_t first = nodes.size() / 2;
        append_bvh(*model, nodes, triangles, coats);
        nodes_of_model_[model] = {first, nodes.size() / 2};
    }
    define("FIRST_BVH_TRIANGLE", nodes.size());
    nodes.insert(nodes.end(), triangles.begin(), triangles.end());
    return nodes;
}

void GpuScene::add_body(size_t index) {
    const Body& body = scene_.bodies[index];
    const Box box = local_box(body.shape);
    vec3 colour = body.material == Material::wood ? mean_wood_albedo : linear_colour(scene_, body);
    if (body.material == Material::land) colour = sand_albedo;
    const vec4 cavity = cavity_of(body.shape, box);
    PackedBody& packed = bodies_.emplace_back();
    packed.half_size = box.size() / 2.0F;
    packed.is_hull = is_hull(scene_, body) ? 1 : 0;
    packed.cavity_half_size = vec3(cavity);
    packed.cavity_centre_y = cavity.w;
    const Appearance appearance = appearance_of(body);
    packed.colour = is_clear(body) ? absorption_of(scene_, body) : colour;
    packed.material = material_id(is_clear(body) ? Material::glass : appearance.material);
    packed.refractive_index = appearance.refractive_index;
    packed.roughness = appearance.roughness;
    packed.is_ice = body.material == Material::ice ? 1 : 0;
    if (body.shape.type == ShapeType::lathe) {
        const vec2 centre(0, box.centre().y);
        packed.first_primitive = static_cast<float>(cones_.size()) / 2;
        for (const SurfaceRing& ring : lathe_rings(body.shape)) cones_.emplace_back(ring.point - centre, ring.normal);
        packed.end_primitive = static_cast<float>(cones_.size()) / 2;
    } else if (body.shape.is_from_file()) {
        packed.first_primitive = nodes_of_model_[body.shape.model.get()].x;
        packed.end_primitive = nodes_of_model_[body.shape.model.get()].y;
    } else if (body.shape.type == ShapeType::plane) {
        const vec3 up = frame_of(keyframed_pose(body, 0)).axes[1];
        const vec3 light =
            lighting_.ambient.at(octahedral_encode(up)) + lighting_.key_light * max(dot(up, toward_light()), 0);
        packed.plane_radiance = body.material == Material::unlit ? colour : colour * light;
    }
    body_in_slot_.push_back(index);
}

void GpuScene::update(const Frame& frame) {
    box_ = render_bounds(scene_, frame.poses);
    table_ = table_box(scene_, frame);
    if (solids_) {
        const WetnessMap wetness(scene_, *solids_, frame);
        wetness_.upload(wetness.size, wetness.nodes);
        wetness_grid_ = {wetness.corner, 1 / wetness.cell_m};
    }
    if (const MixtureGrid* mixture = frame.liquid.mixture.get()) {
        mixture_.upload(mixture->size * ivec3(1, 1, 2 * mixture->families), texels_of(*mixture));
        mixture_grid_ = {mixture->corner, 1 / mixture->cell_m};
    }
    for (size_t slot = 0; slot < body_in_slot_.size(); ++slot) {
        const size_t body = body_in_slot_[slot];
        const mat3 axes = frame_of(frame.poses[body]).axes;
        const vec3 centre = frame.poses[body].to_world(local_box(scene_.bodies[body].shape).centre());
        PackedBody& packed = bodies_[slot];
        for (int axis = 0; axis < 3; ++axis) packed.pose[axis] = {axes[axis], centre[axis]};
    }

    std::vector<vec4> vectors;
    for (const PackedBody& body : bodies_) append_vec4s(vectors, body);
    vectors.insert(vectors.end(), cones_.begin(), cones_.end());
    vectors_.upload(vectors);
    poses_.clear();
    for (size_t slot = 0; slot < max_uniform_poses; ++slot) append_vec4s(poses_, std::to_array(bodies_[slot].pose));
}

void GpuScene::bind(gl::Program& program) const {
    const Liquid& liquid = scene_.liquid;
    program.set_texture("scene_data", vectors_.texture(), GL_TEXTURE_BUFFER);
    program.set("poses", poses_);
    program.set("scene_centre", extent_.centre());
    program.set("scene_radius_m", length(extent_.size()) / 2);
    program.set("table_min", table_.min);
    program.set("table_max", table_.max);
    program.set("ray_epsilon_m",
                ray_epsilon_per_size * length(extent_.size()) + ray_epsilon_per_offset * length(extent_.centre()));
    program.set("up", up_in(scene_));
    program.set("spacing_m", liquid.spacing);
    program.set("liquid_ior", liquid.refractive_index);
    program.set("dispersion", scene_.render.dispersion);
    program.set("absorption_per_m", liquid.absorption);
    program.set("scattering_per_m", mean_scattering_per_m(liquid.scattering));
    program.set("scattering_albedo", multiple_scattering_albedo(liquid.absorption, liquid.scattering));
    program.set("exposure", scene_.render.exposure);
    program.set("toward_light", toward_light());
    program.set("key_light", lighting_.key_light);
    program.set_texture("backdrop_map", backdrop_);
    program.set_texture("surroundings_map", surroundings_);
    program.set_texture("ambient_map", ambient_);
    program.set("wetness_grid", wetness_grid_);
    program.set_texture("wetness_map", wetness_.texture(), GL_TEXTURE_3D);
    program.set("mixture_grid", mixture_grid_);
    program.set_texture("mixture_map", mixture_.texture(), GL_TEXTURE_3D);
    program.set_texture("wood_texture", wood_);
    program.set_texture("coat_pictures", *coat_pictures_, GL_TEXTURE_2D_ARRAY);
    program.set_texture("bvh_data", bvh_data_.texture(), GL_TEXTURE_BUFFER);
}

}  // namespace decant
