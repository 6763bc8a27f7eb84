#pragma once

#include <nlohmann/json.hpp>
#include <ostream>
#include <span>

#include "sim/core/mesh.hpp"

namespace decant {

/// Builds a glTF 2.0 document, whose arrays go to a stream as they come.
class Gltf {
public:
    explicit Gltf(std::ostream& arrays) : arrays_(arrays) {}

    /// These return the index of what they add. `width` is the numbers in one item: 1, 3 or 4.
    size_t add_floats(std::span<const float> values, size_t width);
    size_t add_node(const std::string& name, const Mesh& mesh, std::optional<size_t> material = {},
                    std::optional<size_t> parent = {});

    [[nodiscard]] size_t array_bytes() const { return array_bytes_; }
    [[nodiscard]] nlohmann::json finish() const;

    nlohmann::json document = {{"asset", {{"version", "2.0"}, {"generator", "Decant"}}}, {"scene", 0}};

private:
    size_t add_array(std::span<const std::byte> bytes, int component_type, size_t width);

    std::ostream& arrays_;
    size_t array_bytes_ = 0;
};

/// All of a GLB file that comes before the arrays.
std::string glb_header(const nlohmann::json& document);

}  // namespace decant
