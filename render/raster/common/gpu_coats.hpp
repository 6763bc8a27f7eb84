#pragma once

#include <map>

#include "render/raster/gl/objects.hpp"
#include "render/scene/coats.hpp"
#include "sim/files/models/bvh.hpp"

namespace decant {

/// The coats of a scene's bodies, as coated.glsl reads them. Offsets count vectors from the first of all.
class GpuCoats {
public:
    explicit GpuCoats(const Texture& land);
    GpuCoats(const GpuCoats&) = delete;
    GpuCoats& operator=(const GpuCoats&) = delete;

    /// `first_triangle` is the index that shaders give to the BVH's first one.
    void add_model(const ModelLook& look, const Bvh& bvh, int first_triangle);
    /// Call it for each slot in turn, after its model.
    void add_body(const Body& body);

    /// Two for each body, and then the models' materials and triangles.
    [[nodiscard]] std::vector<glm::vec4> vectors() const;
    /// An array with one layer for each picture.
    [[nodiscard]] gl::Handle upload_pictures() const;

private:
    float layer_of(const ColourPicture* picture);

    std::vector<glm::vec4> bodies_;
    std::vector<glm::vec4> paint_;
    std::map<const ModelLook*, vec2> start_of_look_;  ///< its first triangle's offset in `paint_`, and index
    ColourPicture land_;
    std::vector<const ColourPicture*> pictures_;
};

}  // namespace decant
