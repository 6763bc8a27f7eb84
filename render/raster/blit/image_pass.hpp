#pragma once

#include "render/output/image.hpp"
#include "render/raster/blit/blit_pass.hpp"

namespace decant {

/// Scales an image from host memory into part of the window.
class ImagePass {
public:
    void draw(const Image& image, ivec2 corner, ivec2 size) {
        image_.begin(image.size);
        glBindTexture(GL_TEXTURE_2D, image_.texture(0));
        glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, image.size.x, image.size.y, GL_RGB, GL_UNSIGNED_BYTE,
                        image.pixels.data());
        blit_.draw(image_, {0, corner, size}, true);
    }

private:
    gl::RenderTarget image_{{GL_RGBA8}};
    BlitPass blit_;
};

}  // namespace decant
