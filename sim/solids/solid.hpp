#pragma once
// A body as kernels see it.

#include "sim/models/lattice.hpp"
#include "sim/scene/scene.hpp"

namespace decant {

/// A rounded stroke in a lathe's (radius, y) plane. A chain of them is its wall.
struct WallStroke {
    vec2 from;
    vec2 along;
    float inverse_length_squared;
    float radius;
};

/// A Shape with no storage of its own.
struct SolidShape {
    ShapeType type = ShapeType::box;
    vec2 half_width{0};  ///< in x and z; both are the radius of a round shape
    float height = 0;
    float thickness = 0;
    bool lid = false;
    int first_stroke = 0;
    int stroke_count = 0;
    Lattice lattice{};
    size_t first_distance = 0;
    bool holds_liquid = false;
    Box box;               ///< holds all of the solid, so a plane's is vast
    float thinnest_m = 0;  ///< the least distance through it
};

/// The arrays that shapes index.
struct ShapeData {
    const WallStroke* strokes = nullptr;
    const float* distances = nullptr;
};

struct RigidFrame {
    mat3 axes{1};
    vec3 origin{0};

    [[nodiscard]] DECANT_INLINE vec3 to_local(vec3 world) const { return (world - origin) * axes; }
    [[nodiscard]] DECANT_INLINE vec3 to_world(vec3 local) const { return axes * local + origin; }
};

/// Linear and angular parts of a velocity or of an impulse, about a body's centre.
struct Twist {
    vec3 linear{0};
    vec3 angular{0};

    [[nodiscard]] DECANT_INLINE vec3 at(vec3 lever) const { return linear + cross(angular, lever); }
};

/// A body during one step.
struct Solid {
    SolidShape shape;
    RigidFrame start;
    RigidFrame end;
    vec3 centre{0};
    Twist velocity;
    float travel_m = 0;  ///< no point of it moves further than this

    // The rest is zero unless the liquid can push the body.
    float inverse_mass = 0;
    mat3 inverse_inertia{0};
    Twist free_change;  ///< what gravity and contacts will add to the velocity
    float area_m2 = 0;
};

struct Solids {
    const Solid* items = nullptr;
    int count = 0;
    ShapeData data;
};

/// What the liquid did to one body.
struct LiquidPush {
    Twist impulse;           ///< N·s and N·m·s
    float carried_mass = 0;  ///< kg of liquid that drag or collision ties to the body within a step
};

}  // namespace decant
