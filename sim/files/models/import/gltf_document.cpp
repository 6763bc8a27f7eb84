#include "sim/files/models/import/gltf_document.hpp"

#include <fmt/format.h>
#include <meshoptimizer.h>

#include "sim/files/io/base64.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/io/number_format.hpp"
#include "sim/files/io/text.hpp"
#include "sim/files/models/import/mesh_formats.hpp"

namespace decant {
namespace {

using namespace std::string_view_literals;
using nlohmann::json;

constexpr size_t max_items = 50'000'000;

size_t size_in(const json& object, const char* key, size_t usual = 0) {
    return static_cast<size_t>(std::clamp(object.value(key, static_cast<double>(usual)), 0.0, 1e12));
}

NumberFormat component_format(int type, const ByteReader& file) {
    constexpr int first_type = 5120;
    constexpr auto names = std::to_array<const char*>({"int8", "uint8", "int16", "uint16", "int32", "uint32", "float"});
    if (type < first_type || type - first_type >= std::ssize(names))
        file.fail(fmt::format("{} is no componentType", type));
    return {file, names[type - first_type], std::endian::little};
}

std::string unpack_meshopt(const json& packing, std::string_view packed, const ByteReader& file) {
    const size_t count = size_in(packing, "count");
    const size_t stride = size_in(packing, "byteStride");
    const std::string mode = packing.value("mode", "");
    const std::string filter = packing.value("filter", "NONE");
    // The library asserts these rules of the extension.
    const bool is_valid = mode == "ATTRIBUTES" ? stride % 4 == 0 && stride > 0 && stride <= 256
                                               : (stride == 2 || stride == 4) && (mode == "INDICES" || count % 3 == 0);
    constexpr size_t best_ratio = 1024;
    if (!is_valid || count * stride > best_ratio * packed.size()) file.fail("its meshopt compression is damaged");
    std::string bytes(count * stride, '\0');
    using Decode = int (*)(void*, size_t, size_t, const unsigned char*, size_t);
    Decode decode = meshopt_decodeIndexBuffer;
    if (mode == "ATTRIBUTES") decode = meshopt_decodeVertexBuffer;
    if (mode == "INDICES") decode = meshopt_decodeIndexSequence;
    if (decode(bytes.data(), count, stride, reinterpret_cast<const unsigned char*>(packed.data()), packed.size()) != 0)
        file.fail("its meshopt compression is damaged, or of a later version");
    // The octahedral filter is for normals, which are not read.
    if (filter == "QUATERNION" && stride == 8) meshopt_decodeFilterQuat(bytes.data(), count, stride);
    if (filter == "EXPONENTIAL" && stride % 4 == 0) meshopt_decodeFilterExp(bytes.data(), count, stride);
    return bytes;
}

}  // namespace

GltfDocument::GltfDocument(ByteReader file) : file_(std::move(file)) {
    std::string_view text = file_.rest();
    if (text.starts_with("glTF")) {
        ByteReader chunks = file_;
        chunks.take(3, sizeof(uint32_t));
        const auto text_bytes = chunks.read<uint32_t>();
        chunks.take(sizeof(uint32_t));
        text = chunks.take(text_bytes);
        // Writers leave out the padding to four bytes, or leave it out of the lengths.
        const size_t type_at = chunks.rest().substr(0, 11).find("BIN\0"sv, sizeof(uint32_t));
        if (type_at != std::string_view::npos) binary_chunk_ = chunks.rest().substr(type_at + sizeof(uint32_t));
    }
    constexpr int deepest = 64;  // copying JSON recurses
    const auto is_shallow = [](int depth, json::parse_event_t, json&) { return depth < deepest; };
    root_ = json::parse(trimmed(text, " \0"sv), is_shallow);
}

const json& GltfDocument::item(const char* list, const json& index) const {
    const auto number = index.get<double>();
    if (!root_.contains(list) || !(number >= 0 && number < static_cast<double>(root_[list].size())))
        file_.fail(fmt::format("it names item {} of its {}, and has no such item", number, list));
    return root_[list].at(static_cast<size_t>(number));
}

std::string_view GltfDocument::buffer_bytes(const json& buffer) {
    if (!buffer.contains("uri")) return binary_chunk_;
    if (const auto found = loaded_.find(&buffer); found != loaded_.end()) return found->second;
    const auto& uri = buffer["uri"].get_ref<const std::string&>();
    if (uri.starts_with("data:"))
        return loaded_[&buffer] = from_base64(std::string_view(uri).substr(uri.find(',') + 1));
    const std::filesystem::path folder = std::filesystem::path(file_.source_name()).parent_path();
    std::string name = percent_decoded(uri);
    std::ranges::replace(name, '\\', '/');
    // Some writers do not escape names, so a percent sign may be meant as it is.
    std::error_code ignored;
    if (is_regular_file(folder / uri, ignored) && !is_regular_file(folder / name, ignored)) name = uri;
    if (!is_regular_file(folder / name, ignored))
        file_.fail(fmt::format("its data is in {}, which is not there", (folder / name).string()));
    return loaded_[&buffer] = read_file(folder / name, max_mesh_bytes);
}

std::string_view GltfDocument::range_in_buffer(const json& range) {
    ByteReader bytes = file_.part(buffer_bytes(item("buffers", range.at("buffer"))));
    bytes.take(size_in(range, "byteOffset"));
    return bytes.take(size_in(range, "byteLength"));
}

std::string_view GltfDocument::view_bytes(const json& view) {
    const json::json_pointer packing("/extensions/EXT_meshopt_compression");
    if (!view.contains(packing)) return range_in_buffer(view);
    if (!loaded_.contains(&view)) loaded_[&view] = unpack_meshopt(view[packing], range_in_buffer(view[packing]), file_);
    return loaded_[&view];
}

std::vector<double> GltfDocument::read_items(const json& place, int type, size_t count, size_t components) {
    const NumberFormat format = component_format(type, file_);
    const json& view = item("bufferViews", place.at("bufferView"));
    const size_t item_bytes = components * format.bytes;
    const size_t stride = std::max(size_in(view, "byteStride"), item_bytes);
    ByteReader bytes = file_.part(view_bytes(view));
    bytes.take(size_in(place, "byteOffset"));
    std::vector<double> numbers;
    for (size_t k = 0; k < count; ++k) {
        if (k > 0) bytes.take(stride - item_bytes);
        for (size_t component = 0; component < components; ++component) numbers.push_back(format.read(bytes));
    }
    return numbers;
}

std::vector<double> GltfDocument::numbers(const json& accessor_index, size_t components) {
    const json& accessor = item("accessors", accessor_index);
    const std::string kind = components == 1 ? "SCALAR" : fmt::format("VEC{}", components);
    const size_t count = size_in(accessor, "count");
    if (accessor.at("type") != kind) file_.fail("an accessor that should be a " + kind + " is not");
    if (count > max_items) file_.fail(fmt::format("an accessor has {} items; decimate the model", count));
    const auto type = static_cast<int>(std::min<size_t>(size_in(accessor, "componentType"), INT32_MAX));
    std::vector<double> values = accessor.contains("bufferView") ? read_items(accessor, type, count, components)
                                                                 : std::vector<double>(count * components);
    if (accessor.contains("sparse")) {
        const json& sparse = accessor["sparse"];
        const size_t changes = size_in(sparse, "count");
        const auto index_type =
            static_cast<int>(std::min<size_t>(size_in(sparse.at("indices"), "componentType"), INT32_MAX));
        const std::vector<double> places = read_items(sparse["indices"], index_type, changes, 1);
        const std::vector<double> changed = read_items(sparse.at("values"), type, changes, components);
        for (size_t k = 0; k < changes; ++k) {
            if (!(places[k] >= 0 && places[k] < static_cast<double>(count))) file_.fail("a sparse accessor is damaged");
            std::copy_n(&changed[k * components], components, &values[static_cast<size_t>(places[k]) * components]);
        }
    }
    if (const NumberFormat format = component_format(type, file_);
        accessor.value("normalized", false) && format.kind != 'f') {
        const double largest = std::ldexp(1.0, static_cast<int>(8 * format.bytes) - (format.kind == 'i' ? 1 : 0)) - 1;
        for (double& value : values) value = std::max(value / largest, -1.0);
    }
    return values;
}

std::string_view GltfDocument::image_bytes(const json& image) {
    return image.contains("uri") ? buffer_bytes(image) : view_bytes(item("bufferViews", image.at("bufferView")));
}

std::optional<std::string> GltfDocument::with_files_inside(bool takes_images) {
    const auto is_outside = [](const json& part) { return !part.value("uri", "data:").starts_with("data:"); };
    const auto take_in = [&](json& part) {
        part["uri"] = "data:application/octet-stream;base64," + to_base64(buffer_bytes(part));
    };
    if (!root_.contains("buffers")) return std::nullopt;
    bool changes = std::ranges::any_of(root_["buffers"], is_outside);
    for (size_t k = 0; takes_images && root_.contains("images") && k < root_["images"].size(); ++k) {
        json& image = root_["images"][k];
        if (!is_outside(image)) continue;
        try {
            take_in(image);
            changes = true;
        } catch (const InputError&) {
            continue;  // the model opens without it
        }
    }
    if (!changes) return std::nullopt;
    std::ranges::for_each(root_["buffers"], take_in);
    return root_.dump();
}

}  // namespace decant
