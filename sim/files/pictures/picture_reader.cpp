#include "sim/files/pictures/picture_reader.hpp"

#include <fmt/format.h>
#include <stb_image.h>

#include <memory>
#include <span>

#include "sim/files/io/number_format.hpp"

namespace decant {
namespace {

constexpr const char* picture_cut_short = "the picture is cut short";

/// Feeds stb, which by itself takes a cut file for one that goes on with zeros.
class StbSource {
public:
    explicit StbSource(std::string_view bytes) : rest_(bytes), is_radiance_(bytes.starts_with("#?")) {}

    /// Calls one of stb's loaders. Throws unless the picture is whole.
    template <class Pixel, class Load>
    std::vector<Pixel> load(const Load& loader, int channels, const ByteReader& file, ivec2& size) {
        static constexpr stbi_io_callbacks callbacks = {
            [](void* source, char* bytes, int count) {
                return static_cast<StbSource*>(source)->read({bytes, bytes + count});
            },
            [](void* source, int count) { static_cast<StbSource*>(source)->skip(count); },
            [](void* source) { return static_cast<StbSource*>(source)->rest_.empty() ? 1 : 0; }};
        const std::unique_ptr<void, void (*)(void*)> pixels(
            loader(&callbacks, this, &size.x, &size.y, nullptr, channels), stbi_image_free);
        if (has_run_out_) file.fail(picture_cut_short);
        if (!pixels && std::string_view(stbi_failure_reason()) == "outofmem") throw std::bad_alloc();
        if (!pixels)
            file.fail(fmt::format("the picture is damaged, or of a form that is not read ({})", stbi_failure_reason()));
        if (size.x < 1 || size.y < 1) file.fail("the picture has no pixels");
        const auto* first = static_cast<const Pixel*>(pixels.get());
        return {first, first + static_cast<size_t>(size.x) * size.y};
    }

private:
    /// stb first asks for its own buffer to be filled, and takes what there is. Elsewhere, it needs all that it asks
    /// for.
    int read(std::span<char> bytes) {
        if (buffer_ == nullptr) buffer_ = bytes.data();
        const size_t count = rest_.copy(bytes.data(), bytes.size());
        rest_.remove_prefix(count);
        if (count == bytes.size() || (count > 0 && bytes.data() == buffer_)) return static_cast<int>(count);
        has_run_out_ = true;
        if (!is_radiance_) return static_cast<int>(count);
        // Its decoder would take zeros as runs of no length, for ever. Ones let it finish.
        std::ranges::fill(bytes.subspan(count), 1);
        return static_cast<int>(bytes.size());
    }

    void skip(int count) { rest_.remove_prefix(std::min<size_t>(count, rest_.size())); }

    std::string_view rest_;
    bool is_radiance_;
    const char* buffer_ = nullptr;
    bool has_run_out_ = false;
};

void check_size(double width, double height, const ByteReader& file) {
    constexpr int max_side = 16384;
    if (std::max(width, height) > max_side) {
        file.fail(fmt::format("{}x{} pixels are over the limit of {} a side; scale the picture down", width, height,
                              max_side));
    }
    if (width * height == 0) file.fail("the picture has no pixels");
}

/// Netpbm's grey and colour forms, as text or bytes. stb swaps the bytes of their 16 bits, and ignores their white.
GreyPicture parse_netpbm(ByteReader file) {
    const char form = file.take(2)[1];
    const auto header_number = [&] {
        for (;; file.line()) {
            file.take(std::min(file.rest().find_first_not_of(" \t\r\n"), file.rest().size()));
            if (file.rest().empty()) file.fail(picture_cut_short);
            if (!file.rest().starts_with('#')) break;
        }
        return parse_count(file, file.take(std::min(file.rest().find_first_of(" \t\r\n#"), file.rest().size())));
    };
    const size_t width = header_number();
    const size_t height = header_number();
    const size_t white = header_number();
    check_size(static_cast<double>(width), static_cast<double>(height), file);
    if (white == 0 || white > UINT16_MAX) file.fail("its greatest value must be from 1 to 65535");
    const bool is_text = form == '2' || form == '3';
    const size_t channels = form == '3' || form == '6' ? 3 : 1;
    const NumberFormat format(file, white > UINT8_MAX ? "uint16" : "uint8",
                              is_text ? std::nullopt : std::optional(std::endian::big));
    // One blank ends the header, but a writer on Windows may have made it two.
    const size_t pixel_bytes = width * height * channels * format.bytes;
    file.take(file.rest().starts_with("\r\n") && file.rest().size() == pixel_bytes + 2 ? 2 : 1);
    if (file.rest().size() < (is_text ? width * height : pixel_bytes)) file.fail(picture_cut_short);
    const auto level = [&] {
        const double value = is_text ? static_cast<double>(header_number()) : format.read(file);
        if (value > static_cast<double>(white))
            file.fail(fmt::format("a pixel is {}, above the greatest value in its header, {}", value, white));
        return value;
    };
    GreyPicture picture{ivec2(width, height), static_cast<uint16_t>(white), std::vector<uint16_t>(width * height)};
    const dvec3 luma_weights = dvec3(77, 150, 29) / 256.0;  // as stb has them
    for (uint16_t& grey : picture.levels)
        grey = static_cast<uint16_t>(channels == 1 ? level() : dot(dvec3{level(), level(), level()}, luma_weights));
    return picture;
}

/// The size in the header, if stb knows the format.
std::optional<ivec2> size_of(const ByteReader& file) {
    ivec2 size(0);
    if (stbi_info_from_memory(reinterpret_cast<const stbi_uc*>(file.rest().data()),
                              static_cast<int>(file.rest().size()), &size.x, &size.y, nullptr) == 0)
        return std::nullopt;
    return size;
}

}  // namespace

GreyPicture parse_grey_picture(const ByteReader& file) {
    const std::string_view mark = file.rest().substr(0, 2);
    if (mark == "P2" || mark == "P3" || mark == "P5" || mark == "P6") return parse_netpbm(file);
    const std::optional<ivec2> size = size_of(file);
    if (!size) file.fail("it is not a whole PNG, JPEG, BMP, TGA or PGM picture");
    check_size(size->x, std::abs(static_cast<double>(size->y)), file);  // a BMP's is negative if its top row is first
    GreyPicture picture;
    picture.levels = StbSource(file.rest()).load<uint16_t>(stbi_load_16_from_callbacks, 1, file, picture.size);
    return picture;
}

ColourPicture parse_colour_picture(const ByteReader& file) {
    const std::optional<ivec2> size = size_of(file);
    if (!size) file.fail("it is not a whole PNG, JPEG, BMP or TGA picture");
    check_size(size->x, std::abs(static_cast<double>(size->y)), file);
    ColourPicture picture;
    picture.pixels = StbSource(file.rest()).load<glm::u8vec4>(stbi_load_from_callbacks, 4, file, picture.size);
    constexpr int max_kept_side = 2048;
    const int longest = std::max({picture.size.x, picture.size.y, max_kept_side});
    return picture.resized(max(picture.size * max_kept_side / longest, 1));
}

RadiancePicture parse_radiance_picture(const ByteReader& file) {
    if (!file.rest().starts_with("#?")) file.fail("it is not a Radiance .hdr picture");
    const std::optional<ivec2> size = size_of(file);
    if (!size) file.fail("its header is cut short, or is not that of RGBE rows from the top down (-Y, +X)");
    // A run-length row of 127 pixels takes at least 8 bytes. This spares the memory that a false header asks for.
    if (static_cast<double>(size->x) * size->y > 16.0 * static_cast<double>(file.rest().size()))
        file.fail(picture_cut_short);
    if (size->x < 1 || size->y < 1) file.fail("the picture has no pixels");
    RadiancePicture picture;
    picture.radiances = StbSource(file.rest()).load<vec3>(stbi_loadf_from_callbacks, 3, file, picture.size);
    return picture;
}

}  // namespace decant
