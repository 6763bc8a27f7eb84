#pragma once

#include "apps/batch/progress.hpp"
#include "apps/batch/run_plan.hpp"
#include "apps/batch/stats_file.hpp"
#include "render/gl/headless_context.hpp"
#include "render/output/video.hpp"
#include "render/raytrace/ray_tracer.hpp"
#include "render/renderer.hpp"
#include "surface/io/animation.hpp"

namespace decant {

/// Writes each frame's particles, mesh, image and video, as far as the plan asks for them.
class FrameExporter {
public:
    /// Fails at once if pictures are wanted and cannot be made.
    FrameExporter(const RunPlan& plan, Backend backend);

    /// `particles` are the simulation's, on the host.
    void write(long frame, const Simulation& simulation, const Particles& particles, FrameSeconds& seconds,
               Progress& progress);
    /// Lists frames 0 to `last_frame` with their times, for ParaView.
    void write_indexes(long last_frame) const;
    void finish();

private:
    const RunPlan& plan_;
    View view_;
    std::unique_ptr<SurfaceBuilder> builder_;
    std::optional<VideoWriter> video_;
    std::optional<AnimationWriter> animation_;
    std::optional<gl::HeadlessContext> context_;
    std::optional<Renderer> renderer_;
    std::optional<RayTracer> ray_tracer_;
};

}  // namespace decant
