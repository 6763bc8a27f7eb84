#pragma once
// The JSON and the buffers of a glTF or GLB file. Assimp and tinygltf refuse quantised, unpadded or meshopt files.

#include <map>
#include <nlohmann/json.hpp>

#include "sim/files/io/bytes.hpp"

namespace decant {

/// JSON of the wrong form throws nlohmann's exceptions, and other faults throw InputError.
class GltfDocument {
public:
    /// The file's bytes must outlive it.
    explicit GltfDocument(ByteReader file);

    [[nodiscard]] const nlohmann::json& root() const { return root_; }

    /// The item of a list at the top, such as "nodes", that an index in the file names.
    [[nodiscard]] const nlohmann::json& item(const char* list, const nlohmann::json& index) const;

    /// Unpacked, if it has EXT_meshopt_compression.
    std::string_view view_bytes(const nlohmann::json& view);

    /// An accessor's values, which may be sparse or normalised integers (glTF 2.0, 3.6.2).
    std::vector<double> numbers(const nlohmann::json& accessor_index, size_t components);

    std::string_view image_bytes(const nlohmann::json& image);

    /// The file with its buffers inside it, and on request those images that can be found. It is nothing if they
    /// already are.
    std::optional<std::string> with_files_inside(bool takes_images);

private:
    std::string_view buffer_bytes(const nlohmann::json& buffer);
    std::string_view range_in_buffer(const nlohmann::json& range);
    std::vector<double> read_items(const nlohmann::json& place, int type, size_t count, size_t components);

    ByteReader file_;
    nlohmann::json root_;
    std::string_view binary_chunk_;
    std::map<const nlohmann::json*, std::string> loaded_;  ///< by buffer or packed view
};

}  // namespace decant
