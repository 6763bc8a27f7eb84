#pragma once

#include <tiny_gltf.h>

#include <ostream>
#include <span>
#include <string>

#include "sim/core/mesh.hpp"

namespace decant {

/// Adds meshes and float arrays to a tinygltf model, all in one buffer.
class GltfBuilder {
public:
    GltfBuilder();

    /// Returns the accessor's index. `components` is 1, 3 or 4.
    int add_floats(std::span<const float> values, size_t components);
    /// Returns the node's index. glTF allows no empty mesh, so the node then has none.
    int add_node(const std::string& name, const Mesh& mesh, int material = -1, int parent = -1);

    /// The whole file as JSON, with the buffer embedded.
    [[nodiscard]] std::string encode_json() const;
    [[nodiscard]] std::string encode_glb() &&;

    /// tinygltf keeps a buffer in memory, which is too much for a long animation. This moves its bytes to a stream.
    void spool_buffer(std::ostream& spool);
    [[nodiscard]] size_t spooled_bytes() const { return spooled_bytes_; }
    /// The start of a GLB file whose remainder is the spooled buffer.
    [[nodiscard]] std::string glb_header() const;

    tinygltf::Model model;

private:
    int add_accessor(std::span<const std::byte> bytes, int component_type, size_t components);

    size_t spooled_bytes_ = 0;
};

}  // namespace decant
