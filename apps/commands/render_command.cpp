#include <fmt/format.h>

#include "apps/commands/batch/frame_exporter.hpp"
#include "sim/core/error.hpp"

namespace decant {

int render_command(const CommonOptions& common, const RunOptions& options) {
    RunPlan plan(common, options);
    const BackendChoice backend = choose_backend(common.backend);
    const long first = options.start.value_or(0);
    const long last = std::min(options.end.value_or(plan.last_frame), plan.last_frame);
    if (first > options.end.value_or(first)) throw InputError("--start must not come after --end");
    const std::filesystem::path states = options.states;
    for (long frame = first; frame <= last; ++frame) {
        if (!exists(states / state_file.name(frame))) {
            throw InputError(fmt::format("{}: the run has not stored this frame; resume it, or lower --end",
                                         (states / state_file.name(frame)).string()));
        }
        for (const FrameFile& file : plan.frame_files()) {
            if (!options.overwrite) refuse_to_replace(plan.folder / file.name(frame));
        }
    }
    // A job array may have more jobs than frames, which is not an error.
    if (first > last) {
        fmt::print("The run ends at frame {}, so there is nothing to do\n", plan.last_frame);
        return 0;
    }
    FrameExporter exporter(plan, backend);
    plan.prepare_folder();
    Progress progress(first, last);
    for (long frame = first; frame <= last; ++frame) {
        Simulation simulation(plan.loaded.scene, backend, read_checkpoint(states / state_file.name(frame)).state);
        FrameSeconds seconds;
        simulation.with_fallback([&] { exporter.write(frame, simulation, simulation.particles(), seconds, progress); });
        progress.show(frame);
    }
    exporter.write_indexes(plan.last_frame);
    exporter.finish();
    fmt::print("Frames {} to {} in {}\n", first, last, plan.folder.string());
    return 0;
}

}  // namespace decant
