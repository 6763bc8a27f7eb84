#include "apps/window/scale.hpp"

#include "sim/scene/geometry.hpp"
#include "sim/solids/mass.hpp"

namespace decant {

void Scale::update(const Snapshot& snapshot) {
    const Scene& scene = *snapshot.scene;
    const bool is_new = std::exchange(scene_, snapshot.scene) != snapshot.scene;
    if (is_new) {
        masses_kg_.clear();
        for (const Body& body : scene.bodies)
            masses_kg_.push_back(body.density > 0 ? body.density * mass_properties(body.shape).volume : body.mass);
    }
    const dvec3 gravity = scene.gravity;
    // A body presses on what carries it with its weight, and with the liquid's force on it.
    const auto load_kg = [&](size_t body) {
        return gravity == dvec3(0) ? 0 : masses_kg_[body] + dot(snapshot.forces[body], gravity) / dot(gravity, gravity);
    };
    const Shape& shape = scene.bodies[body_].shape;
    double kg = load_kg(body_);
    for (size_t other = 0; other < scene.bodies.size() && holds_liquid(shape); ++other) {
        const vec3 middle = snapshot.poses[other].to_world(local_box(scene.bodies[other].shape).centre());
        if (other != body_ && masses_kg_[other] > 0 && cavity_contains(shape, snapshot.poses[body_].to_local(middle)))
            kg += load_kg(other);
    }
    // As on a kitchen scale, the reading lags enough to be legible.
    constexpr double lag_seconds = 0.2;
    const double seconds = snapshot.time - std::exchange(time_, snapshot.time);
    reading_kg_ = is_new || seconds < 0 ? kg : glm::mix(kg, reading_kg_, std::exp(-seconds / lag_seconds));
}

}  // namespace decant
