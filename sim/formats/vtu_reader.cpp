// VTK XML files: text, base64 or appended bytes, plain or packed with zlib.

#include <pugixml.hpp>

#include "sim/formats/base64.hpp"
#include "sim/formats/readers.hpp"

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

    [[nodiscard]] PointCloud read() const {
        const pugi::xml_node data_set = root_.child(root_.attribute("type").value());
        if (!data_set.child("Piece")) file_.fail("it has no Piece");
        PointCloud cloud;
        for (const pugi::xml_node piece : data_set.children("Piece")) {
            const size_t count = parse_count(file_, text(piece, "NumberOfPoints"));
            if (count == 0) continue;
            append_vectors(piece.child("Points").child("DataArray"), count, cloud.positions);
            const pugi::xml_node velocity = piece.child("PointData").find_child([](pugi::xml_node array) {
                return names_velocity(text(array, "Name")) && text(array, "NumberOfComponents") == "3";
            });
            if (!velocity.empty()) append_vectors(velocity, count, cloud.velocities);
        }
        return cloud;
    }

private:
    static std::string_view text(pugi::xml_node node, const char* attribute) {
        return node.attribute(attribute).value();
    }

    void append_vectors(pugi::xml_node array, size_t count, std::vector<dvec3>& all) const {
        if (text(array, "NumberOfComponents") != "3") file_.fail("its Points lack an array of three components");
        const bool is_text = text(array, "format") == "ascii";
        const NumberFormat format(file_, text(array, "type"), is_text ? std::nullopt : std::optional(order_));
        const std::string content = is_text ? array.text().get() : unpack(stored_bytes(array));
        ByteReader numbers = file_.part(content);
        std::ranges::copy(format.read_vectors(numbers, count), std::back_inserter(all));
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
        if (compressor != "vtkZLibDataCompressor")
            file_.fail("it is packed with " + excerpt(compressor) + "; only zlib is read");
        const size_t block_count = size();
        size();  // the unpacked sizes of a block and of the last one
        size();
        bytes.expect(block_count, 4);
        std::vector<size_t> blocks(block_count);
        std::ranges::generate(blocks, size);
        std::string content;
        for (const size_t block : blocks) content += inflate_bytes(file_.part(bytes.take(block)));
        return content;
    }

    ByteReader file_;
    std::string_view appended_;
    pugi::xml_document document_;
    pugi::xml_node root_;
    std::endian order_ = std::endian::little;
};

}  // namespace

PointCloud read_vtu(ByteReader file) { return VtuReader(std::move(file)).read(); }

}  // namespace decant
