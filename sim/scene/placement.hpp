#pragma once
// Default sizes and positions for what the user adds to a running scene.

#include <span>

#include "sim/scene/geometry.hpp"

namespace decant {

/// A shape of a size that suits the scene, standing in its widest container, or else in its middle.
Body new_body(const Scene& scene, std::span<const Pose> poses, ShapeType type);

/// The same for a mesh or a terrain's picture, wherever its origin is. A mesh that already suits keeps its size.
Body new_model(const Scene& scene, std::span<const Pose> poses, const std::string& path);

/// Whether a file is a mesh, a terrain's picture or an environment.
bool is_asset_file(const std::string& path);

/// A copy that stands beside the body.
Body duplicate_of(const Scene& scene, const Body& body, const Pose& pose);

/// A tap above `body` if that holds liquid, or else above the widest container.
Emitter new_tap(const Scene& scene, std::span<const Pose> poses, std::optional<size_t> body);

/// It stands in the container, or in the widest if that is none.
Body new_spoon(const Scene& scene, std::span<const Pose> poses, std::optional<size_t> container);

}  // namespace decant
