#pragma once

#include "render/raster/mesh/light_map/light_map_pass.hpp"

namespace decant {

/// Draws in two passes, so that the expensive shader runs only where it is needed: first opaque surfaces, then what is
/// seen through glass and liquid or in metal. The bound target must have a depth buffer.
class CameraPass {
public:
    /// Where the target's pixels lie, in pixels of the depth layers' view.
    struct SampleGrid {
        vec2 first;
        vec2 stride;
        ivec2 size;
    };

    struct Inputs {
        const GpuScene& gpu_scene;
        const DepthLayersPass& layers;
        const LightMapPass& light;
        SampleGrid grid;

        /// Makes the program current, and gives it all of these.
        void bind(gl::Program& program) const;
    };

    explicit CameraPass(const GpuScene& gpu_scene);

    void draw_opaque(const Inputs& inputs) { draw(opaque_, GL_ALWAYS, inputs); }
    void draw_transmission(const Inputs& inputs) { draw(transmission_, GL_LESS, inputs); }

private:
    void draw(gl::Program& program, GLenum depth_test, const Inputs& inputs);

    gl::Program opaque_;
    gl::Program transmission_;
    gl::EmptyVertexArray vertex_array_;
};

}  // namespace decant
