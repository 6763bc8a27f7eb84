#pragma once

#include <functional>
#include <span>

#include "sim/files/models/import/gltf_document.hpp"
#include "sim/files/models/look.hpp"

namespace decant {

/// Gathers the materials and the pictures of a glTF file's primitives.
class GltfPainter {
public:
    /// A vertex attribute of one primitive, by its name and its components.
    using AttributeReader = std::function<std::vector<double>(const std::string&, size_t)>;

    GltfPainter(GltfDocument& document, const ByteReader& file) : document_(document), file_(file) {}

    /// One corner for each of the primitive's `indices`.
    std::vector<PaintedCorner> paint(const nlohmann::json& primitive, std::span<const int64_t> indices,
                                     const AttributeReader& read_attribute);

    ModelLook finish(std::vector<PaintedCorner> corners) &&;

private:
    /// Each gives an index in the look, and adds to it at the first use.
    int material_index(const nlohmann::json& material);
    int picture_index(const nlohmann::json& texture_info);

    GltfDocument& document_;
    const ByteReader& file_;
    ModelLook look_;
    std::map<const nlohmann::json*, int> indices_;  ///< by material or image
    bool has_materials_ = false;
    bool has_vertex_colours_ = false;
};

}  // namespace decant
