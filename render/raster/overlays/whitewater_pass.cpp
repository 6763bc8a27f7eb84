#include "render/raster/overlays/whitewater_pass.hpp"

#include "render/raster/common/liquid_geometry.hpp"

namespace decant {

void SpeckPass::draw(const Stage& stage, std::span<const Speck> specks, const View& view, GLuint distances) {
    std::vector<vec3> vertices(2 * specks.size());
    vec3* next = vertices.data();
    for (const Speck& speck : specks) {
        *next++ = speck.position;
        *next++ = {speck.radius(), static_cast<int>(speck.kind), 0};
    }
    glBindVertexArray(array_);
    gl::upload(GL_ARRAY_BUFFER, vertices_, vertices);
    gl::read_vector_pairs();
    program_.use();
    stage.bind(program_);
    bind_view(program_, view);
    program_.set_texture("sight", distances);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glEnable(GL_PROGRAM_POINT_SIZE);
    glDrawArrays(GL_POINTS, 0, static_cast<GLsizei>(specks.size()));
    glDisable(GL_PROGRAM_POINT_SIZE);
    glDisable(GL_BLEND);
}

}  // namespace decant
