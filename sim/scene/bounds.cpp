#include "sim/scene/bounds.hpp"

#include <algorithm>

#include "sim/scene/sources.hpp"

namespace decant {

Box catchment_of(const Scene& scene) {
    const Box extent = scene_extent(scene);
    Box catchment = extent;
    std::vector<Pose> planes;
    for (const Body& body : scene.bodies) {
        if (body.shape.type == ShapeType::plane) planes.push_back(keyframed_pose(body, 0));
    }
    for (size_t first = 0; first < planes.size(); ++first) {
        for (size_t second = 0; second < first; ++second) {
            const dvec3 one = planes[first].rotation * dvec3(0, 1, 0);
            const dvec3 other = planes[second].rotation * dvec3(0, 1, 0);
            const dvec3 along = cross(one, other);
            constexpr double parallel_sine = 1e-3;
            if (length(along) < parallel_sine) continue;
            // The point of the crease that is nearest to the scene.
            const dvec3 offsets(dot(one, planes[first].position), dot(other, planes[second].position),
                                dot(along, dvec3(extent.centre())));
            catchment = catchment.including(offsets * inverse(glm::dmat3(one, other, along)));
        }
    }
    return catchment;
}

Bounds bounds_at(const Scene& scene, double time, vec3 origin, const Box& catchment, float margin_m) {
    if (scene.bounds) return {.box = {scene.bounds->min - origin, scene.bounds->max - origin}};
    const vec3 up = direction_or(-gravity_at(scene, time), vec3(0));
    const auto will_lift = [&](const Sample<vec3>& gravity) {
        return gravity.time > time && dot(gravity.value, up) > 0;
    };
    if (up == vec3(0) || std::ranges::any_of(scene.gravity_series, will_lift)) return {};
    return {.up = up, .min_height_m = dot(catchment.centre(), up) - dot(catchment.size(), abs(up)) / 2 - margin_m};
}

}  // namespace decant
