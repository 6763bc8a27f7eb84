#include <fmt/format.h>

#include <csignal>
#include <set>

#include "apps/commands/batch/frame_exporter.hpp"
#include "apps/commands/batch/progress.hpp"
#include "sim/files/io/files.hpp"
#include "sim/scene/save.hpp"
#include "sim/state/origin.hpp"

namespace decant {
namespace {

volatile std::sig_atomic_t interrupted = 0;

/// The first Ctrl-C or SIGTERM asks the run to stop cleanly. A second Ctrl-C ends it at once.
void catch_interrupts() {
    struct sigaction action {};
    action.sa_handler = [](int) { interrupted = 1; };
    action.sa_flags = SA_RESTART;
    sigaction(SIGTERM, &action, nullptr);
    action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
    sigaction(SIGINT, &action, nullptr);
}

bool checkpoint_is_due(const RunPlan& plan, long frame) {
    const RunSettings& settings = plan.settings;
    if (settings.checkpoint_every == 0) return false;
    const auto periods_by = [&](long number) {
        return std::floor(static_cast<double>(number) / settings.fps / settings.checkpoint_every + step_epsilon);
    };
    return frame < plan.last_frame && periods_by(frame) > periods_by(frame - 1);
}

/// It exchanges the checkpoint's files meanwhile, since a second checkpoint would copy every particle.
void write_state(const RunPlan& plan, long frame, Checkpoint& checkpoint) {
    std::vector<StoredFile> files = frame == 0 ? checkpoint.files : without_large_contents(checkpoint.files);
    checkpoint.files.swap(files);
    const std::string bytes = encode_checkpoint(checkpoint);
    checkpoint.files.swap(files);
    write_file(plan.folder / state_file.name(frame), bytes);
}

/// Simulates frame after frame, and writes each one's files.
class Run {
public:
    Run(RunPlan& plan, const BackendChoice& backend, FrameExporter& exporter)
        : plan_(plan),
          exporter_(exporter),
          simulation_(plan.resumed ? Simulation(plan.loaded.scene, backend, *plan.resumed)
                                   : Simulation(plan.loaded.scene, backend)),
          frame_(plan.first_frame) {
        plan.prepare_folder();
        checkpoint_ = {scene_text(plan.loaded.scene), plan.settings.to_json(), current_state(),
                       stored_files_of(plan.loaded.scene), plan.resumed_readings};
    }

    /// Returns whether it has reached the last frame. Whichever way it ends, the films have the frames so far.
    bool write_frames() {
        StatsFile stats(plan_.folder / "stats.csv", plan_.loaded.scene, plan_.first_frame);
        keep_checkpoint();
        try {
            Progress progress(plan_.first_frame, plan_.last_frame);
            while (frame_ <= plan_.last_frame && write_frame(stats, progress)) progress.show(frame_++);
        } catch (const SimulationError&) {
            finish(true);
            throw;
        }
        const bool is_complete = frame_ > plan_.last_frame;
        finish(!is_complete || plan_.resumed || plan_.settings.checkpoint_every > 0);
        return is_complete;
    }

    [[nodiscard]] long next_frame() const { return frame_; }

    [[nodiscard]] std::string summary() const {
        const Scene& scene = simulation_.scene();
        const std::string liquid =
            scene.waves ? fmt::format("{} columns", columns_of(scene).count())
                        : fmt::format("{} particles, {} lost", simulation_.view().count, simulation_.totals().lost);
        return fmt::format("{} frames in {}: {}, {:.2f} s of simulation on {}", frame_ - plan_.first_frame,
                           plan_.folder.string(), liquid, simulation_seconds_, name_of(simulation_.backend()));
    }

private:
    SimulationState current_state() {
        return simulation_.with_fallback([this] { return simulation_.state(); });
    }

    /// Returns false if it was interrupted, and then drops the frame.
    bool write_frame(StatsFile& stats, Progress& progress) {
        const Stopwatch stopwatch;
        const AdvanceResult result =
            simulation_.advance_to(static_cast<double>(frame_) / plan_.settings.fps, [] { return interrupted != 0; });
        if (interrupted != 0 && frame_ > 0) return false;
        FrameSeconds seconds{.simulation = stopwatch.seconds()};
        simulation_seconds_ += seconds.simulation;
        for (const std::string& warning : result.warnings) {
            if (warnings_.insert(warning).second) fmt::print(stderr, "decant: warning: {}\n", warning);
        }
        checkpoint_.state = current_state();
        checkpoint_.readings = static_cast<const Readings&>(result);
        const SimulationState state = relative_to(checkpoint_.state, vec3(0));
        simulation_.with_fallback([&] { exporter_.write(frame_, simulation_, state.particles, seconds, progress); });
        if (plan_.settings.exports_kind("state")) write_state(plan_, frame_, checkpoint_);
        stats.add_row(state, result, seconds);
        constexpr double max_lost_seconds = 30;  // of work, if the process is killed
        if (checkpoint_is_due(plan_, frame_) || since_checkpoint_.seconds() > max_lost_seconds) keep_checkpoint();
        return true;
    }

    void keep_checkpoint() {
        exporter_.keep_frames();
        write_checkpoint(plan_.checkpoint_path(), checkpoint_);
        since_checkpoint_ = {};
    }

    void finish(bool keeps_checkpoint) {
        // If a film finds no room, a resumed run can still make it.
        if (keeps_checkpoint || plan_.has_film()) keep_checkpoint();
        exporter_.write_indexes(frame_ - 1);
        exporter_.finish();
        if (!keeps_checkpoint) plan_.remove_checkpoint();
    }

    const RunPlan& plan_;
    FrameExporter& exporter_;
    Simulation simulation_;
    long frame_;
    Checkpoint checkpoint_;  ///< of the last frame that was written
    Stopwatch since_checkpoint_;
    double simulation_seconds_ = 0;
    std::set<std::string> warnings_;
};

}  // namespace

int run_command(const CommonOptions& common, const RunOptions& options) {
    RunPlan plan(common, options);
    const BackendChoice backend = choose_backend(common.backend);
    if (plan.first_frame > plan.last_frame) {
        if (plan.has_film()) {
            FrameExporter exporter(plan, backend);
            plan.prepare_folder();
            exporter.finish();
        }
        fmt::print("{} is already complete; give a longer --duration to go on\n", plan.folder.string());
        return 0;
    }
    FrameExporter exporter(plan, backend);
    catch_interrupts();
    Run run(plan, backend, exporter);
    if (!run.write_frames()) {
        fmt::print(stderr, "decant: interrupted after frame {}; to go on: decant run --resume \"{}\"\n",
                   run.next_frame() - 1, plan.checkpoint_path().string());
        return 1;
    }
    fmt::print("{}\n", run.summary());
    if (!plan.video.empty()) fmt::print("The video is {}\n", absolute(plan.video).string());
    return 0;
}

}  // namespace decant
