#pragma once

#include "render/scene/frame.hpp"

namespace decant {

/// A software driver takes seconds to compile a scene's shaders, and keeps them on disk. This has it do so on the
/// calling thread, by drawing the frame as a window would. With no EGL it does nothing.
void fill_shader_cache(const Scene& scene, const Frame& frame);

}  // namespace decant
