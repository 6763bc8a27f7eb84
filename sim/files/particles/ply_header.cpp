#include "sim/files/particles/ply_header.hpp"

#include <fmt/format.h>

#include "sim/files/io/text.hpp"

namespace decant {
namespace {

std::optional<std::endian> byte_order(const std::string& format, const ByteReader& file) {
    if (format == "ascii") return std::nullopt;
    if (format == "binary_big_endian") return std::endian::big;
    if (!format.starts_with("binary")) file.fail("unknown PLY format " + excerpt(format));
    return std::endian::little;
}

PlyProperty read_property(ByteReader& words, std::optional<std::endian> order) {
    std::string_view type = words.word();
    std::optional<NumberFormat> list_length;
    if (lower_case(type) == "list") {
        list_length.emplace(words, words.word(), order);
        type = words.word();
    }
    return {std::string(words.word()), {words, type, order}, list_length};
}

}  // namespace

size_t PlyProperty::read_length(ByteReader& file) const {
    if (!list_length) return 1;
    const double length = list_length->read(file);
    if (!(length >= 0 && length <= UINT32_MAX && length == std::floor(length)))
        file.fail(fmt::format("a count was expected, not {}", length));
    return static_cast<size_t>(length);
}

std::vector<std::string> PlyElement::scalar_names() const {
    std::vector<std::string> names(properties.size());
    std::ranges::transform(properties, names.begin(),
                           [](const PlyProperty& property) { return property.list_length ? "" : property.name; });
    return names;
}

void PlyElement::read_scalars(ByteReader& file, std::vector<double>& values) const {
    values.resize(properties.size());
    for (size_t k = 0; k < properties.size(); ++k) {
        if (properties[k].list_length) {
            properties[k].format.skip(file, properties[k].read_length(file));
        } else {
            values[k] = properties[k].format.read(file);
        }
    }
}

void PlyElement::skip_items(ByteReader& file) const {
    std::vector<double> values;
    for (size_t k = 0; k < count && !properties.empty(); ++k) read_scalars(file, values);
}

std::vector<PlyElement> read_ply_header(ByteReader& file) {
    const bool ends_lines_with_return = file.rest().starts_with("ply\rformat");
    const auto next_line = [&] {
        if (file.rest().empty()) file.fail("the file is cut short: its PLY header has no end");
        if (!ends_lines_with_return) return file.part(file.line());
        return file.part(file.take(std::min(file.rest().find('\r'), file.rest().size() - 1) + 1));
    };
    if (!lower_case(next_line().word()).ends_with("ply")) file.fail("it is not a PLY file, which begins with \"ply\"");
    std::optional<std::endian> order;
    std::vector<PlyElement> elements;
    for (;;) {
        ByteReader words = next_line();
        const std::string keyword = lower_case(words.word());
        if (keyword == "end_header") return elements;
        if (keyword == "format") order = byte_order(lower_case(words.word()), file);
        if (keyword == "element") elements.push_back({lower_case(words.word()), parse_count(file, words.word()), {}});
        if (keyword == "property" && !elements.empty())
            elements.back().properties.push_back(read_property(words, order));
    }
}

}  // namespace decant
