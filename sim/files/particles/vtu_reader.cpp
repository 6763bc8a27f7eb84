// VTK XML files: text, base64 or appended bytes, plain or packed with zlib, LZ4 or LZMA.

#include <pugixml.hpp>

#include "sim/files/io/base64.hpp"
#include "sim/files/io/compression.hpp"
#include "sim/files/io/number_format.hpp"
#include "sim/files/io/text.hpp"
#include "sim/files/particles/point_arrays.hpp"
#include "sim/files/particles/readers.hpp"

namespace decant {
namespace {

class VtuReader {
public:
    explicit VtuReader(ByteReader file) : file_(std::move(file)) {
        // Appended bytes are not XML, so the parser gets only what comes before them.
        std::string xml(file_.rest().substr(0, file_.rest().find('_', file_.rest().find("<AppendedData"))));
        if (xml.size() < file_.rest().size()) {
            appended_ = file_.rest().substr(xml.size() + 1);
            xml += "</AppendedData></VTKFile>";
        }
        const pugi::xml_parse_result parsed = document_.load_buffer(xml.data(), xml.size());
        if (!parsed)
            file_.fail("its XML is damaged or cut short at byte " + std::to_string(parsed.offset) + ": " +
                       parsed.description());
        root_ = document_.child("VTKFile");
        if (!root_) file_.fail("it is not a VTK XML file, whose root is VTKFile");
        if (text(root_, "byte_order") == "BigEndian") order_ = std::endian::big;
    }

    [[nodiscard]] ParticleFile read(const ColumnChoice& choice) const {
        const pugi::xml_node data_set = root_.child(root_.attribute("type").value());
        if (!data_set.child("Piece")) file_.fail("it has no Piece");
        ParticleFile particles{{PointCloud()}, {}};
        PointCloud& cloud = particles.frames[0];
        for (const pugi::xml_node piece : data_set.children("Piece")) {
            const size_t count = parse_count(file_, text(piece, "NumberOfPoints"));
            if (count == 0) continue;
            const pugi::xml_node points = piece.child("Points").child("DataArray");
            if (text(points, "NumberOfComponents") != "3") file_.fail("its Points lack an array of three components");
            const std::vector<double> coordinates = numbers_of(points, 3 * count);
            for (size_t k = 0; k < coordinates.size(); k += 3)
                cloud.positions.emplace_back(coordinates[k], coordinates[k + 1], coordinates[k + 2]);
            const FoundVelocity velocity = find_velocity(point_arrays(piece, count), choice, file_);
            std::ranges::copy(velocity.values, std::back_inserter(cloud.velocities));
            const bool has_cell_vectors =
                !piece.child("CellData").find_child_by_attribute("NumberOfComponents", "3").empty();
            particles.notes = {velocity.note + (velocity.values.empty() && has_cell_vectors ? unread_cells_note : "")};
        }
        return particles;
    }

private:
    static std::string_view text(pugi::xml_node node, const char* attribute) {
        return node.attribute(attribute).value();
    }

    [[nodiscard]] std::vector<PointArray> point_arrays(pugi::xml_node piece, size_t points) const {
        std::vector<PointArray> arrays;
        for (const pugi::xml_node array : piece.child("PointData").children("DataArray")) {
            const size_t components = array.attribute("NumberOfComponents").as_uint(1);
            arrays.push_back({std::string(text(array, "Name")), components,
                              [=, this] { return numbers_of(array, components * points); }});
        }
        return arrays;
    }

    [[nodiscard]] std::vector<double> numbers_of(pugi::xml_node array, size_t count) const {
        const bool is_text = text(array, "format") == "ascii";
        const NumberFormat format(file_, text(array, "type"), is_text ? std::nullopt : std::optional(order_));
        const std::string content = is_text ? array.text().get() : unpack(stored_bytes(array));
        ByteReader numbers = file_.part(content);
        return format.read(numbers, count);
    }

    [[nodiscard]] std::string stored_bytes(pugi::xml_node array) const {
        if (text(array, "format") != "appended") return from_base64(array.text().get());
        ByteReader appended = file_.part(appended_);
        appended.take(parse_count(file_, text(array, "offset")));
        const bool is_raw = text(root_.child("AppendedData"), "encoding") == "raw";
        return is_raw ? std::string(appended.rest()) : from_base64(appended.rest());
    }

    [[nodiscard]] std::string unpack(std::string_view stored) const {
        ByteReader bytes = file_.part(stored);
        const auto size = [&]() -> size_t {
            return text(root_, "header_type") == "UInt64" ? bytes.read<uint64_t>(order_) : bytes.read<uint32_t>(order_);
        };
        const std::string_view compressor = text(root_, "compressor");
        if (compressor.empty()) return std::string(bytes.take(size()));
        const size_t block_count = size();
        const size_t block_bytes = size();
        const size_t last_block_bytes = size();  // 0 if it is as large as the others
        bytes.expect(block_count, 4);
        std::vector<size_t> blocks(block_count);
        std::ranges::generate(blocks, size);
        std::string content;
        for (size_t k = 0; k < block_count; ++k) {
            const bool is_short = k + 1 == block_count && last_block_bytes > 0;
            content += unpack_block(compressor, bytes.take(blocks[k]), is_short ? last_block_bytes : block_bytes);
        }
        return content;
    }

    [[nodiscard]] std::string unpack_block(std::string_view compressor, std::string_view block, size_t bytes) const {
        if (compressor == "vtkZLibDataCompressor") return inflate_bytes(file_.part(block));
        if (compressor == "vtkLZ4DataCompressor") return unpack_lz4(file_.part(block), bytes);
        if (compressor == "vtkLZMADataCompressor") return unpack_xz(file_.part(block));
        file_.fail("it is packed with " + excerpt(compressor) + "; only zlib, LZ4 and LZMA are read");
    }

    ByteReader file_;
    std::string_view appended_;
    pugi::xml_document document_;
    pugi::xml_node root_;
    std::endian order_ = std::endian::little;
};

}  // namespace

ParticleFile read_vtu(const ByteReader& file, const ColumnChoice& choice) {
    refuse_position_choice(choice, file);
    return VtuReader(file).read(choice);
}

}  // namespace decant
