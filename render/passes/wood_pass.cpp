#include "render/passes/wood_pass.hpp"

#include "render/gl/program.hpp"

namespace decant {

void draw_wood(gl::Target& tile) {
    const ivec2 size(512, 1024);  // the grain runs along x
    gl::Program program("screen.vert.glsl", "wood.frag.glsl");
    tile.begin(size);
    program.use();
    program.set("size", vec2(size));
    gl::Procedural().fill_screen();
    glBindTexture(GL_TEXTURE_2D, tile.texture(0));
    glGenerateMipmap(GL_TEXTURE_2D);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, GL_REPEAT);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_REPEAT);
}

}  // namespace decant
