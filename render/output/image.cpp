#include "render/output/image.hpp"

#include <stb_image_write.h>

#include "sim/io/files.hpp"

namespace decant {

void write_png(const std::filesystem::path& path, const Image& image) {
    std::string bytes;
    const auto append = [](void* context, void* data, int size) {
        static_cast<std::string*>(context)->append(static_cast<const char*>(data), size);
    };
    if (stbi_write_png_to_func(append, &bytes, image.size.x, image.size.y, 3, image.pixels.data(), 0) == 0) {
        throw std::bad_alloc();
    }
    write_file(path, bytes);
}

}  // namespace decant
