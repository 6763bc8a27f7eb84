// A batch of worlds. Small worlds are dealt out whole to the threads, which needs no wait within a step.

#include <fmt/format.h>

#include <atomic>
#include <map>
#include <set>
#include <thread>
#include <utility>

#include "apps/library/world_parts.hpp"
#include "sim/compute/thread_pool.hpp"
#include "sim/state/memory.hpp"

namespace decant {
namespace {

using Indices = std::vector<size_t>;

void require_count(size_t count, size_t expected, std::string_view what, std::string_view each = "world") {
    if (count != expected)
        throw InputError(fmt::format("{} must have one item for each {}: {}, not {}", what, each, expected, count));
}

Indices chosen_by(const WorldMask& mask, size_t count) {
    if (!mask.empty()) require_count(mask.size(), count, "the mask");
    Indices chosen;
    for (size_t index = 0; index < count; ++index) {
        if (mask.empty() || mask[index]) chosen.push_back(index);
    }
    return chosen;
}

/// Calls `work(index)`. An InputError from it says which world it is about.
template <class Work>
void work_on(size_t index, const Work& work) {
    try {
        work(index);
    } catch (const InputError& error) {
        throw InputError(fmt::format("worlds[{}]: {}", index, error.what()));
    }
}

/// Calls work_on() for each index, on every thread if `side_by_side`.
template <class Work>
void deal(const Indices& indices, bool side_by_side, const Work& work) {
    if (!side_by_side || indices.size() < 2) {
        for (const size_t index : indices) work_on(index, work);
        return;
    }
    run_chunks(static_cast<int>(indices.size()), [&](int chunk) {
        const bool was_single = std::exchange(runs_single_threaded, true);
        const std::unique_ptr<const bool, void (*)(const bool*)> guard(
            &was_single, [](const bool* was) { runs_single_threaded = *was; });
        work_on(indices[chunk], work);
    });
}

/// With its start, which a reset needs.
double world_bytes(const Scene& scene, Backend backend) {
    constexpr double fixed_bytes = 300e3;
    return fixed_bytes + liquid_bytes(scene, backend, expected_particles(scene));
}

}  // namespace

/// What needs the worlds' private parts.
struct Worlds::Work {
    /// A card takes one world at a time. So do the threads, for a few worlds that are each large enough to busy them.
    static bool go_side_by_side(const Worlds& batch, const Indices& chosen) {
        constexpr size_t particles_per_thread = 2000;
        const auto threads = static_cast<size_t>(thread_count());
        size_t particles = 0;
        for (const size_t index : chosen) {
            const Simulation& simulation = *batch.worlds_[index].parts().simulation;
            if (simulation.backend() != Backend::cpu) return false;
            particles += simulation.view().count;
        }
        return chosen.size() >= 2 * threads || particles < particles_per_thread * threads * chosen.size();
    }

    template <class Visit>
    static void for_each(const Worlds& batch, const Indices& chosen, const Visit& visit) {
        deal(chosen, go_side_by_side(batch, chosen), visit);
    }

    /// `is_slow` marks a reading that visits every particle, and is worth the threads.
    template <class Read>
    static auto read(const Worlds& batch, const Read& reading, bool is_slow = false) {
        std::vector<decltype(reading(batch.worlds_[0]))> values(batch.size());
        const Indices all = chosen_by({}, batch.size());
        deal(all, is_slow && go_side_by_side(batch, all),
             [&](size_t index) { values[index] = reading(batch.worlds_[index]); });
        return values;
    }

    /// `plan(parts, index)` checks its input and returns the change. No change is made until all have passed.
    template <class Plan>
    static void control(Worlds& batch, const WorldMask& mask, const Plan& plan) {
        std::vector<decltype(plan(batch.worlds_[0].parts_to_change(), 0))> changes;
        deal(chosen_by(mask, batch.size()), false,
             [&](size_t index) { changes.push_back(plan(batch.worlds_[index].parts_to_change(), index)); });
        for (const auto& change : changes) change();
    }

    template <class Turn>
    static void move_body(Worlds& batch, const std::string& name, const std::vector<Vector3>& positions,
                          const std::vector<Turn>& turns, const std::vector<double>& seconds, const WorldMask& mask) {
        require_count(positions.size(), batch.size(), "positions");
        require_count(turns.size(), batch.size(), "rotations or orientations");
        require_count(seconds.size(), batch.size(), "seconds");
        control(batch, mask, [&](World::Parts& world, size_t index) {
            return [&world, body = world.body_named(name), pose = checked_pose(positions[index], turns[index]),
                    time = checked_seconds(seconds[index])] { world.move_body(body, pose, time); };
        });
    }

    /// For an edit that only the loader can check. It is made on copies, which take the worlds' places if all succeed.
    template <class Edit>
    static void edit(Worlds& batch, const WorldMask& mask, const Edit& change) {
        const Indices chosen = chosen_by(mask, batch.size());
        std::vector<std::optional<World>> edited(batch.size());
        for_each(batch, chosen, [&](size_t index) {
            World& world = batch.worlds_[index];
            const bool has_failed = world.parts_to_change().has_failed;
            change(edited[index].emplace(World::from_snapshot(world.save(), batch.backend_)), index);
            edited[index]->parts_to_change().has_failed = has_failed;
            edited[index]->parts_to_change().renderer = world.parts().renderer;
        });
        for (const size_t index : chosen) batch.worlds_[index] = std::move(*edited[index]);
    }

    /// A source that one world or several share.
    struct Start {
        size_t first_user;
        std::optional<LoadedScene> loaded{};
        std::optional<Snapshot> snapshot{};

        [[nodiscard]] const Scene& scene() const { return snapshot ? snapshot->parts().scene : loaded->scene; }
    };

    /// Returns the index in `starts` of a source's. Equal sources are read and seeded once.
    static size_t find_start(const WorldSource& source, size_t user, std::map<std::vector<std::string>, size_t>& known,
                             std::vector<Start>& starts) {
        if (const auto* snapshot = std::get_if<Snapshot>(&source)) {
            starts.push_back({.first_user = user, .snapshot = *snapshot});
            return starts.size() - 1;
        }
        const auto* file = std::get_if<SceneFile>(&source);
        const auto* text = std::get_if<SceneText>(&source);
        std::vector<std::string> key = file != nullptr ? file->overrides : text->overrides;
        key.push_back(file != nullptr ? "file " + file->name : "text " + text->json);
        const auto [entry, is_new] = known.try_emplace(std::move(key), starts.size());
        if (is_new)
            starts.push_back({user, file != nullptr ? load_scene(file->name, file->overrides) : loaded_from(*text)});
        return entry->second;
    }

    /// Makes the worlds at `chosen`, with their starts. `other_bytes` are those of the worlds that stay.
    static std::map<size_t, std::pair<World, Snapshot>> make(const std::vector<WorldSource>& sources,
                                                             const Indices& chosen, const std::string& backend_name,
                                                             double other_bytes) {
        const Backend backend = choose_backend(backend_name, [](const std::string&) {});
        const MemoryLimit limit = memory_limit();
        std::map<std::vector<std::string>, size_t> known;
        std::vector<Start> starts;
        std::map<size_t, size_t> start_of;
        double bytes = other_bytes;
        for (size_t k = 0; k < chosen.size(); ++k) {
            work_on(chosen[k], [&](size_t index) { start_of[index] = find_start(sources[k], index, known, starts); });
            bytes += world_bytes(starts[start_of[chosen[k]]].scene(), backend);
            if (bytes <= limit.bytes) continue;
            throw InputError(fmt::format(
                "{} worlds will not fit, since {} {}; the first {} would, or more of them with a larger liquid.spacing",
                chosen.size(), limit.source, size_text(limit.bytes), k));
        }

        std::map<size_t, std::optional<World>> worlds;
        Indices seeded, copied;
        for (const size_t index : chosen) {
            const Start& start = starts[start_of[index]];
            (start.loaded && start.first_user == index ? seeded : copied).push_back(index);
            worlds[index];
        }
        deal(seeded, backend == Backend::cpu, [&](size_t index) {
            Start& start = starts[start_of.at(index)];
            worlds.at(index) = World(World::Adopt(), std::make_unique<World::Parts>(*start.loaded, backend_name));
            start.snapshot = worlds.at(index)->save();
        });
        deal(copied, backend == Backend::cpu, [&](size_t index) {
            worlds.at(index) = World::from_snapshot(*starts[start_of.at(index)].snapshot, backend_name);
        });
        std::map<size_t, std::pair<World, Snapshot>> made;
        for (auto& [index, world] : worlds)
            made.try_emplace(index, std::move(*world), *starts[start_of[index]].snapshot);
        return made;
    }
};

Worlds::Worlds(const std::vector<WorldSource>& sources, const std::string& backend) : backend_(backend) {
    if (sources.empty()) throw InputError("a batch needs at least one world");
    for (auto& [index, made] : Work::make(sources, chosen_by({}, sources.size()), backend, 0)) {
        worlds_.push_back(std::move(made.first));
        starts_.push_back(std::move(made.second));
    }
}

World& Worlds::at(size_t index) {
    if (index >= size()) throw InputError(fmt::format("there is no worlds[{}]; the batch has {}", index, size()));
    return worlds_[index];
}

void Worlds::move_body(const std::string& name, const std::vector<Vector3>& positions,
                       const std::vector<Vector3>& rotations, const std::vector<double>& seconds,
                       const WorldMask& mask) {
    Work::move_body(*this, name, positions, rotations, seconds, mask);
}

void Worlds::move_body_to_orientation(const std::string& name, const std::vector<Vector3>& positions,
                                      const std::vector<Quaternion>& orientations, const std::vector<double>& seconds,
                                      const WorldMask& mask) {
    Work::move_body(*this, name, positions, orientations, seconds, mask);
}

void Worlds::release_body(const std::string& name, const WorldMask& mask) {
    Work::control(*this, mask, [&](World::Parts& world, size_t) {
        return [&world, body = world.body_named(name)] { world.simulation->release_body(body); };
    });
}

void Worlds::apply_force(const std::string& body, const std::vector<Vector3>& forces,
                         const std::vector<Vector3>& torques, const WorldMask& mask) {
    require_count(forces.size(), size(), "forces");
    require_count(torques.size(), size(), "torques");
    Work::control(*this, mask, [&](World::Parts& world, size_t index) {
        const Twist load{checked_vector(forces[index], "a force"), checked_vector(torques[index], "a torque")};
        return [&world, loaded = world.free_body_named(body), load] { world.simulation->load_body(loaded, load); };
    });
}

void Worlds::set_gravity(const std::vector<Vector3>& gravities, const WorldMask& mask) {
    require_count(gravities.size(), size(), "gravities");
    Work::edit(*this, mask, [&](World& world, size_t index) { world.set_gravity(gravities[index]); });
}

void Worlds::set_flow(size_t emitter, const std::vector<double>& flows, const WorldMask& mask) {
    require_count(flows.size(), size(), "flows");
    Work::edit(*this, mask, [&](World& world, size_t index) { world.set_flow(emitter, flows[index]); });
}

void Worlds::set(const std::vector<std::string>& overrides, const WorldMask& mask) {
    Work::edit(*this, mask, [&](World& world, size_t) { world.set(overrides); });
}

void Worlds::add_obstacles(const std::string& file, const WorldMask& mask) {
    Work::edit(*this, mask, [&](World& world, size_t) { world.add_obstacles(file); });
}

void Worlds::advance(double seconds) { advance_while(std::vector(size(), seconds), {}); }

bool Worlds::advance_while(const std::vector<double>& seconds, const std::function<bool()>& keep_going) {
    require_count(seconds.size(), size(), "seconds");
    Indices due;
    for (size_t index = 0; index < size(); ++index) {
        const bool has_failed = worlds_[index].parts_to_change().has_failed;
        if (checked_seconds(seconds[index]) > 0 && !has_failed) due.push_back(index);
    }
    std::atomic<bool> is_stopped = false;
    const auto goes_on = [&, caller = std::this_thread::get_id()] {
        if (is_stopped || !keep_going || std::this_thread::get_id() != caller) return !is_stopped;
        try {
            is_stopped = !keep_going();
        } catch (const std::exception&) {
            is_stopped = true;
            throw;
        }
        return !is_stopped;
    };
    std::vector<std::string> causes(size());
    Work::for_each(*this, due, [&](size_t index) {
        try {
            worlds_[index].advance_while(seconds[index], goes_on);
        } catch (const SimulationError& error) {
            worlds_[index].parts_to_change().has_failed = true;
            causes[index] = error.what();
        }
    });
    std::erase_if(due, [&](size_t index) { return causes[index].empty(); });
    if (due.empty()) return !is_stopped;
    throw SimulationError(fmt::format("worlds[{}]: {}. The failed worlds are {}, and the others have gone on", due[0],
                                      causes[due[0]], fmt::join(due, ", ")));
}

WorldMask Worlds::failed() const {
    WorldMask mask;
    for (const World& world : worlds_) mask.push_back(world.parts().has_failed);
    return mask;
}

void Worlds::reset(const WorldMask& mask) {
    Work::for_each(*this, chosen_by(mask, size()), [&](size_t index) { worlds_[index].restore(starts_[index]); });
}

void Worlds::replace(const std::vector<WorldSource>& sources, const WorldMask& mask) {
    const Indices chosen = chosen_by(mask, size());
    require_count(sources.size(), chosen.size(), "the scenes", "chosen world");
    double other_bytes = 0;
    for (size_t index = 0; index < size(); ++index) {
        const Simulation& simulation = *worlds_[index].parts_to_change().simulation;
        if (!mask.empty() && !mask[index]) other_bytes += world_bytes(simulation.scene(), simulation.backend());
    }
    for (auto& [index, made] : Work::make(sources, chosen, backend_, other_bytes))
        std::tie(worlds_[index], starts_[index]) = std::move(made);
}

std::vector<Snapshot> Worlds::save(const WorldMask& mask) const {
    std::vector<Snapshot> snapshots;
    for (const size_t index : chosen_by(mask, size())) snapshots.push_back(worlds_[index].save());
    return snapshots;
}

void Worlds::restore(const std::vector<Snapshot>& snapshots, const WorldMask& mask) {
    const Indices chosen = chosen_by(mask, size());
    require_count(snapshots.size(), chosen.size(), "the snapshots", "chosen world");
    Work::for_each(*this, chosen, [&](size_t index) {
        worlds_[index].restore(snapshots[std::ranges::lower_bound(chosen, index) - chosen.begin()]);
    });
}

std::vector<double> Worlds::time() const {
    return Work::read(*this, [](const World& world) { return world.time(); });
}

std::vector<std::string> Worlds::warnings() const {
    std::set<std::string> all;
    for (const World& world : worlds_)
        all.insert(world.parts().record.warnings.begin(), world.parts().record.warnings.end());
    return {all.begin(), all.end()};
}

std::vector<Statistics> Worlds::statistics() const {
    return Work::read(
        *this, [](const World& world) { return world.statistics(); }, true);
}

std::vector<Vector3> Worlds::position_of(const std::string& body) const {
    return Work::read(*this, [&](const World& world) { return world.position_of(body); });
}

std::vector<Vector3> Worlds::rotation_of(const std::string& body) const {
    return Work::read(*this, [&](const World& world) { return world.rotation_of(body); });
}

std::vector<Quaternion> Worlds::orientation_of(const std::string& body) const {
    return Work::read(*this, [&](const World& world) { return world.orientation_of(body); });
}

std::vector<Vector3> Worlds::velocity_of(const std::string& body) const {
    return Work::read(*this, [&](const World& world) { return world.velocity_of(body); });
}

std::vector<Vector3> Worlds::angular_velocity_of(const std::string& body) const {
    return Work::read(*this, [&](const World& world) { return world.angular_velocity_of(body); });
}

std::vector<Vector3> Worlds::force_on(const std::string& body) const {
    return Work::read(*this, [&](const World& world) { return world.force_on(body); });
}

std::vector<Vector3> Worlds::torque_on(const std::string& body) const {
    return Work::read(*this, [&](const World& world) { return world.torque_on(body); });
}

std::vector<double> Worlds::pressure_at(const std::string& probe) const {
    return Work::read(*this, [&](const World& world) { return world.pressure_at(probe); });
}

std::vector<double> Worlds::capacity_of(const std::string& body) const {
    return Work::read(*this, [&](const World& world) { return world.capacity_of(body); });
}

std::vector<double> Worlds::volume_in(const std::string& body) const {
    return Work::read(
        *this, [&](const World& world) { return world.volume_in(body); }, true);
}

std::vector<double> Worlds::volume_of(const std::string& liquid, const std::string& body) const {
    return Work::read(
        *this, [&](const World& world) { return world.volume_of(liquid, body); }, true);
}

std::vector<ParticleCloud> Worlds::particles() const {
    return Work::read(
        *this, [](const World& world) { return world.particles(); }, true);
}

}  // namespace decant
