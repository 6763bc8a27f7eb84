#include "render/path_tracer/depth_image.hpp"

#include "render/path_tracer/embree_scene.hpp"
#include "sim/compute/thread_pool.hpp"

namespace decant {

DepthImage trace_depth(const Scene& scene, const Frame& frame) {
    const EmbreeScene surfaces(scene, frame);
    const View& view = frame.view;
    const size_t count = static_cast<size_t>(view.size.x) * view.size.y;
    DepthImage image{std::vector(count, std::numeric_limits<float>::infinity()),
                     std::vector(count, DepthImage::nothing)};
    run_chunks(view.size.y, [&](int row) {
        for (int column = 0; column < view.size.x; ++column) {
            const vec2 centre = vec2(column, view.size.y - 1 - row) + 0.5F;
            const vec3 local = normalize(vec3(centre - 0.5F * vec2(view.size), -view.focal_pixels));
            const Ray ray{view.eye.origin, view.eye.axes * local};
            const Hit body = surfaces.intersect_bodies(ray, mid_exposure);
            const Hit liquid = surfaces.intersect_liquid(ray, mid_exposure, 0, body.distance);
            const float distance = std::min(body.distance, liquid.distance);
            if (distance >= no_hit) continue;
            const bool is_whitewater = body.body == std::ssize(frame.poses);
            const size_t pixel = static_cast<size_t>(row) * view.size.x + column;
            image.depths[pixel] = -local.z * distance;
            image.bodies[pixel] = liquid.distance < body.distance || is_whitewater ? DepthImage::liquid : body.body;
        }
    });
    return image;
}

}  // namespace decant
