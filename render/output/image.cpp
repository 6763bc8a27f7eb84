#include "render/output/image.hpp"

#include <ImfRgbaFile.h>
#include <ImfStdIO.h>
#include <stb_image_write.h>

#include "render/optics/optics.hpp"
#include "render/scene/studio.hpp"
#include "sim/files/io/files.hpp"

namespace decant {

Image RadianceImage::tone_mapped(const Scene& scene) const {
    Image image{size, {}};
    image.pixels.reserve(pixels.size());
    for (const vec3 radiance : pixels)
        image.pixels.emplace_back(to_display(radiance, scene.render.exposure, is_in_studio(scene)) * 255.0F + 0.5F);
    return image;
}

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

void write_exr(const std::filesystem::path& path, const RadianceImage& image, float exposure) {
    std::vector<Imf::Rgba> pixels;
    pixels.reserve(image.pixels.size());
    for (const vec3 radiance : image.pixels) {
        const vec3 exposed = min(radiance * exposure, static_cast<float>(HALF_MAX));
        pixels.emplace_back(exposed.r, exposed.g, exposed.b);
    }
    Imf::StdOSStream stream;
    {
        // The file is complete only when this has closed it.
        Imf::RgbaOutputFile file(stream, Imf::Header(image.size.x, image.size.y), Imf::WRITE_RGB);
        file.setFrameBuffer(pixels.data(), 1, image.size.x);
        file.writePixels(image.size.y);
    }
    write_file(path, stream.str());
}

}  // namespace decant
