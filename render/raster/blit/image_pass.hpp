#pragma once

#include "render/output/image.hpp"
#include "render/raster/blit/blit_pass.hpp"

namespace decant {

/// Stretches a picture from host memory over part of the window.
class ImagePass {
public:
    void draw(const Image& image, ivec2 corner, ivec2 size) {
        picture_.begin(image.size);
        glBindTexture(GL_TEXTURE_2D, picture_.texture(0));
        glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
        glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, image.size.x, image.size.y, GL_RGB, GL_UNSIGNED_BYTE,
                        image.pixels.data());
        stretch_.draw(picture_, {0, corner, size}, true);
    }

private:
    gl::Target picture_{{GL_RGBA8}};
    StretchPass stretch_;
};

}  // namespace decant
