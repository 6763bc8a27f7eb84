#pragma once

#include <filesystem>
#include <memory>
#include <span>

#include "sim/core/mesh.hpp"
#include "sim/scene/geometry.hpp"

namespace decant {

/// One file with the camera, the moving bodies, and a mesh of the liquid for each frame. Meshes go to the disk as they
/// come, and the file appears under its name only once it is whole.
class AnimationWriter {
public:
    virtual ~AnimationWriter() = default;

    /// Whether the format stores the meshes' velocities, for motion blur.
    [[nodiscard]] virtual bool wants_velocities() const = 0;
    /// Each mesh gets the material of that family's first liquid.
    virtual void add(std::span<const Mesh> families, std::span<const Pose> poses) = 0;
    virtual void finish() = 0;
};

/// Writes glTF or USD by the path's ending, and throws InputError for any other. The scene must outlive the writer.
std::unique_ptr<AnimationWriter> make_animation_writer(const std::filesystem::path& path, const Scene& scene,
                                                       double fps);

}  // namespace decant
