// What a world tells of its bodies and its liquid.

#include "apps/library/world_parts.hpp"
#include "sim/files/io/files.hpp"
#include "sim/scene/liquids.hpp"
#include "sim/scene/save.hpp"
#include "sim/state/measure.hpp"
#include "sim/state/vtk_writer.hpp"

namespace decant {
namespace {

Measurements measure(const Simulation& simulation) {
    return measure(simulation.scene(), simulation.particles(), simulation.poses(), simulation.time());
}

/// Zero if no time has passed to take a mean over.
template <class Value>
Value mean_at(const std::vector<Value>& means, size_t index) {
    return index < means.size() ? means[index] : Value(0);
}

}  // namespace

double World::time() const { return parts().simulation->time(); }

double World::longest_step() const { return parts().simulation->rest_step(); }

std::string World::scene_json() const { return scene_text(parts().scene()); }

std::vector<std::string> World::warnings() const { return parts().record.warnings; }

Statistics World::statistics() const {
    const Simulation& simulation = *parts().simulation;
    const Scene& scene = simulation.scene();
    const Totals& totals = simulation.totals();
    const Measurements measured = measure(simulation);
    const int count = simulation.view().count;
    return {.particles = count,
            .emitted = totals.emitted,
            .drained = totals.drained,
            .lost = totals.lost,
            .steps = totals.steps,
            .density_error = parts().record.last_advance.density_error,
            .kinetic_energy = measured.kinetic_energy,
            .potential_energy = measured.potential_energy,
            .volume = scene.waves ? water_volume(scene, simulation.state().waves)
                                  : count * std::pow(double{scene.liquid.spacing}, 3),
            .mass = measured.mass};
}

std::vector<std::string> World::body_names() const {
    std::vector<std::string> names;
    for (const Body& body : parts().scene().bodies) names.push_back(body.name);
    return names;
}

Vector3 World::position_of(const std::string& body) const {
    return to_public(parts().simulation->poses()[parts().body_named(body)].position);
}

Vector3 World::rotation_of(const std::string& body) const {
    return to_public(degrees_of(parts().simulation->poses()[parts().body_named(body)].rotation, vec3(0)));
}

Quaternion World::orientation_of(const std::string& body) const {
    const glm::quat rotation = parts().simulation->poses()[parts().body_named(body)].rotation;
    return {rotation.x, rotation.y, rotation.z, rotation.w};
}

Vector3 World::velocity_of(const std::string& body) const {
    return to_public(parts().simulation->body_velocities()[parts().body_named(body)].linear);
}

Vector3 World::angular_velocity_of(const std::string& body) const {
    return to_public(parts().simulation->body_velocities()[parts().body_named(body)].angular);
}

Vector3 World::force_on(const std::string& body) const {
    return to_public(mean_at(parts().record.last_advance.forces, parts().body_named(body)));
}

Vector3 World::torque_on(const std::string& body) const {
    return to_public(mean_at(parts().record.last_advance.torques, parts().body_named(body)));
}

double World::pressure_at(const std::string& probe) const {
    std::vector<std::string_view> names;
    for (const Probe& one : parts().scene().probes) names.emplace_back(one.name);
    return mean_at(parts().record.last_advance.pressures, index_of_name("probe", probe, names));
}

std::array<Vector3, 2> World::extent_of(const std::string& body) const {
    const Box box = local_box(parts().scene().bodies[parts().body_named(body)].shape);
    return {to_public(box.min), to_public(box.max)};
}

double World::capacity_of(const std::string& body) const {
    const Shape& shape = parts().scene().bodies[parts().body_named(body)].shape;
    return holds_liquid(shape) ? cavity_volume(shape) : 0;
}

double World::volume_in(const std::string& body) const {
    return measure(*parts().simulation).volumes[parts().body_named(body)];
}

double World::volume_of(const std::string& liquid, const std::string& body) const {
    const size_t index = index_of_name("liquid", liquid, liquid_names(parts().scene()));
    return measure(*parts().simulation).liquid_volumes[parts().body_named(body)][index];
}

ParticleCloud World::particles() const {
    const ParticleSpan span = particle_span();
    ParticleCloud cloud{
        std::vector<Vector3>(span.count), std::vector<Vector3>(span.count), {span.ids, span.ids + span.count}};
    for (size_t k = 0; k < span.count; ++k) {
        cloud.positions[k] = span.position(k);
        cloud.velocities[k] = span.velocity(k);
    }
    return cloud;
}

ParticleSpan World::particle_span() const {
    static_assert(sizeof(PositionPressure<>) == ParticleSpan::stride * sizeof(float));
    static_assert(sizeof(VelocityDensity<>) == ParticleSpan::stride * sizeof(float));
    const Parts& world = parts();
    ParticleView view = world.simulation->view();
    if (view.count == 0) return {};
    // Within an advance, the view of a scene far from the origin is still that of its start.
    if (view.memory != Backend::cpu || world.is_advancing) {
        if (!world.host_particles) world.host_particles = world.simulation->particles();
        view = view_of(*world.host_particles, view.spacing);
    }
    return {static_cast<size_t>(view.count), reinterpret_cast<const float*>(view.positions),
            reinterpret_cast<const float*>(view.velocities), view.ids};
}

std::vector<float> World::fractions_of(const std::string& liquid) const {
    const auto index = static_cast<int>(index_of_name("liquid", liquid, liquid_names(parts().scene())));
    const Particles particles = parts().simulation->particles();
    std::vector<float> fractions(particles.size());
    for (size_t k = 0; k < particles.size(); ++k) fractions[k] = particles.fractions().at(k)[index];
    return fractions;
}

void World::export_particles(const std::string& path) const {
    if (file_ending(path) != ".vtk") throw InputError(path + ": the name of a file of particles must end in .vtk");
    write_file(path, particles_as_vtk(parts().simulation->particles(), parts().scene()));
}

}  // namespace decant
