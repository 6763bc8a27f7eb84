#include "sim/files/pictures/colour_picture.hpp"

#include <libexif/exif-data.h>

#include <map>

#include "sim/files/io/files.hpp"
#include "sim/files/pictures/picture_reader.hpp"

namespace decant {

const std::map<std::string_view, std::string_view>& bundled_picture_files();

namespace {

/// Exif's number, from 1 to 8, for how a camera was held.
int orientation_of(const std::string& bytes) {
    const std::unique_ptr<ExifData, void (*)(ExifData*)> exif(
        exif_data_new_from_data(reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size()), exif_data_unref);
    const ExifEntry* entry = exif ? exif_content_get_entry(exif->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : nullptr;
    if (entry == nullptr || entry->size < 2) return 1;
    const int orientation = exif_get_short(entry->data, exif_data_get_byte_order(exif.get()));
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
}

ColourPicture upright(ColourPicture stored, int orientation) {
    if (orientation == 1) return stored;
    const bool is_transposed = orientation > 4;
    const glm::bvec2 is_flipped(orientation % 4 > 1, orientation == 3 || orientation == 4 || orientation > 6);
    ColourPicture shown{is_transposed ? ivec2(stored.size.y, stored.size.x) : stored.size, {}};
    for (int y = 0; y < shown.size.y; ++y) {
        for (int x = 0; x < shown.size.x; ++x) {
            const ivec2 at = mix(ivec2(x, y), shown.size - 1 - ivec2(x, y), is_flipped);
            shown.pixels.push_back(
                stored.pixels[is_transposed ? at.x * stored.size.x + at.y : at.y * stored.size.x + at.x]);
        }
    }
    return shown;
}

ColourPicture read_colour_picture(const std::string& path) {
    if (!path.starts_with(bundled_prefix)) {
        const std::string bytes = read_file(path, max_picture_bytes);
        return upright(parse_colour_picture({bytes, path}), orientation_of(bytes));
    }
    const auto found = bundled_picture_files().find(path.substr(bundled_prefix.size()));
    if (found == bundled_picture_files().end()) throw InputError(path + ": no such picture is built in");
    return parse_colour_picture({found->second, path});
}

}  // namespace

glm::vec4 ColourPicture::at(vec2 uv) const {
    // These bounds also turn a coordinate that is not a number into 0.
    const vec2 wanted = uv * vec2(size) - 0.5F;
    const vec2 exact = min(vec2(std::fmax(wanted.x, 0.0F), std::fmax(wanted.y, 0.0F)), vec2(size - 1));
    const ivec2 low = exact;
    const ivec2 high = min(low + 1, size - 1);
    const vec2 along = exact - vec2(low);
    const auto row = [&](int y) {
        return mix(glm::vec4(pixels[y * size.x + low.x]), glm::vec4(pixels[y * size.x + high.x]), along.x);
    };
    return mix(row(low.y), row(high.y), along.y) / 255.0F;
}

ColourPicture ColourPicture::resized(ivec2 new_size) const {
    if (new_size == size) return *this;
    // A larger step than a half would skip pixels.
    const ivec2 step_size = max(new_size, (size + 1) / 2);
    ColourPicture step{step_size, {}};
    step.pixels.reserve(static_cast<size_t>(step_size.x) * step_size.y);
    for (int y = 0; y < step_size.y; ++y) {
        for (int x = 0; x < step_size.x; ++x)
            step.pixels.emplace_back(at((vec2(x, y) + 0.5F) / vec2(step_size)) * 255.0F + 0.5F);
    }
    return step_size == new_size ? step : step.resized(new_size);
}

std::shared_ptr<const ColourPicture> load_colour_picture(const std::string& path) {
    thread_local std::map<std::string, std::weak_ptr<const ColourPicture>> loaded;
    std::erase_if(loaded, [](const auto& entry) { return entry.second.expired(); });
    std::weak_ptr<const ColourPicture>& known = loaded[path + " " + file_stamp(path)];
    std::shared_ptr<const ColourPicture> picture = known.lock();
    if (!picture) known = picture = std::make_shared<const ColourPicture>(read_colour_picture(path));
    return picture;
}

}  // namespace decant
