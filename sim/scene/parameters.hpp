#pragma once
// Every key of the scene file, declared once. `declare(visitor, part)` calls the visitor for each key of that part.
// Keys come in an order in which later defaults may depend on earlier values.

#include <array>
#include <string_view>

#include "sim/scene/presets.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

struct Parameter {
    std::string_view key;
    std::string_view unit{};
    double min = -1e6;
    double max = 1e6;
};

constexpr Parameter length_parameter(std::string_view key) { return {key, "m", 1e-6, 1e5}; }

// The names of each enumeration's values, in its order.
constexpr auto names_of(SolverMethod) { return std::to_array<std::string_view>({"dfsph", "mueller"}); }
constexpr auto names_of(Ease) { return std::to_array<std::string_view>({"smooth", "linear"}); }
constexpr auto names_of(Environment) { return std::to_array<std::string_view>({"studio", "sky", "plain"}); }
constexpr auto names_of(Caustics) { return std::to_array<std::string_view>({"physical", "simple", "both"}); }
constexpr auto names_of(Refraction) {
    return std::to_array<std::string_view>({"virtual-eye", "screen-offset", "traced"});
}
constexpr auto names_of(Material) {
    return std::to_array<std::string_view>({"matte", "glossy", "metal", "glass", "unlit", "wood"});
}
constexpr auto names_of(ShapeType) {
    return std::to_array<std::string_view>({"glass", "tank", "lathe", "box", "sphere", "cylinder", "capsule", "plane"});
}

template <class Visitor>
void declare(Visitor& visit, Box& box) {
    visit({"min", "m"}, box.min);
    visit({"max", "m"}, box.max);
}

template <class Visitor>
void declare(Visitor& visit, Liquid& liquid) {
    visit.choice({"preset"}, liquid.preset, preset_names());
    visit.set_default(liquid, liquid_preset(liquid.preset));
    visit({"spacing", "m", 1e-7, 1e3}, liquid.spacing);
    visit({"density", "kg/m³", 1, 1e5}, liquid.density);
    visit({"viscosity", "Pa·s", 0, 1e4}, liquid.viscosity);
    visit({"surface_tension", "N/m", 0, 1e3}, liquid.surface_tension);
    visit({"contact_angle", "degrees", 0, 180}, liquid.contact_angle);
    visit({"refractive_index", "", 1, 3}, liquid.refractive_index);
    visit({"absorption", "1/m", 0}, liquid.absorption);
    visit({"scattering", "1/m", 0}, liquid.scattering);
}

template <class Visitor>
void declare(Visitor& visit, SolverSettings& solver) {
    visit({"method"}, solver.method);
    visit({"max_density_error", "", 1e-6, 0.1}, solver.max_density_error);
}

template <class Visitor>
void declare(Visitor& visit, Shape& shape) {
    using enum ShapeType;
    visit({"type"}, shape.type);
    const ShapeType type = shape.type;
    if (type == tank || type == box) visit(length_parameter("size"), shape.size);
    if (type == glass || type == sphere || type == cylinder || type == capsule) {
        visit(length_parameter("radius"), shape.radius);
    }
    if (type == glass || type == cylinder || type == capsule) visit(length_parameter("height"), shape.height);
    if (type == tank) visit.set_default(shape.thickness, 0.02F * greater(shape.size.x, shape.size.z));
    if (shape.is_container()) visit(length_parameter("thickness"), shape.thickness);
    if (type == glass || type == tank) {
        visit.set_default(shape.base, shape.thickness);
        visit(length_parameter("base"), shape.base);
        visit({"lid"}, shape.lid);
    }
    if (type == lathe) {
        visit.set_default(shape.profile, {{0, 0}, {0.03F, 0}, {0.04F, 0.1F}});
        visit({"profile", "m"}, shape.profile);
        visit({"stem", "m", 0, 1e5}, shape.stem);
        visit(length_parameter("foot_radius"), shape.foot_radius);
    }
}

template <class Visitor>
void declare(Visitor& visit, Keyframe& keyframe) {
    visit({"time", "s", 0}, keyframe.time);
    visit({"position", "m"}, keyframe.position);
    visit({"rotation", "degrees"}, keyframe.rotation);
    visit({"ease"}, keyframe.ease);
}

template <class Visitor>
void declare(Visitor& visit, Body& body) {
    visit({"name"}, body.name);
    visit({"shape"}, body.shape);
    visit({"position", "m"}, body.position);
    visit({"rotation", "degrees"}, body.rotation);
    visit({"material"}, body.material);
    if (body.material == Material::glass) visit.set_default(body.color, vec3(1));
    visit({"color", "", 0, 1}, body.color);
    visit({"fill", "m³", 0, 1e15}, body.fill);
    visit({"density", "kg/m³", 1, 1e5}, body.density);
    visit({"friction", "", 0, 10}, body.friction);
    // A keyframe keeps whatever it does not change.
    visit.list({"keyframes"}, body.keyframes, [&body] {
        Keyframe next = body.keyframes.empty() ? Keyframe{0, body.position, body.rotation} : body.keyframes.back();
        next.ease = Ease::smooth;
        return next;
    });
}

template <class Visitor>
void declare(Visitor& visit, Emitter& emitter) {
    visit({"position", "m"}, emitter.position);
    visit({"direction"}, emitter.direction);
    visit(length_parameter("radius"), emitter.radius);
    visit({"flow", "m³/s", 0, 1e9}, emitter.flow);
    visit({"start", "s", 0}, emitter.start);
    visit({"stop", "s", 0, 1e30}, emitter.stop);
}

template <class Visitor>
void declare(Visitor& visit, Camera& camera) {
    visit({"position", "m"}, camera.position);
    visit({"target", "m"}, camera.target);
    visit({"fov", "degrees", 1, 150}, camera.fov);
}

template <class Visitor>
void declare(Visitor& visit, RenderSettings& render) {
    visit({"refraction"}, render.refraction);
    visit({"caustics"}, render.caustics);
    visit({"dispersion", "", 0, 20}, render.dispersion);
    visit({"exposure", "", 1e-6, 1e6}, render.exposure);
    visit({"samples", "", 1, 65536}, render.samples);
    visit({"environment_file"}, render.environment_file);
}

template <class Visitor>
void declare(Visitor& visit, Scene& scene) {
    visit({"gravity", "m/s²", -1e4, 1e4}, scene.gravity);
    visit({"bounds"}, scene.bounds);
    visit({"duration", "s", 0}, scene.duration);
    visit({"liquid"}, scene.liquid);
    visit({"solver"}, scene.solver);
    visit({"bodies"}, scene.bodies);
    visit({"blocks"}, scene.blocks);
    visit({"emitters"}, scene.emitters);
    visit({"drains"}, scene.drains);
    visit({"environment"}, scene.environment);
    visit({"render"}, scene.render);
    visit({"camera"}, scene.camera);
}

}  // namespace decant
