#include "render/raster/overlays/wireframe_pass.hpp"

namespace decant {

void WireframePass::draw(const Frame& frame) {
    liquid_.upload(frame);
    glEnable(GL_BLEND);
    glBlendFunc(GL_SRC_ALPHA, GL_ONE_MINUS_SRC_ALPHA);
    glEnable(GL_CULL_FACE);
    glPolygonMode(GL_FRONT_AND_BACK, GL_LINE);
    program_.use();
    liquid_.draw(program_, frame.view);
    glPolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    glDisable(GL_CULL_FACE);
    glDisable(GL_BLEND);
}

}  // namespace decant
