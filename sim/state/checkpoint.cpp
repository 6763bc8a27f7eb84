#include "sim/state/checkpoint.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include "sim/files/io/bytes.hpp"
#include "sim/files/io/files.hpp"

namespace decant {
namespace {

constexpr std::string_view signature = "DECANTCP";
constexpr size_t max_checkpoint_bytes = size_t{16} << 30U;

uint32_t checksum(std::string_view bytes) {
    return static_cast<uint32_t>(crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

/// Visits the fields in file order, for both reading and writing. Particle attributes are stored as they lie in memory.
/// Other structs are spelled out, so that their layout may change.
template <class Archive, class Stored>
void transfer(Archive& archive, Stored& checkpoint, uint32_t version) {
    const auto scalars = [&](auto&... values) { (archive.scalar(values), ...); };
    const auto vectors = [&](auto&... values) { (scalars(values.x, values.y, values.z), ...); };
    auto& state = checkpoint.state;
    archive.text(checkpoint.scene_json);
    archive.text(checkpoint.run_json);
    scalars(state.time, state.totals.steps, state.totals.seeded, state.totals.emitted, state.totals.drained,
            state.totals.lost, state.recent_body_speed);
    archive.list(state.bodies, 132, [&](auto& body) {
        vectors(body.pose.position, body.pose.rotation);
        scalars(body.pose.rotation.w);
        vectors(body.velocity.linear, body.velocity.angular, body.contact_acceleration.linear,
                body.contact_acceleration.angular, body.pending_impulse.linear, body.pending_impulse.angular);
        scalars(body.added_mass);
        if (version >= 3) vectors(body.liquid_acceleration.linear, body.liquid_acceleration.angular);
    });
    const auto attribute_list = [&](const auto& attribute, auto& array) {
        if (version >= attribute.first_checkpoint_version) archive.list(array, sizeof array[0], scalars);
    };
    for_each_attribute(attribute_list, state.particles);
    if (version < 2) return;
    const auto particle = [&](auto& item) {
        vectors(item.position, item.velocity);
        scalars(item.volume, item.lifetime_s, item.kind);
    };
    scalars(state.waves.emitted_m3, state.waves.drained_m3);
    archive.list(state.waves.depths, 8, scalars);
    archive.list(state.waves.fields, 8, [&](auto& field) { archive.list(field, 4, scalars); });
    archive.list(state.waves.drops, 36, particle);
    archive.list(state.whitewater, 36, particle);
    if (version >= 3) vectors(state.origin);
    if (version >= 4) scalars(state.particles.liquid_count);
    if (version < 5) return;
    archive.list(state.controls, 25, [&](auto& control) {
        vectors(control.load.linear, control.load.angular);
        archive.optional(control.target, [&](auto& target) {
            vectors(target.pose.position, target.pose.rotation);
            scalars(target.pose.rotation.w, target.arrival);
        });
    });
    if (version < 6) return;
    archive.list(checkpoint.files, 24, [&](auto& file) {
        for (auto* text : {&file.path, &file.digest, &file.bytes}) archive.text(*text);
    });
    if (version < 7) return;
    archive.flag(state.sleep.is_asleep);
    scalars(state.sleep.disturbed_at, state.sleep.calm_seconds);
    archive.list(state.sleep.positions, 12, vectors);
    const auto loads = [&](auto& each) {
        archive.list(each.forces, 24, vectors);
        archive.list(each.torques, 24, vectors);
        archive.list(each.pressures, 8, scalars);
    };
    loads(state.sleep.loads);
    if (version < 8) return;
    loads(checkpoint.readings);
    scalars(checkpoint.readings.density_error);
    archive.list(state.probe_pressures, 8, scalars);
    if (version < 9) return;
    scalars(state.air.staleness, state.air.vigil_steps);
    archive.list(state.air.pockets, 40, [&](auto& pocket) {
        scalars(pocket.gas_m3, pocket.volume_m3, pocket.pressure_pa, pocket.reference);
        vectors(pocket.centre);
    });
}

bool is_possible(const AirState& air) {
    return std::ssize(air.pockets) < max_pockets && std::ranges::all_of(air.pockets, [&](const Pocket& pocket) {
               return pocket.gas_m3 > 0 && pocket.volume_m3 > 0 && pocket.reference >= 0 &&
                      pocket.reference <= std::ssize(air.pockets);
           });
}

struct Encoder {
    std::string bytes;

    template <class T>
    void scalar(const T& value) {
        append_bytes(bytes, value);
    }

    void flag(bool is_set) { scalar<uint8_t>(is_set ? 1 : 0); }

    void text(const std::string& letters) {
        scalar<uint64_t>(letters.size());
        bytes += letters;
    }

    template <class Items, class Each>
    void list(const Items& items, size_t, const Each& each) {
        scalar<uint64_t>(items.size());
        for (const auto& item : items) each(item);
    }

    template <class T, class Each>
    void optional(const std::optional<T>& item, const Each& each) {
        scalar<uint8_t>(item ? 1 : 0);
        if (item) each(*item);
    }
};

struct Decoder {
    ByteReader reader;

    template <class T>
    void scalar(T& value) {
        value = reader.read<T>();
    }

    void flag(bool& is_set) { is_set = reader.read<uint8_t>() != 0; }

    void text(std::string& letters) { letters = reader.take(reader.read<uint64_t>()); }

    template <class Items, class Each>
    void list(Items& items, size_t item_bytes, const Each& each) {
        const auto count = reader.read<uint64_t>();
        reader.expect(count, item_bytes);
        items.resize(count);
        for (auto& item : items) each(item);
    }

    template <class T, class Each>
    void optional(std::optional<T>& item, const Each& each) {
        if (reader.read<uint8_t>() != 0) each(item.emplace());
    }
};

}  // namespace

LoadedScene scene_in(const Checkpoint& checkpoint, const std::string& source_name,
                     const std::vector<std::string>& overrides) {
    std::vector<std::string> warnings;
    LoadedScene loaded = parse_scene(scene_with_files_found(checkpoint, source_name, warnings), source_name, overrides);
    loaded.warnings.insert(loaded.warnings.begin(), warnings.begin(), warnings.end());
    SolverMethod& method = loaded.scene.solver.method;
    if (method == SolverSettings().method) method = checkpoint.default_method;
    return loaded;
}

std::string encode_checkpoint(const Checkpoint& checkpoint) {
    Encoder encoder{std::string(signature)};
    encoder.scalar(checkpoint_version);
    transfer(encoder, checkpoint, checkpoint_version);
    encoder.scalar(checksum(encoder.bytes));
    return std::move(encoder.bytes);
}

Checkpoint decode_checkpoint(std::string_view bytes, const std::string& source_name) {
    Decoder decoder{{bytes, source_name}};
    ByteReader& reader = decoder.reader;
    if (!bytes.starts_with(signature)) reader.fail("this is not a Decant checkpoint");
    reader.take(signature.size());
    const auto version = reader.read<uint32_t>();
    if (version < 1 || version > checkpoint_version) {
        reader.fail(
            fmt::format("checkpoint version {} is unknown; this Decant reads 1 to {}", version, checkpoint_version));
    }
    const size_t content_bytes = bytes.size() - sizeof(uint32_t);
    if (ByteReader(bytes.substr(content_bytes), source_name).read<uint32_t>() !=
        checksum(bytes.substr(0, content_bytes))) {
        reader.fail("the checkpoint is damaged or cut short: its checksum does not match");
    }
    Checkpoint checkpoint;
    if (version < 3) checkpoint.default_method = SolverMethod::dfsph;
    transfer(decoder, checkpoint, version);
    Particles& particles = checkpoint.state.particles;
    const size_t controls = checkpoint.state.controls.size();
    bool lengths_agree =
        reader.rest().size() == sizeof(uint32_t) && (controls == 0 || controls == checkpoint.state.bodies.size());
    const auto complete = [&](const auto& attribute, auto& array) {
        const size_t count = particles.liquid_count >= attribute.min_liquids ? particles.size() : 0;
        if (version < attribute.first_checkpoint_version) array.assign(count, attribute.initial_value);
        lengths_agree = lengths_agree && array.size() == count;
    };
    for_each_attribute(complete, particles);
    if (!lengths_agree) {
        reader.fail("the checkpoint is damaged: its lists differ in length");
    }
    if (!is_possible(checkpoint.state.air)) reader.fail("the checkpoint is damaged: its pockets of air are impossible");
    return checkpoint;
}

void write_checkpoint(const std::filesystem::path& path, const Checkpoint& checkpoint) {
    write_file(path, encode_checkpoint(checkpoint), Durability::power_loss);
}

Checkpoint read_checkpoint(const std::filesystem::path& path) {
    return decode_checkpoint(read_file(path, max_checkpoint_bytes), path.string());
}

}  // namespace decant
