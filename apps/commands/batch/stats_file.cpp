#include "apps/commands/batch/stats_file.hpp"

#include <fmt/format.h>

#include <cstring>

#include "sim/files/io/files.hpp"
#include "sim/scene/liquids.hpp"
#include "sim/state/measure.hpp"

namespace decant {
namespace {

/// The name as a reader of the file will see it. It stays on one line, a spreadsheet does not take it for a formula,
/// and it differs from those that are `taken`.
std::string column_name(std::string text, const std::vector<std::string>& taken) {
    std::ranges::replace_if(
        text, [](char letter) { return letter >= 0 && letter < ' '; }, ' ');
    // A name that looks as if it had this apostrophe gets another.
    if (text.find_first_of("=+-@") == text.find_first_not_of('\'')) text.insert(0, "'");
    std::string name = text;
    for (int number = 2; std::ranges::count(taken, name) > 0; ++number) name = fmt::format("{}_{}", text, number);
    return name;
}

std::string as_cell(const std::string& text) {
    if (text.find_first_of(",\"") == std::string::npos) return text;
    std::string quoted = "\"";
    for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
    return quoted + '"';
}

/// Calls `visit(body, liquid)` for each column that gives one liquid's volume in a container.
template <class Visit>
void for_each_liquid_volume(const Scene& scene, const Visit& visit) {
    for (size_t body = 0; has_several_liquids(scene) && body < scene.bodies.size(); ++body) {
        if (scene.bodies[body].name.empty() || !holds_liquid(scene.bodies[body].shape)) continue;
        for (int liquid = 0; liquid < liquid_count(scene); ++liquid) visit(body, liquid);
    }
}

/// Columns that a release adds go last, so that scripts which count columns keep working.
std::vector<std::string> columns_of_stats(const Scene& scene) {
    std::vector<std::string> columns{"time",           "particles",     "lost",           "emitted",
                                     "drained",        "steps",         "sim_seconds",    "surface_seconds",
                                     "render_seconds", "density_error", "kinetic_energy", "potential_energy"};
    const auto add = [&](const std::string& name, std::initializer_list<const char*> endings) {
        for (const char* ending : endings) columns.push_back(column_name(name + ending, columns));
    };
    for (const Body& body : scene.bodies) {
        if (body.name.empty()) continue;
        add(body.name, {".x", ".y", ".z", ".force_x", ".force_y", ".force_z"});
        if (holds_liquid(body.shape)) add(body.name, {".volume"});
    }
    if (scene.waves) add("water", {"_volume", "_emitted", "_drained"});
    if (has_whitewater(scene)) columns.emplace_back("whitewater");
    for (const Body& body : scene.bodies) {
        if (!body.name.empty()) add(body.name, {".torque_x", ".torque_y", ".torque_z"});
    }
    for (const Probe& probe : scene.probes) add(probe.name, {".pressure"});
    for_each_liquid_volume(scene, [&](size_t body, int liquid) {
        add(fmt::format("{}.volume.{}", scene.bodies[body].name, liquid_names(scene)[liquid]), {""});
    });
    std::ranges::transform(columns, columns.begin(), as_cell);
    return columns;
}

std::string cells_of(dvec3 vector) { return fmt::format(",{:.7g},{:.7g},{:.7g}", vector.x, vector.y, vector.z); }

}  // namespace

StatsFile::StatsFile(std::filesystem::path path, const Scene& scene, long kept_rows)
    : path_(std::move(path)), scene_(scene) {
    const std::vector<std::string> columns = columns_of_stats(scene);
    std::string kept = fmt::format("{}\n", fmt::join(columns, ","));
    std::ifstream earlier(path_);
    std::string line;
    std::getline(earlier, line);
    for (long row = 0; row < kept_rows && std::getline(earlier, line) && !earlier.eof(); ++row) {
        // An older release wrote fewer columns.
        for (auto cells = std::ranges::count(line, ',') + 1; cells < std::ssize(columns); ++cells) line += ",nan";
        kept += line + "\n";
    }
    write_file(path_, kept);
    whole_bytes_ = kept.size();
    file_.open(path_, std::ios::app);
}

void StatsFile::add_row(const SimulationState& state, const AdvanceResult& result, const FrameSeconds& seconds) {
    std::vector<Pose> poses;
    for (const BodyState& body : state.bodies) poses.push_back(body.pose);
    const Measurements measured = measure(scene_, state.particles, poses, state.time);
    const Totals& totals = state.totals;
    std::string row = fmt::format("{:.10g},{},{},{},{},{},{:.6f},{:.6f},{:.6f},{:.6g},{:.7g},{:.7g}", state.time,
                                  state.particles.size(), totals.lost, totals.emitted, totals.drained, totals.steps,
                                  seconds.simulation, seconds.surface, seconds.render, result.density_error,
                                  measured.kinetic_energy, measured.potential_energy);
    for (size_t body = 0; body < scene_.bodies.size(); ++body) {
        if (scene_.bodies[body].name.empty()) continue;
        row += cells_of(poses[body].position) + cells_of(result.forces[body]);
        if (holds_liquid(scene_.bodies[body].shape)) row += fmt::format(",{:.7g}", measured.volumes[body]);
    }
    const WaveState& waves = state.waves;
    if (scene_.waves)
        row += fmt::format(",{:.10g},{:.10g},{:.10g}", water_volume(scene_, waves), waves.emitted_m3, waves.drained_m3);
    if (has_whitewater(scene_)) row += fmt::format(",{}", state.whitewater.size() + waves.drops.size());
    for (size_t body = 0; body < scene_.bodies.size(); ++body) {
        if (!scene_.bodies[body].name.empty()) row += cells_of(result.torques[body]);
    }
    for (const double pressure : result.pressures) row += fmt::format(",{:.7g}", pressure);
    for_each_liquid_volume(
        scene_, [&](size_t body, int liquid) { row += fmt::format(",{:.7g}", measured.liquid_volumes[body][liquid]); });
    row += '\n';
    if (!(file_ << row << std::flush)) {
        const std::string cause = std::strerror(errno);
        file_.close();
        std::error_code ignored;
        std::filesystem::resize_file(path_, whole_bytes_, ignored);
        throw std::runtime_error(fmt::format("{}: cannot write: {}", path_.string(), cause));
    }
    whole_bytes_ += row.size();
}

}  // namespace decant
