#include "render/raster/common/virtual_eyes.hpp"

#include "sim/files/models/model.hpp"

namespace decant {
namespace {

vec3 project_onto_plane(vec3 vector, vec3 normal) { return vector - normal * dot(vector, normal); }

struct FittedSurface {
    Plane plane;
    float wave_height_m;
};

/// An obstacle's box, cut by the surface.
struct Part {
    size_t body;
    bool is_below;
    FittedSurface surface;
    vec3 main_axis{0};  ///< zero if it has none
    std::vector<vec3> corners{};
    Box box = Box::empty();
};

/// The mean height and normal of the surface within `reach_m` of a point, and its departure from them (section 2.2).
std::optional<FittedSurface> fit_plane(std::span<const Plane> vertices, vec3 centre, float reach_m, vec3 up) {
    std::vector<Plane> near;
    std::ranges::copy_if(vertices, std::back_inserter(near), [&](const Plane& vertex) {
        return length(project_onto_plane(vertex.point - centre, up)) < reach_m;
    });
    constexpr size_t min_vertices = 12;
    if (near.size() < min_vertices) return std::nullopt;
    // The median keeps drops and other pools out of it.
    const auto height = [up](const Plane& vertex) { return dot(vertex.point, up); };
    std::ranges::nth_element(near, near.begin() + std::ssize(near) / 2, {}, height);
    const float median = height(near[near.size() / 2]);
    std::erase_if(near, [&](const Plane& vertex) { return std::abs(height(vertex) - median) > reach_m / 2; });
    Plane sum{vec3(0), vec3(0)};
    for (const Plane& vertex : near) sum = {sum.point + vertex.point, sum.normal + vertex.normal};
    FittedSurface fitted{{sum.point / static_cast<float>(near.size()), normalize(sum.normal)}, 0};
    for (const Plane& vertex : near)
        fitted.wave_height_m = max(fitted.wave_height_m, std::abs(fitted.plane.height_of(vertex.point)));
    return fitted;
}

/// The part reaches beyond the plane as far as the waves do.
void cut(Part& part, const Box& local, const Pose& pose) {
    const auto corner = [&](int k) { return pose.to_world(local.corner(k)); };
    const auto margin = [&](int k) {
        return part.surface.plane.height_of(corner(k)) * (part.is_below ? -1.0F : 1.0F) + part.surface.wave_height_m;
    };
    for (int k = 0; k < 8; ++k) {
        if (margin(k) >= 0) part.corners.push_back(corner(k));
        for (const int step : {1, 2, 4}) {
            if (margin(k) * margin(k | step) < 0)
                part.corners.push_back(mix(corner(k), corner(k | step), margin(k) / (margin(k) - margin(k | step))));
        }
    }
    for (const vec3 point : part.corners) part.box = part.box.including(point);
    const vec3 size = local.size();
    for (int axis = 0; axis < 3; ++axis) {
        if (size[axis] > size[(axis + 1) % 3] + size[(axis + 2) % 3]) part.main_axis = frame_of(pose).axes[axis];
    }
}

/// The pixels in which the part appears through a flat surface, and those to which waves may move it.
Box pixels_showing(const Part& part, const View& view, float ior) {
    // What a slope of 25° does to a refracted ray. A reflected one turns further, but is faint.
    constexpr float max_deflection = 0.2F;
    const Plane& plane = part.surface.plane;
    Box pixels = Box::empty();
    for (const vec3 corner : part.corners) {
        const float height = plane.height_of(corner);
        const vec3 refracted = height < 0 ? refraction_point(view.eye.origin, corner, plane, ior) : corner;
        const vec3 pixel = view.project(part.is_below ? refracted : reflected_eye(corner, plane));
        if (pixel.z <= 0) return {vec3(0), vec3(view.size, 0)};
        const float margin =
            (max_deflection * std::abs(height) + part.surface.wave_height_m) * view.focal_pixels / pixel.z;
        pixels = pixels.including(pixel - margin).including(pixel + margin);
    }
    return pixels;
}

/// The pixels in which the pool's top may appear. Its triangles reach `margin_m` beyond these vertices.
Box pixels_showing(std::span<const Plane> vertices, const View& view, float margin_m) {
    Box pixels = Box::empty();
    for (const Plane& vertex : vertices) {
        const vec3 pixel = view.project(vertex.point);
        if (pixel.z <= 0) return {vec3(0), vec3(view.size, 0)};
        const float margin = margin_m * view.focal_pixels / pixel.z;
        pixels = pixels.joined({pixel - margin, pixel + margin});
    }
    return pixels;
}

/// A view that just holds the part, with up to `focal_pixels`.
std::optional<View> frame_part(const Part& part, vec3 eye, float focal_pixels, int max_side) {
    constexpr float max_tangent = 1.3F;
    constexpr float side_step = 16;  // so that a map is seldom reallocated
    View view({eye, part.box.centre()}, ivec2(1));
    vec2 tangents(tiny);
    for (const vec3 corner : part.corners) {
        const vec3 local = view.eye.to_local(corner);
        tangents = max(tangents, abs(vec2(local)) / max(-local.z, tiny));
    }
    const float widest = max(tangents.x, tangents.y);
    if (!(widest < max_tangent)) return std::nullopt;
    view.focal_pixels = min(focal_pixels, static_cast<float>(max_side) / (2 * widest));
    view.size = ceil(tangents * (2 * view.focal_pixels / side_step)) * side_step;
    return view;
}

std::optional<VirtualView> look_at(const Part& part, const View& camera, float ior, float texels_per_pixel,
                                   int max_side) {
    const Plane& plane = part.surface.plane;
    const vec3 eye = camera.eye.origin;
    const vec3 centre = part.box.centre();
    const vec3 virtual_eye = part.is_below
                                 ? refracted_eye(eye, refraction_point(eye, centre, plane, ior), plane.normal, ior)
                                 : reflected_eye(eye, plane);
    const auto view =
        frame_part(part, virtual_eye, camera.focal_pixels * texels_per_pixel * (part.is_below ? ior : 1), max_side);
    if (!view) return std::nullopt;
    // The paper scales the image along the box's main axis. An impostor plane through that axis does so for every
    // pixel.
    const vec3 forward = -view->eye.axes[2];
    const bool is_end_on = std::abs(dot(forward, part.main_axis)) > 0.98F;
    return VirtualView{
        .body = part.body,
        .is_below = part.is_below,
        .surface = plane,
        .wave_height_m = part.surface.wave_height_m,
        .view = *view,
        .impostor = {centre, normalize(is_end_on ? forward : project_onto_plane(forward, part.main_axis))},
        .shown = pixels_showing(part, camera, ior)};
}

}  // namespace

vec3 reflected_eye(vec3 eye, const Plane& plane) { return eye - 2 * plane.height_of(eye) * plane.normal; }

vec3 refracted_eye(vec3 eye, vec3 anchor, vec3 normal, float ior) {
    return anchor - refract(normalize(anchor - eye), normal, 1 / ior) * (ior * distance(eye, anchor));
}

vec3 refraction_point(vec3 eye, vec3 target, const Plane& plane, float ior) {
    constexpr int float_digits = 24;
    vec3 near = eye - plane.normal * plane.height_of(eye);
    vec3 far = target - plane.normal * plane.height_of(target);
    const auto sine = [&](vec3 ray) { return length(project_onto_plane(ray, plane.normal)) / length(ray); };
    for (int halving = 0; halving < float_digits; ++halving) {
        const vec3 middle = (near + far) / 2.0F;
        (sine(middle - eye) < ior * sine(target - middle) ? near : far) = middle;
    }
    return near;
}

bool is_obstacle(const Body& body) {
    // Many models have a dimple that would hold a drop.
    constexpr float max_capacity = 0.05F;  // of the model's box
    const Shape& shape = body.shape;
    const vec3 size = local_box(shape).size();
    const bool is_vessel = shape.is_from_file() ? shape.model->capacity_m3 > max_capacity * size.x * size.y * size.z
                                                : shape.is_container();
    return !is_vessel && shape.type != ShapeType::terrain && shape.type != ShapeType::plane && !is_clear(body) &&
           appearance_of(body).material != Material::metal;
}

std::vector<VirtualView> plan_virtual_views(const Scene& scene, const Frame& frame, float texels_per_pixel,
                                            int max_side) {
    const vec3 up = up_in(scene);
    const std::vector<Plane> vertices = upper_surface(frame.liquid, up);
    const Box top = pixels_showing(vertices, frame.view, 2 * scene.liquid.spacing);
    std::vector<VirtualView> views;
    for (size_t body = 0; body < scene.bodies.size(); ++body) {
        if (!is_obstacle(scene.bodies[body])) continue;
        const Box local = local_box(scene.bodies[body].shape);
        const Box box = frame.poses[body].to_world(local);
        // An obstacle beside the pool is still reflected in it.
        std::optional<FittedSurface> surface;
        const float first_reach_m = length(project_onto_plane(box.size(), up)) / 2 + 4 * scene.liquid.spacing;
        for (const float widening : {1.0F, 3.0F, 100.0F}) {
            if (!surface) surface = fit_plane(vertices, box.centre(), widening * first_reach_m, up);
        }
        if (!surface || surface->plane.height_of(frame.view.eye.origin) <= 0) return {};
        surface->wave_height_m += scene.liquid.spacing / 2;
        for (const bool is_below : {true, false}) {
            Part part{body, is_below, *surface};
            cut(part, local, frame.poses[body]);
            if (part.corners.empty()) continue;
            const auto view = look_at(part, frame.view, scene.liquid.refractive_index, texels_per_pixel, max_side);
            if (!view) return {};
            Box& shown = views.emplace_back(*view).shown;
            shown = {clamp(shown.min, top.min, top.max), clamp(shown.max, top.min, top.max)};
        }
    }
    return views;
}

}  // namespace decant
