#include <fmt/format.h>

#include "apps/library/world_parts.hpp"
#include "sim/scene/save.hpp"
#include "sim/state/checkpoint.hpp"

namespace decant {
namespace {

Checkpoint checkpoint_of(const Scene& scene, const SimulationState& state, const WorldRecord& record) {
    // `decant run --resume` then does what `decant run` would do with this scene.
    const std::string default_run =
        fmt::format(R"({{"duration":{},"exports":["{}"]}})", scene.duration, scene.waves ? "mesh" : "particles");
    return {scene_text(scene), record.run_json.empty() ? default_run : record.run_json, state, *record.files,
            record.last_advance};
}

template <class Parts>
std::shared_ptr<const Parts> parts_of(Checkpoint checkpoint, const std::string& source_name) {
    const LoadedScene loaded = scene_in(checkpoint, source_name);
    WorldRecord record{.last_advance = checkpoint.readings, .run_json = checkpoint.run_json};
    record.set_scene(loaded);
    return std::make_shared<Parts>(Parts{loaded.scene, std::move(checkpoint.state), std::move(record)});
}

}  // namespace

Snapshot::Snapshot(std::shared_ptr<const Parts> parts) : parts_(std::move(parts)) {}

const Snapshot::Parts& Snapshot::parts() const {
    if (!parts_) throw InputError("this snapshot has been moved from");
    return *parts_;
}

Snapshot Snapshot::read(const std::string& path) { return Snapshot(parts_of<Parts>(read_checkpoint(path), path)); }

Snapshot Snapshot::from_bytes(const std::string& bytes) {
    return Snapshot(parts_of<Parts>(decode_checkpoint(bytes, "snapshot"), "snapshot"));
}

void Snapshot::write(const std::string& path) const {
    write_checkpoint(path, checkpoint_of(parts().scene, parts().state, parts().record));
}

std::string Snapshot::bytes() const {
    return encode_checkpoint(checkpoint_of(parts().scene, parts().state, parts().record));
}

double Snapshot::time() const { return parts().state.time; }

Snapshot World::save() const {
    const Parts& world = parts();
    return Snapshot(
        std::make_shared<Snapshot::Parts>(Snapshot::Parts{world.scene(), world.simulation->state(), world.record}));
}

void World::restore(const Snapshot& snapshot) {
    Parts& world = parts_to_change();
    world.simulation = std::make_unique<Simulation>(snapshot.parts().scene, world.backend, snapshot.parts().state);
    world.record = snapshot.parts().record;
    world.has_failed = false;
}

}  // namespace decant
