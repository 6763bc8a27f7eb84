#include <decant/decant.hpp>

#include "sim/core/error.hpp"
#include "sim/core/suggest.hpp"
#include "sim/scene/load.hpp"
#include "sim/simulation.hpp"
#include "sim/state/measure.hpp"
#include "surface/simulated.hpp"

namespace decant {
namespace {

Vector3 plain(vec3 vector) { return {vector.x, vector.y, vector.z}; }

dvec3 finite(const Vector3& vector) {
    const dvec3 whole(vector[0], vector[1], vector[2]);
    if (!std::isfinite(length(whole))) throw InputError("a pose must be finite");
    return whole;
}

double finite(double seconds) {
    if (!(seconds >= 0 && std::isfinite(seconds))) throw InputError("seconds must be finite, and not negative");
    return seconds;
}

}  // namespace

struct World::Parts {
    Backend backend;
    Simulation simulation;

    [[nodiscard]] size_t body_named(const std::string& name) const {
        std::vector<std::string_view> names;
        for (const Body& body : simulation.scene().bodies) names.emplace_back(body.name);
        const auto found = std::ranges::find(names, name);
        if (found == names.end()) throw InputError("no body is named \"" + name + "\"; " + suggest(name, names));
        return found - names.begin();
    }
};

World::World(const std::string& scene, const std::vector<std::string>& overrides, const std::string& backend)
    : parts_(new Parts{choose_backend(backend), {load_scene(scene, overrides).scene, choose_backend(backend)}}) {}

World::World(World&&) noexcept = default;
World& World::operator=(World&&) noexcept = default;
World::~World() = default;

void World::move_body(const std::string& name, const Vector3& position, const Vector3& rotation, double seconds) {
    constexpr double min_seconds = 1e-3;  // an instant move could pass through the liquid
    parts_->simulation.move_body(parts_->body_named(name), pose_of(finite(position), finite(rotation)),
                                 time() + std::max(finite(seconds), min_seconds));
}

void World::release_body(const std::string& name) { parts_->simulation.release_body(parts_->body_named(name)); }

void World::advance(double seconds) { parts_->simulation.advance_to(time() + finite(seconds)); }

double World::time() const { return parts_->simulation.time(); }

Vector3 World::position_of(const std::string& body) const {
    return plain(parts_->simulation.poses()[parts_->body_named(body)].position);
}

double World::volume_in(const std::string& body) const {
    const Simulation& simulation = parts_->simulation;
    return measure(simulation.scene(), simulation.particles(), simulation.poses()).volumes[parts_->body_named(body)];
}

ParticleCloud World::particles() const {
    const Particles particles = parts_->simulation.particles();
    ParticleCloud cloud{{}, {}, particles.ids};
    for (const auto& particle : particles.positions) cloud.positions.push_back(plain(particle.position));
    for (const auto& particle : particles.velocities) cloud.velocities.push_back(plain(particle.velocity));
    return cloud;
}

TriangleMesh World::surface(const std::string& builder) const {
    const Simulation& simulation = parts_->simulation;
    const Mesh mesh = surface_of(simulation, *make_surface_builder(surface_kind_named(builder), parts_->backend),
                                 View(scene_camera(simulation.scene()), View().size), SurfaceSettings::fine(false))
                          .mesh;
    TriangleMesh result;
    std::ranges::transform(mesh.positions, std::back_inserter(result.positions), plain);
    std::ranges::transform(mesh.normals, std::back_inserter(result.normals), plain);
    for (const glm::uvec3 triangle : mesh.triangles) result.triangles.push_back({triangle.x, triangle.y, triangle.z});
    return result;
}

}  // namespace decant
