#include "apps/window/report.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "render/raster/gl/objects.hpp"
#include "sim/scene/liquids.hpp"

namespace decant {

void report(const Sandbox& sandbox, const PanelState& panels, bool is_refined) {
    using nlohmann::json;
    const Snapshot& snapshot = *sandbox.snapshot;
    json line = {{"time", snapshot.time},
                 {"earliest_time", snapshot.earliest_time},
                 {"latest_time", snapshot.latest_time},
                 {"timeline_bytes", snapshot.timeline_bytes},
                 {"paused", sandbox.is_paused},
                 {"refined", is_refined},
                 {"picture_behind", sandbox.picture_is_behind},
                 {"particles", snapshot.particles},
                 {"kinetic_energy", snapshot.measured.kinetic_energy},
                 {"scene", sandbox.document().source()},
                 {"unsaved", sandbox.document().has_unsaved_edits()},
                 {"notice", sandbox.notice ? sandbox.notice->text : ""},
                 {"dialog", sandbox.question ? "question" : (panels.takes_text ? "file" : "")},
                 {"asleep", snapshot.is_asleep},
                 {"backend", name_of(snapshot.backend)},
                 {"shared_uploads", gl::shared_uploads.load()},
                 {"gl_objects", gl::live_objects.load()},
                 {"triangles", json::object()},
                 {"bodies", json::object()}};
    if (panels.takes_text) line["offered"] = panels.offered_files;
    line["panel_fits"] = panels.side_panel_fits;
    if (sandbox.scale) line["scale"] = sandbox.scale->reading_kg();
    if (const std::optional<Plumb> plumb = sandbox.plumb())
        line["plumb"] = {plumb->foot.x, plumb->foot.y, plumb->foot.z};
    for (const BuiltSurface& built : snapshot.surfaces) {
        line["triangles"][std::string(surface_kind_names[static_cast<size_t>(built.kind)])] =
            built.surface.arrays().triangles.size;
        if (!built.surface.water) continue;
        float highest = built.surface.water->level;
        for (const Column& column : built.surface.water->to_host().columns) highest = std::max(highest, column.height);
        line["highest_column"] = highest;
    }
    for (size_t index = 0; index < snapshot.poses.size(); ++index) {
        const Body& body = snapshot.scene->bodies[index];
        const Pose& pose = snapshot.poses[index];
        const vec3 pixel = sandbox.view().project(pose.to_world(local_box(body.shape).centre()));
        json liquids;
        for (int liquid = 0; liquid < liquid_count(*snapshot.scene); ++liquid)
            liquids[std::string(liquid_names(*snapshot.scene)[liquid])] =
                snapshot.measured.liquid_volumes[index][liquid];
        line["bodies"][body.name.empty() ? std::to_string(index) : body.name] = {
            {"volume", snapshot.measured.volumes[index]},
            {"liquids", liquids},
            {"position", {pose.position.x, pose.position.y, pose.position.z}},
            {"pixel", {pixel.x, static_cast<float>(sandbox.window_size.y) - pixel.y}}};
    }
    fmt::print("{}\n", line.dump(-1, ' ', false, json::error_handler_t::replace));
    std::fflush(stdout);
}

}  // namespace decant
