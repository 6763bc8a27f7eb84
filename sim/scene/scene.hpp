#pragma once
// A scene as plain data. SI units, y up, angles in degrees. parameters.hpp describes every key.

#include <algorithm>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sim/core/box.hpp"
#include "sim/scene/time_series.hpp"

namespace decant {

inline constexpr int scene_version = 1;
inline constexpr int max_liquids = 8;
inline constexpr const char* main_liquid_name = "main";

struct Liquid {
    std::string preset = "water";
    float spacing = 0.004F;
    float density = 1000;
    float viscosity = 0.001F;
    float surface_tension = 0.072F;
    float contact_angle = 80;
    float contact_hysteresis = 10;
    float refractive_index = 1.333F;
    vec3 absorption{0.35F, 0.06F, 0.02F};
    vec3 scattering{0};
    float reflectance = 0;  ///< of a metal, head on
    float froth = 0;
    float fizz = 0;
    std::string family = "aqueous";
    float diffusivity = 1e-9F;
    std::string head{};  ///< the liquid that its trapped air becomes, if any
    float lifetime = 0;  ///< 0 for a liquid that lasts
};

struct NamedLiquid : Liquid {
    std::string name;
};

/// Where two liquids that do not mix meet.
struct Interface {
    std::string first = main_liquid_name;
    std::string second = main_liquid_name;
    float tension = 0.03F;
};

/// A box of liquid.
struct Block : Box {
    std::string liquid = main_liquid_name;
    std::string container{};  ///< the name of a body to whose hollow it is cut, if any
    vec3 velocity{0};

    bool operator==(const Block&) const = default;
};

struct Ocean {
    vec2 wind{0, 6};
    float tile = 128;
    int resolution = 256;
    float swell = 1;
    float choppiness = 1;
    int seed = 1;
};

enum class Flow { none, shallow, river };

/// Water as a height field, in place of particles.
struct Waves {
    std::optional<Ocean> ocean;
    Flow flow = Flow::shallow;
    float level = 0;
    float depth = 1;
    vec2 centre{0};
    vec2 size{1};
    float rain = 0;
    float drop_size = 0.5F;
};

enum class SolverMethod { isph, dfsph, mueller };

struct SolverSettings {
    SolverMethod method = SolverMethod::isph;
    float max_density_error = 0.001F;
    int max_iterations = 4000;  ///< an ordinary step takes under ten, and a narrow pipe one for each particle of length
    bool sleep = true;
    bool traps_air = true;
};

struct Air {
    float pressure = 101325;
};

enum class ShapeType { glass, tank, lathe, box, sphere, cylinder, capsule, plane, mesh, terrain };
enum class UpAxis { y, z };

struct Model;

struct Shape {
    ShapeType type = ShapeType::box;
    vec3 size{0.1F};
    float radius = 0.035F;
    float height = 0.11F;
    float thickness = 0.003F;
    float base = 0.003F;
    bool lid = false;
    std::vector<vec2> profile;
    float stem = 0;
    float foot_radius = 0.03F;
    std::string file{};
    float scale = 1;
    UpAxis up = UpAxis::y;
    std::shared_ptr<const Model> model{};  ///< what `file` holds; the loader sets it

    bool operator==(const Shape&) const = default;
    [[nodiscard]] bool is_from_file() const { return type == ShapeType::mesh || type == ShapeType::terrain; }
    [[nodiscard]] bool is_container() const {
        return type == ShapeType::glass || type == ShapeType::tank || type == ShapeType::lathe;
    }
};

enum class Material { matte, glossy, metal, glass, unlit, wood, land, tiles, stone, ice, own };
enum class Ease { smooth, linear };

constexpr bool is_clear(Material material) { return material == Material::glass || material == Material::ice; }

struct ColourPicture;

/// A picture that is stuck on a body's side.
struct Label {
    std::string file{};
    std::optional<float> y{};  ///< of its middle, in the body's frame
    float angle = 0;
    float width = 0;  ///< 0 to fit the body
    bool wraps = true;
    std::shared_ptr<const ColourPicture> picture{};  ///< what `file` holds; the loader sets it

    bool operator==(const Label&) const = default;
};

struct Keyframe {
    double time = 0;
    vec3 position{0};
    vec3 rotation{0};
    Ease ease = Ease::smooth;

    bool operator==(const Keyframe&) const = default;
};

/// A body's motion as a robot or a tracker logged it.
struct BodyPath {
    std::string file{};
    UpAxis up = UpAxis::y;

    bool operator==(const BodyPath&) const = default;
};

/// Turns a body at a steady rate.
struct Motor {
    vec3 axis{0, 1, 0};  ///< in the body's own frame, through its origin
    float rate = 360;    ///< degrees a second

    bool operator==(const Motor&) const = default;
};

struct Body;

/// A copy of a body's parent, from which its pose follows. link_parents() makes it.
struct ParentLink {
    std::shared_ptr<const Body> body{};

    bool operator==(const ParentLink&) const { return true; }
};

struct Body {
    std::string name;
    Shape shape;
    vec3 position{0};
    vec3 rotation{0};
    Material material = Material::matte;
    vec3 color{0.75F};
    double fill = 0;
    std::string liquid = main_liquid_name;  ///< of the fill
    float density = 0;
    double mass = 0;  ///< in place of the density
    vec3 velocity{0};
    float friction = 0.5F;
    std::optional<float> contact_angle;  ///< in place of the liquid's
    std::optional<vec3> axle;            ///< in its own frame, through its origin
    std::optional<BodyPath> path{};
    std::vector<Keyframe> keyframes;  ///< with a path, the loader makes one of each row
    std::optional<Motor> motor{};
    std::string parent{};  ///< the name of the body in whose frame it stands and moves, if any
    ParentLink link{};
    double air = 0;  ///< m³ at the top of its hollow that no liquid starts in
    float refractive_index = 1.5F;
    float roughness = 0;
    std::optional<vec3> absorption{};  ///< 1/m, in place of what its colour implies
    std::optional<Label> label{};

    bool operator==(const Body&) const = default;
    /// Whether forces move it. Any other body is kinematic.
    [[nodiscard]] bool is_dynamic() const { return density > 0 || mass > 0; }
    /// Whether it stays where it is unless the hand or a program moves it.
    [[nodiscard]] bool is_fixed() const {
        return !is_dynamic() && keyframes.empty() && !motor && (!link.body || link.body->is_fixed());
    }
    /// Leaves it nothing that moves it but forces.
    void clear_motion() {
        velocity = vec3(0);
        path.reset();
        keyframes.clear();
        motor.reset();
    }
};

struct Emitter {
    vec3 position{0};
    vec3 direction{0, -1, 0};
    float radius = 0.01F;
    double flow = 1e-4;
    double start = 0;
    double stop = std::numeric_limits<double>::infinity();
    std::string liquid = main_liquid_name;
    std::string body{};                ///< the name of the one in whose frame it lies, if any
    TimeSeries<double> flow_series{};  ///< if it has samples, `flow` is its value at time 0
    bool air = false;                  ///< it blows air in place of liquid

    bool operator==(const Emitter&) const = default;
};

/// A point at which pressure is recorded.
struct Probe {
    std::string name;
    vec3 position{0};

    bool operator==(const Probe&) const = default;
};

enum class Environment { studio, sky, plain, clouds };

enum class LightType { area, spot };

/// A glowing rectangle that faces its target.
struct Light {
    LightType type = LightType::area;
    vec3 position{0, 0.5F, 0.3F};
    vec3 target{0};
    vec2 size{0.2F};
    float angle = 40;  ///< degrees across a spot's cone
    vec3 color{1};
    float brightness = 1;  ///< of a white surface at its target
};

struct Camera {
    vec3 position{0, 0.35F, 0.7F};
    vec3 target{0, 0.12F, 0};
    float fov = 35;
    float aperture = 0;  ///< the diameter of the lens, m
    float focus = 0;     ///< m along its axis, or 0 for the target's

    bool operator==(const Camera&) const = default;
    [[nodiscard]] float focus_depth() const { return focus > 0 ? focus : distance(position, target); }
};

struct CameraKeyframe : Camera {
    double time = 0;
    Ease ease = Ease::smooth;
};

/// Its own view is the keyframe at time 0.
struct MovingCamera : Camera {
    std::vector<CameraKeyframe> keyframes{};
};

enum class Refraction { virtual_eye, screen_offset, traced, height_trace };
enum class Caustics { physical, simple, both };

/// The parameters of Müller, Schirm and Duthaler 2007.
struct ScreenSpaceSettings {
    float screen_spacing = 0;       ///< h, pixels; 0 chooses it from the nearest particle
    float particle_radius = 0.8F;   ///< r, spacings
    float max_depth_jump = 3;       ///< z_max, spacings
    int filter_size = 6;            ///< n_filter, nodes each way
    int silhouette_iterations = 2;  ///< n_iters
};

struct RenderSettings {
    Refraction refraction = Refraction::virtual_eye;
    bool tint_virtual_views = false;
    Caustics caustics = Caustics::physical;
    float dispersion = 0;  ///< 1 is that of water and glass
    float exposure = 1;
    int samples = 20;                ///< paths through each pixel of a ray-traced picture
    bool denoise = true;             ///< whether a ray-traced picture is filtered
    float shutter = 0;               ///< how long it is exposed, s
    std::string environment_file;    ///< if there is one, it replaces the scene's environment
    float environment_rotation = 0;  ///< degrees about y
    float environment_brightness = 1;
    bool transparent = false;
    bool passes = false;  ///< whether OpenEXR files have depth, normals, motion and masks
    ScreenSpaceSettings screen_space;
};

struct Scene {
    vec3 gravity{0, -9.81F, 0};
    TimeSeries<vec3> gravity_series;  ///< if it has samples, `gravity` is its value at time 0
    std::optional<Box> bounds;
    double duration = 5;
    Liquid liquid;
    std::vector<NamedLiquid> liquids;  ///< beside the main one, whose spacing they share
    std::vector<Interface> interfaces;
    Air air;
    SolverSettings solver;
    std::optional<Waves> waves;
    std::vector<Body> bodies;
    std::vector<Block> blocks;
    std::vector<Emitter> emitters;
    std::vector<Box> drains;
    std::vector<Probe> probes;
    Environment environment = Environment::studio;
    std::vector<Light> lights;
    RenderSettings render;
    std::optional<MovingCamera> camera;  ///< absent: framed to show the whole scene

    [[nodiscard]] bool camera_moves() const { return camera && !camera->keyframes.empty(); }
};

}  // namespace decant
