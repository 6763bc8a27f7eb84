#include "sim/scene/validation.hpp"

#include <fmt/format.h>

#include <bit>
#include <set>

#include "sim/core/suggest.hpp"
#include "sim/files/models/model.hpp"
#include "sim/scene/appearance.hpp"
#include "sim/scene/geometry.hpp"
#include "sim/scene/liquid_validation.hpp"

namespace decant {
namespace {

constexpr size_t max_bodies = 1000;
constexpr size_t max_profile_points = 1000;
constexpr float cup_opening = 0.03F;  ///< the least share of its area that an open cup lacks

/// For a mesh that cannot hold its fill as it stands: what to change, if it would hold more another way up.
std::optional<std::string> how_to_stand_upright(const Body& body, float spacing) {
    const Model& model = *body.shape.model;
    const bool is_z_up = body.shape.up == UpAxis::z;
    // "up": "z" turns the file's z to the body's y, and the file's y to its -z.
    const std::string other_up = fmt::format(R"(set "up": "{}")", is_z_up ? "y" : "z");
    const std::string other_axis = "turn it in its file so that it opens toward y or z";
    if (length(model.opening) > cup_opening) {
        // It is filled in as a solid, and has no cavity any way up.
        const bool opens_along_other_up = (is_z_up ? -1.0F : 1.0F) * model.opening.z > 0.7F * length(model.opening);
        if (!opens_along_other_up) return std::nullopt;
        return "this model is one open surface, and lies on its side; give it a \"thickness\", and " + other_up;
    }
    double most_m3 = 0;
    std::string remedy;
    for (int way = 0; way < 6; ++way) {
        const double capacity_m3 = model.capacity_with_up_m3(way / 2, way % 2 == 1, spacing);
        if (capacity_m3 <= most_m3) continue;
        most_m3 = capacity_m3;
        remedy = way == (is_z_up ? 5 : 4) ? other_up : other_axis;
    }
    if (most_m3 < 2 * model.capacity_with_up_m3(1, false, spacing) || most_m3 < body.fill / 10) return std::nullopt;
    return fmt::format("this model does not open upward, and would hold {:.3g} m³ if it did; {}", most_m3, remedy);
}

class Validator {
public:
    Validator(const Scene& scene, size_t first_body) : diagnostics(validate_liquids(scene, first_body)), scene_(scene) {
        if (scene.bounds) check_box(*scene.bounds, "/bounds");
        for (size_t k = 0; k < scene.blocks.size(); ++k) check_block(scene.blocks[k], fmt::format("/blocks/{}", k));
        for (size_t k = 0; k < scene.drains.size(); ++k) check_box(scene.drains[k], fmt::format("/drains/{}", k));
        for (size_t k = first_body; k < scene.bodies.size(); ++k) {
            check_body(scene.bodies[k], fmt::format("/bodies/{}", k - first_body));
        }
        for (size_t k = 0; k < scene.emitters.size(); ++k) {
            check_emitter(scene.emitters[k], fmt::format("/emitters/{}", k));
        }
        for (size_t k = 0; k < scene.probes.size(); ++k) check_probe(scene.probes[k], fmt::format("/probes/{}", k));
        require(scene.bodies.size() <= max_bodies, "/bodies",
                fmt::format("{} bodies are more than the limit of {}; join some into a mesh", scene.bodies.size(),
                            max_bodies));
        if (scene.camera) check_camera(*scene.camera);
        check_lights();
        scene.waves ? check_waves(*scene.waves) : check_particle_count();
        if (!scene.waves && std::ranges::none_of(diagnostics, &Diagnostic::is_error)) check_width();
        require(scene.waves || scene.render.refraction != Refraction::height_trace, "/render/refraction",
                "height-trace draws only \"waves\"; for particles, choose another refraction");
    }

    std::vector<Diagnostic> diagnostics;

private:
    bool require(bool holds, const std::string& pointer, const std::string& cause) {
        if (!holds) diagnostics.push_back({true, pointer, cause});
        return holds;
    }

    void warn_unless(bool holds, const std::string& pointer, const std::string& cause) {
        if (!holds) diagnostics.push_back({false, pointer, cause});
    }

    bool check_box(const Box& box, const std::string& pointer) {
        return require(all(lessThan(box.min, box.max)), pointer, "min must be less than max on every axis");
    }

    void check_container(const Block& block, const std::string& pointer) {
        std::vector<std::string_view> names;
        for (const Body& body : scene_.bodies) {
            if (!body.name.empty() && holds_liquid(body.shape)) names.emplace_back(body.name);
        }
        require(!scene_.waves, pointer, "a scene with waves has no particles to fill a body with");
        require(std::ranges::count(names, block.container) > 0, pointer,
                fmt::format("no container is named \"{}\"; {}", block.container,
                            names.empty() ? "give one a \"name\"" : suggest(block.container, names)));
    }

    /// A square block that fits a round glass from side to side has its corners outside it.
    [[nodiscard]] bool has_corners_outside(const Block& block, const Body& body) const {
        if (body.shape.type != ShapeType::glass) return false;
        const Pose pose = keyframed_pose(body, 0);
        const Box outer = local_box(body.shape).grown(scene_.liquid.spacing);
        float furthest_m = 0;
        for (int number = 0; number < 8; ++number) {
            const vec3 corner = pose.to_local(block.corner(number));
            if (!outer.contains(corner)) return false;
            furthest_m = max(furthest_m, std::hypot(corner.x, corner.z));
        }
        return furthest_m > outer.max.x;
    }

    void check_block(const Block& block, const std::string& pointer) {
        if (!check_box(block, pointer)) return;
        if (!block.container.empty()) check_container(block, pointer + "/container");
        require(!scene_.waves || block.velocity == vec3(0), pointer + "/velocity",
                "a block on waves only raises their columns, and cannot have a velocity");
        const auto is_overhung = [&](const Body& body) { return has_corners_outside(block, body); };
        warn_unless(!block.container.empty() || std::ranges::none_of(scene_.bodies, is_overhung), pointer,
                    "this block's corners lie outside the glass around it; to cut it to fit, set its \"container\"");
        warn_unless(scene_.waves || all(greaterThanEqual(block.size(), vec3(0.99F * scene_.liquid.spacing))), pointer,
                    "this block is thinner than liquid.spacing; lower the spacing");
        warn_unless(!scene_.bounds || (scene_.bounds->contains(block.min) && scene_.bounds->contains(block.max)),
                    pointer, "this block reaches outside the bounds, where liquid is removed");
    }

    bool check_named_body(const std::string& name, const std::string& pointer) {
        std::vector<std::string_view> names;
        for (const Body& body : scene_.bodies) {
            if (!body.name.empty()) names.emplace_back(body.name);
        }
        return require(std::ranges::count(names, name) > 0, pointer,
                       fmt::format("no body is named \"{}\"; {}", name,
                                   names.empty() ? "give one a \"name\"" : suggest(name, names)));
    }

    void require_trapped_air(const std::string& pointer) {
        require(!scene_.waves && scene_.solver.method == SolverMethod::isph && scene_.solver.traps_air, pointer,
                "this needs trapped air, which only particles with solver.method \"isph\" and solver.traps_air have");
    }

    void check_parent(const Body& body, const std::string& pointer) {
        if (!check_named_body(body.parent, pointer)) return;
        if (!require(body.link.body != nullptr, pointer, "these parents form a circle, or one of them is unknown"))
            return;
        require(!body.is_dynamic() && !body.link.body->is_dynamic(), pointer,
                "neither a parent nor a body that it carries can have a density or a mass; join the two into one mesh");
    }

    void check_air(const Body& body, const std::string& pointer) {
        require_trapped_air(pointer);
        if (!require(holds_liquid(body.shape), pointer,
                     "only a glass, a tank, a lathe or a model with a hollow can hold air"))
            return;
        const double room = cavity_volume(body.shape) - body.fill;
        require(body.air <= room * 1.001, pointer,
                fmt::format("air is {:g} m³ but there is room for {:.3g} m³; 1 millilitre is 1e-6 m³", body.air, room));
    }

    void check_emitter(const Emitter& emitter, const std::string& pointer) {
        if (!emitter.body.empty()) check_named_body(emitter.body, pointer + "/body");
        if (emitter.air) require_trapped_air(pointer + "/air");
        require(length(emitter.direction) > 0, pointer + "/direction", "direction must not be [0, 0, 0]");
        require(emitter.stop >= emitter.start, pointer + "/stop", "stop must not come before start");
        if (scene_.waves) return;
        const double across = pi * squared(static_cast<double>(emitter.radius) / scene_.liquid.spacing);
        require(across <= max_particles / 100, pointer + "/radius",
                fmt::format("this radius needs {:.3g} particles across the nozzle; raise liquid.spacing", across));
        warn_unless(across >= 0.75, pointer + "/radius",
                    "the nozzle is narrower than a particle, so the jet is wider and slower; lower liquid.spacing");
    }

    void check_probe(const Probe& probe, const std::string& pointer) {
        require(!scene_.waves, pointer, "a probe reads particles, and a scene with waves has none");
        if (!require(!probe.name.empty(), pointer, "a probe needs a \"name\" for its column in stats.csv")) return;
        require(probe_names_.insert(probe.name).second, pointer + "/name",
                fmt::format("another probe is already named \"{}\"", probe.name));
    }

    bool check_profile(const std::vector<vec2>& profile, const std::string& pointer) {
        if (!require(profile.size() >= 2 && profile.size() <= max_profile_points, pointer,
                     fmt::format("profile needs from 2 to {} [radius, y] points", max_profile_points))) {
            return false;
        }
        const size_t before = diagnostics.size();
        for (size_t k = 0; k < profile.size(); ++k) {
            const std::string point = fmt::format("{}/{}", pointer, k);
            const bool is_end = k == 0 || k + 1 == profile.size();
            require(profile[k].x > 0 || (is_end && profile[k].x == 0), point,
                    "a profile's radius must be above 0, except that its ends may lie on the axis");
            if (k == 0) continue;
            require(profile[k].y >= profile[k - 1].y, point, "list the profile from the bottom up: y must not fall");
            require(profile[k] != profile[k - 1], point, "this profile point repeats the one before it");
        }
        return diagnostics.size() == before;
    }

    void check_fill(const Body& body, const std::string& pointer) {
        if (!require(!scene_.waves, pointer, "a scene with waves has no particles to fill a body with")) return;
        const bool is_too_small = !holds_liquid(body.shape) || body.fill > cavity_volume(body.shape) * 1.001;
        if (body.shape.type == ShapeType::mesh && is_too_small) {
            if (const std::optional<std::string> remedy = how_to_stand_upright(body, scene_.liquid.spacing)) {
                require(false, pointer, *remedy);
                return;
            }
        }
        if (!require(holds_liquid(body.shape), pointer,
                     "only a glass, a tank, a lathe or a model with a hollow can have a fill; a mesh that is one open "
                     "surface needs a \"thickness\""))
            return;
        const double capacity = cavity_volume(body.shape);
        require(
            body.fill <= capacity * 1.001, pointer,
            fmt::format("fill is {:g} m³ but the container holds {:.3g} m³; 1 litre is 0.001 m³", body.fill, capacity));
        warn_unless(body.fill >= cubed(3.0 * scene_.liquid.spacing), pointer,
                    "this fill is only a few particles; lower liquid.spacing");
        warn_unless(body.shape.type != ShapeType::lathe || body.shape.profile.front().x == 0, pointer,
                    "this lathe is open at the bottom; start its profile at radius 0 to close it");
    }

    /// The size of the scene without its models, and at least that of a typical scene at this spacing.
    [[nodiscard]] float size_of_the_rest() const {
        constexpr float usual_spacings = 50;
        const Scene rest = without_bodies(scene_, [](const Body& body) {
            return body.shape.is_from_file() || (body.shape.type == ShapeType::lathe && body.shape.profile.empty());
        });
        return std::max(scene_extent(rest).longest_side(), usual_spacings * scene_.liquid.spacing);
    }

    void check_mesh(const Shape& shape, const std::string& pointer) {
        for (const std::string& fault : shape.model->look.faults)
            warn_unless(false, pointer + "/file", fault + "; the model is drawn without that");
        const float side = shape.model->box.longest_side();
        const float spacing = scene_.liquid.spacing;
        const bool fits_millimetres = side / 1000 >= 2 * spacing;
        warn_unless(
            side < 20 * size_of_the_rest(), pointer,
            fmt::format(
                "this model is {:.3g} m across, far larger than the scene; if its file is in {}, set \"scale\": {:g}",
                side, fits_millimetres ? "millimetres" : "centimetres (0.001 for millimetres)",
                fits_millimetres ? 0.001 : 0.01));
        warn_unless(side >= spacing, pointer,
                    fmt::format("this model is {:.3g} m across, less than one particle; raise its \"scale\"", side));
        constexpr float sheet_opening = 0.4F;
        warn_unless(shape.model->opening.y < cup_opening && length(shape.model->opening) < sheet_opening, pointer,
                    "this model is an open surface, and is filled in as a solid; to make a cup or a sheet of it, set "
                    "\"thickness\"");
    }

    void check_dynamic(const Body& body, const std::string& pointer) {
        const std::string key = body.mass > 0 ? "mass" : "density";
        require(body.density == 0 || body.mass == 0, pointer + "/mass",
                "a body has a density or a mass; remove one of them, or set it to 0");
        require(body.density == 0 || body.density >= 1, pointer + "/density", "density must be 0, or at least 1 kg/m³");
        require(body.shape.type != ShapeType::plane, pointer + "/" + key, "a plane cannot have a " + key);
        require(body.keyframes.empty(), pointer + "/" + key,
                fmt::format("a body moves by its {} or by {}; remove one of them", key,
                            body.path ? "a path" : "keyframes"));
    }

    void check_path(const Body& body, const std::string& pointer) {
        double fastest = 0;
        for (size_t k = 1; k < body.keyframes.size(); ++k) {
            const Keyframe& from = body.keyframes[k - 1];
            const Keyframe& to = body.keyframes[k];
            fastest = std::max(fastest, distance(from.position, to.position) / (to.time - from.time));
        }
        constexpr double max_usual_speed_m_per_s = 30;
        warn_unless(fastest < max_usual_speed_m_per_s, pointer,
                    fmt::format("this path reaches {:.3g} m/s; if it is in millimetres, name its columns x_mm, y_mm "
                                "and z_mm",
                                fastest));
        const vec3 start = body.keyframes.front().position;
        warn_unless(body.position == vec3(0) || distance(body.position, start) < scene_.liquid.spacing, pointer,
                    fmt::format("the path replaces the body's position, and starts at [{:g}, {:g}, {:g}]", start.x,
                                start.y, start.z));
    }

    void check_body(const Body& body, const std::string& pointer) {
        require(body.name.empty() || names_.insert(body.name).second, pointer + "/name",
                fmt::format("another body is already named \"{}\"", body.name));
        if (body.shape.type == ShapeType::lathe) {
            if (!check_profile(body.shape.profile, pointer + "/shape/profile")) return;
            require(body.shape.stem == 0 || body.shape.profile.front().x == 0, pointer + "/shape/stem",
                    "a stem needs a closed bottom; start the profile at radius 0");
        }
        if (body.shape.type == ShapeType::mesh) check_mesh(body.shape, pointer + "/shape");
        require(!body.axle || (length(*body.axle) > 0 && body.is_dynamic()), pointer + "/axle",
                "an axle needs a direction, and a body with a density or a mass");
        warn_unless(!is_clear(body) || scene_.render.refraction != Refraction::height_trace, pointer + "/material",
                    "height-trace does not draw glass; choose another refraction to see it");
        require(!body.label || (body.shape.type != ShapeType::plane && body.shape.type != ShapeType::terrain),
                pointer + "/label", "a plane or a terrain has no side for a label");
        if (body.fill > 0) check_fill(body, pointer + "/fill");
        if (body.air > 0) check_air(body, pointer + "/air");
        if (!body.parent.empty()) check_parent(body, pointer + "/parent");
        require(!body.motor || (length(body.motor->axis) > 0 && !body.is_dynamic()), pointer + "/motor",
                "a motor needs an axis that is not [0, 0, 0], and a body with no density or mass");
        if (body.is_dynamic()) check_dynamic(body, pointer);
        require(body.velocity == vec3(0) || (body.is_dynamic() && !body.axle), pointer + "/velocity",
                "only a body with a density or a mass, and no axle, can have a velocity; any other moves by keyframes");
        if (body.path) check_path(body, pointer + "/path");
        check_order(body.keyframes, pointer);
    }

    template <class Key>
    void check_order(const std::vector<Key>& keyframes, const std::string& pointer) {
        for (size_t k = 1; k < keyframes.size(); ++k) {
            require(keyframes[k].time > keyframes[k - 1].time, fmt::format("{}/keyframes/{}/time", pointer, k),
                    "each keyframe's time must be after the last one's");
        }
    }

    void check_lights() {
        constexpr size_t max_lights = 16;
        require(scene_.lights.size() <= max_lights, "/lights",
                fmt::format("{} lights are more than the limit of {}", scene_.lights.size(), max_lights));
        warn_unless(scene_.lights.empty() || scene_.render.refraction != Refraction::height_trace, "/lights",
                    "height-trace does not draw lights; choose another render.refraction, or the ray tracer");
        for (size_t k = 0; k < scene_.lights.size(); ++k) {
            require(scene_.lights[k].position != scene_.lights[k].target, fmt::format("/lights/{}", k),
                    "the light's position and target are the same point");
        }
    }

    void check_camera(const MovingCamera& camera) {
        require(camera.position != camera.target, "/camera", "the camera's position and target are the same point");
        check_order(camera.keyframes, "/camera");
        vec3 last_sight = camera.target - camera.position;
        for (size_t k = 0; k < camera.keyframes.size(); ++k) {
            const vec3 sight = camera.keyframes[k].target - camera.keyframes[k].position;
            constexpr float max_cosine = 0.99999F;
            require(-dot(sight, last_sight) < max_cosine * length(sight) * length(last_sight),
                    fmt::format("/camera/keyframes/{}", k),
                    "the camera meets its target here or on the way; add a keyframe that takes it round");
            last_sight = sight;
        }
    }

    void check_waves(const Waves& waves) {
        constexpr double max_columns_along = 2048;
        const vec3 gravity = scene_.gravity;
        // Wave periods and the time step grow without bound as gravity vanishes.
        constexpr float min_gravity_m_per_s2 = 1e-3F;
        require(gravity.x == 0 && gravity.z == 0 && gravity.y < -min_gravity_m_per_s2, "/gravity",
                "waves need gravity straight down y");
        require(scene_.gravity_series.empty(), "/gravity", "waves need a gravity that does not change with time");
        const double longest = std::max(waves.size.x, waves.size.y);
        require(longest / scene_.liquid.spacing <= max_columns_along, "/waves/size",
                fmt::format("this size is {:.3g} columns long, over the limit of {}; raise liquid.spacing to {:.2g} m",
                            longest / scene_.liquid.spacing, max_columns_along, 1.05 * longest / max_columns_along));
        require(waves.flow != Flow::none || scene_.blocks.size() + scene_.emitters.size() + scene_.drains.size() == 0,
                "/waves/flow", "blocks, emitters and drains need a flow of shallow or river");
        for (size_t k = 0; k < scene_.emitters.size(); ++k) {
            const vec3 at = scene_.emitters[k].position;
            warn_unless(!scene_.emitters[k].body.empty() ||
                            all(lessThanEqual(abs(vec2(at.x, at.z) - waves.centre), waves.size / 2.0F)),
                        fmt::format("/emitters/{}/position", k),
                        "this is outside waves.size, so it feeds the nearest columns");
        }
        if (!waves.ocean) return;
        require(waves.flow != Flow::river, "/waves/flow", "an ocean mixes with a flow of none or shallow, not river");
        require(std::has_single_bit(static_cast<unsigned>(waves.ocean->resolution)), "/waves/ocean/resolution",
                "resolution must be a power of two, such as 128 or 256");
        const float highest_m = 8 * dot(waves.ocean->wind, waves.ocean->wind) / length(gravity);
        warn_unless(!(waves.ocean->tile < highest_m), "/waves/ocean",
                    fmt::format("this wind's highest waves are {:.3g} m long, which the tile cannot hold; raise it",
                                highest_m));
    }

    void check_particle_count() {
        const double count = liquid_volume_at_start(scene_) / cubed(static_cast<double>(scene_.liquid.spacing));
        require(count <= max_particles, "/liquid/spacing",
                fmt::format("spacing {:g} m gives {:.3g} particles, over the limit of {:.0f}; use at least {:.2g} m",
                            scene_.liquid.spacing, count, max_particles,
                            1.05 * scene_.liquid.spacing * std::cbrt(count / max_particles)));
    }

    void check_width() {
        // At half of this from the local origin, a float resolves a thousandth of a spacing.
        constexpr float max_spacings = 32768;
        const float width = liquid_extent(scene_).longest_side();
        warn_unless(width <= max_spacings * scene_.liquid.spacing, "/liquid/spacing",
                    fmt::format("the scene is too wide for its spacing: its liquid spans {:.3g} m, and beyond {:.3g} m "
                                "rounding makes it jitter; raise liquid.spacing, or split the scene",
                                width, max_spacings * scene_.liquid.spacing));
    }

    const Scene& scene_;
    std::set<std::string> names_;
    std::set<std::string> probe_names_;
};

}  // namespace

std::vector<Diagnostic> validate(const Scene& scene, size_t first_body) {
    return Validator(scene, first_body).diagnostics;
}

}  // namespace decant
