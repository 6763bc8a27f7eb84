// Making, steering and advancing a world.

#include <fmt/format.h>

#include "apps/library/world_parts.hpp"
#include "sim/core/suggest.hpp"
#include "sim/scene/save.hpp"
#include "sim/sph/emitters.hpp"
#include "sim/state/live_edit.hpp"

namespace decant {

Pose checked_pose(const Vector3& position, const Vector3& rotation) {
    return pose_of(checked_vector(position, "a pose"), checked_vector(rotation, "a pose"));
}

Pose checked_pose(const Vector3& position, const Quaternion& orientation) {
    const glm::dquat rotation(orientation[3], orientation[0], orientation[1], orientation[2]);
    constexpr double tolerance = 0.01;  // of a quaternion that was written with a few digits
    if (!(std::abs(length(rotation) - 1) < tolerance))
        throw InputError("an orientation must be a quaternion of length 1, in the order x, y, z, w");
    return {checked_vector(position, "a pose"), normalize(rotation)};
}

double checked_seconds(double seconds) {
    if (!(seconds >= 0 && std::isfinite(seconds))) throw InputError("seconds must be finite, and not negative");
    return seconds;
}

size_t index_of_name(std::string_view kind, const std::string& name, std::vector<std::string_view> names) {
    const auto found = std::ranges::find(names, name);
    if (found != names.end()) return found - names.begin();
    std::erase(names, "");
    throw InputError(fmt::format("no {} is named \"{}\"; {}", kind, name,
                                 names.empty() ? "the scene names none" : suggest(name, names)));
}

void WorldRecord::set_scene(const LoadedScene& loaded) {
    drawn_scene = std::make_shared<Scene>(loaded.scene);
    files = std::make_shared<std::vector<StoredFile>>(stored_files_of(loaded.scene));
    warn(loaded.warnings);
}

void WorldRecord::warn(std::span<const std::string> more) {
    for (const std::string& warning : more) {
        if (std::ranges::count(warnings, warning) == 0) warnings.push_back(warning);
    }
}

World::Parts::Parts(const LoadedScene& loaded, const std::string& backend_name)
    : backend(choose(backend_name)), simulation(std::make_unique<Simulation>(loaded.scene, backend)) {
    record.set_scene(loaded);
}

World::Parts::Parts(const Snapshot::Parts& saved, const std::string& backend_name)
    : record(saved.record),
      backend(choose(backend_name)),
      simulation(std::make_unique<Simulation>(saved.scene, backend, saved.state)) {}

BackendChoice World::Parts::choose(const std::string& backend_name) {
    return choose_backend(backend_name, [this](const std::string& warning) { record.warn({&warning, 1}); });
}

size_t World::Parts::body_named(const std::string& name) const {
    std::vector<std::string_view> names;
    for (const Body& body : scene().bodies) names.emplace_back(body.name);
    return index_of_name("body", name, names);
}

size_t World::Parts::free_body_named(const std::string& name) const {
    const size_t index = body_named(name);
    if (!scene().bodies[index].is_dynamic())
        throw InputError("no force moves \"" + name + "\"; give it a mass or a density");
    return index;
}

void World::Parts::move_body(size_t body, const Pose& pose, double seconds) {
    constexpr double min_seconds = 1e-3;  // an instant move could pass through the liquid
    simulation->move_body(body, pose, simulation->time() + std::max(seconds, min_seconds));
}

LoadedScene loaded_from(const SceneText& text) {
    // In a text of one line, as programs write it, a key's path is of more use than a column.
    const bool is_one_line = text.json.find('\n') == std::string::npos;
    return is_one_line ? parse_generated_scene(text.json, text.overrides)
                       : parse_scene(text.json, "scene", text.overrides);
}

void World::Parts::continue_in(Scene next) {
    // A controller may call this at every frame, so the check must not read each path's file again.
    Scene still = next;
    for (Body& body : still.bodies) body.clear_motion();
    record.warn(checked_scene(still).warnings);
    SimulationState state = simulation->state();
    state.wake();
    simulation = std::make_unique<Simulation>(std::move(next), backend, std::move(state));
}

void World::Parts::edit(const LoadedScene& next) {
    std::optional<SimulationState> state = carry_over(scene(), simulation->state(), next.scene);
    if (!state) {
        throw InputError(
            "a running world cannot change its spacing, its blocks or the ground under its waves, nor part liquids "
            "that have mixed; make a new one");
    }
    const auto same_name = [](const auto& one, const auto& other) { return one.name == other.name; };
    const bool keeps_readings = std::ranges::equal(scene().bodies, next.scene.bodies, same_name) &&
                                std::ranges::equal(scene().probes, next.scene.probes, same_name);
    simulation = std::make_unique<Simulation>(next.scene, backend, std::move(*state));
    record.set_scene(next);
    if (!keeps_readings) record.last_advance = {};
}

World::World(const std::string& scene, const std::vector<std::string>& overrides, const std::string& backend)
    : parts_(std::make_unique<Parts>(load_scene(scene, overrides), backend)) {}

World::World(Adopt /*tag*/, std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}

World World::from_text(const std::string& json, const std::vector<std::string>& overrides, const std::string& backend) {
    return {Adopt(), std::make_unique<Parts>(loaded_from({json, overrides}), backend)};
}

World World::from_snapshot(const Snapshot& snapshot, const std::string& backend) {
    return {Adopt(), std::make_unique<Parts>(snapshot.parts(), backend)};
}

World::World(World&&) noexcept = default;
World& World::operator=(World&&) noexcept = default;
World::~World() = default;

const World::Parts& World::parts() const {
    if (!parts_) throw InputError("this world has been moved from");
    return *parts_;
}

World::Parts& World::parts_to_change() {
    if (parts().is_advancing) throw InputError("a world cannot be changed from within its own advance");
    parts_->host_particles.reset();
    return *parts_;
}

void World::move_body(const std::string& name, const Vector3& position, const Vector3& rotation, double seconds) {
    Parts& world = parts_to_change();
    world.move_body(world.body_named(name), checked_pose(position, rotation), checked_seconds(seconds));
}

void World::move_body_to_orientation(const std::string& name, const Vector3& position, const Quaternion& orientation,
                                     double seconds) {
    Parts& world = parts_to_change();
    world.move_body(world.body_named(name), checked_pose(position, orientation), checked_seconds(seconds));
}

void World::release_body(const std::string& name) {
    Parts& world = parts_to_change();
    world.simulation->release_body(world.body_named(name));
}

void World::apply_force(const std::string& body, const Vector3& force, const Vector3& torque) {
    Parts& world = parts_to_change();
    world.simulation->load_body(world.free_body_named(body),
                                {checked_vector(force, "a force"), checked_vector(torque, "a torque")});
}

void World::set_gravity(const Vector3& gravity) {
    Parts& world = parts_to_change();
    Scene next = world.scene();
    next.gravity = checked_vector(gravity, "gravity");
    next.gravity_series.clear();
    world.continue_in(std::move(next));
}

void World::set_flow(size_t emitter, double flow) {
    Parts& world = parts_to_change();
    Scene next = world.scene();
    if (emitter >= next.emitters.size())
        throw InputError(fmt::format("there is no emitters[{}]; the scene has {}", emitter, next.emitters.size()));
    if (!(flow >= 0 && std::isfinite(flow))) throw InputError("a flow must be finite, and not negative");
    next.emitters[emitter] = with_flow(next.emitters[emitter], flow, next.liquid.spacing, time());
    world.continue_in(std::move(next));
}

void World::set(const std::vector<std::string>& overrides) {
    Parts& world = parts_to_change();
    world.edit(parse_generated_scene(scene_text(world.scene()), overrides));
}

void World::add_obstacles(const std::string& file) {
    Parts& world = parts_to_change();
    LoadedScene next{world.scene(), {}};
    decant::add_obstacles(next, file);
    world.edit(next);
}

void World::advance(double seconds) { advance_while(seconds, {}); }

bool World::advance_while(double seconds, const std::function<bool()>& keep_going) {
    Parts& world = parts_to_change();
    const double start = time();
    const double end = start + checked_seconds(seconds);
    // What the caller throws waits until the simulation has stopped in good order.
    std::exception_ptr thrown;
    const auto should_stop = [&] {
        try {
            world.host_particles.reset();
            return keep_going && !keep_going();
        } catch (const std::exception&) {
            thrown = std::current_exception();
            return true;
        }
    };
    const std::unique_ptr<Parts, void (*)(Parts*)> guard(&world, [](Parts* ended) {
        ended->is_advancing = false;
        ended->host_particles.reset();
    });
    world.is_advancing = true;
    const AdvanceResult result = world.simulation->advance_to(end, should_stop);
    world.record.warn(std::vector(result.warnings.begin(), result.warnings.end()));
    if (time() > start) world.record.last_advance = static_cast<const Readings&>(result);
    if (thrown) std::rethrow_exception(thrown);
    return time() >= end;
}

std::vector<std::string> scene_names() { return bundled_scene_names(); }

void use_threads(int count) {
    constexpr int max_threads = 1024;
    if (count < 0 || count > max_threads)
        throw InputError(fmt::format("the number of threads must be from 1 to {}, or 0 for every core", max_threads));
    set_thread_count(count);
}

}  // namespace decant
