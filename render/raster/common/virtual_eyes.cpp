#include "render/raster/common/virtual_eyes.hpp"

namespace decant {
namespace {

vec3 project_onto_plane(vec3 vector, vec3 normal) { return vector - normal * dot(vector, normal); }

/// An obstacle's box, cut by the surface.
struct Part {
    std::vector<size_t> bodies;
    bool is_below;
    Plane surface;
    vec3 main_axis;  ///< zero if it has none
    std::vector<vec3> corners;
    std::vector<vec3> waterline;
    Box box = Box::empty();
};

/// The mean height and normal of the surface around a box (section 2.2).
std::optional<Plane> fit_plane(std::span<const Plane> vertices, const Box& box, vec3 up, float spacing) {
    const float reach = length(project_onto_plane(box.size(), up)) / 2 + 4 * spacing;
    std::vector<Plane> near;
    std::ranges::copy_if(vertices, std::back_inserter(near), [&](const Plane& vertex) {
        return length(project_onto_plane(vertex.point - box.centre(), up)) < reach;
    });
    constexpr size_t min_vertices = 12;
    if (near.size() < min_vertices) return std::nullopt;
    // The median keeps drops and other pools out of it.
    const auto height = [up](const Plane& vertex) { return dot(vertex.point, up); };
    std::ranges::nth_element(near, near.begin() + std::ssize(near) / 2, {}, height);
    const float median = height(near[near.size() / 2]);
    std::erase_if(near, [&](const Plane& vertex) { return std::abs(height(vertex) - median) > reach / 2; });
    Plane sum{vec3(0), vec3(0)};
    for (const Plane& vertex : near) sum = {sum.point + vertex.point, sum.normal + vertex.normal};
    return Plane{sum.point / static_cast<float>(near.size()), normalize(sum.normal)};
}

Part cut(size_t body, const Box& local, const Pose& pose, const Plane& surface, bool is_below) {
    Part part{{body}, is_below, surface, vec3(0), {}, {}};
    const vec3 size = local.size();
    const auto corner = [&](int k) { return pose.to_world(local.corner(k)); };
    for (int k = 0; k < 8; ++k) {
        const float height = surface.height_of(corner(k));
        if ((height < 0) == is_below) part.corners.push_back(corner(k));
        for (const int step : {1, 2, 4}) {
            const float other = surface.height_of(corner(k | step));
            if (height * other < 0)
                part.waterline.push_back(mix(corner(k), corner(k | step), height / (height - other)));
        }
    }
    part.corners.insert(part.corners.end(), part.waterline.begin(), part.waterline.end());
    for (const vec3 point : part.corners) part.box = part.box.including(point);
    for (int axis = 0; axis < 3; ++axis) {
        if (size[axis] > size[(axis + 1) % 3] + size[(axis + 2) % 3]) part.main_axis = frame_of(pose).axes[axis];
    }
    return part;
}

/// Overlapping obstacles share a view, in which they occlude each other correctly (section 2.3).
void add_or_merge(std::vector<Part>& parts, Part part) {
    const auto touches = [&](const Part& other) {
        return other.is_below == part.is_below && other.box.overlaps(part.box);
    };
    for (auto other = std::ranges::find_if(parts, touches); other != parts.end();
         other = std::ranges::find_if(parts, touches)) {
        const float fraction = 1 / static_cast<float>(other->bodies.size() + 1);
        part.surface = {mix(other->surface.point, part.surface.point, fraction),
                        normalize(mix(other->surface.normal, part.surface.normal, fraction))};
        part.main_axis = vec3(0);
        part.box = part.box.joined(other->box);
        std::ranges::copy(other->bodies, std::back_inserter(part.bodies));
        std::ranges::copy(other->corners, std::back_inserter(part.corners));
        std::ranges::copy(other->waterline, std::back_inserter(part.waterline));
        parts.erase(other);
    }
    parts.push_back(std::move(part));
}

template <class Measure>
float max_over(std::span<const vec3> points, const Measure& measure) {
    float largest = 0;
    for (const vec3 point : points) largest = max(largest, measure(point));
    return largest;
}

VirtualView::Trapezium trapezium_of(const Part& part, vec3 eye) {
    // A wave behind an obstacle must not show it. Waves in front of it may deflect rays sideways by this slope.
    constexpr float sideways_slope = 0.35F;
    const vec3 up = part.surface.normal;
    const vec3 centre = part.box.centre();
    const vec3 forward = direction_or(project_onto_plane(eye - centre, up), axes_facing(up)[0]);
    const float depth = max_over(part.corners, [&](vec3 point) { return std::abs(part.surface.height_of(point)); });
    const float radius =
        max_over(part.corners, [&](vec3 point) { return length(project_onto_plane(point - centre, up)); }) +
        sideways_slope * depth;
    return {centre - forward * radius, forward, radius, sideways_slope};
}

std::optional<VirtualView> look_at(const Part& part, vec3 eye, float ior) {
    VirtualView virtual_view{
        .bodies = part.bodies, .is_below = part.is_below, .surface = part.surface, .view = {}, .impostor = {}};
    const vec3 centre = part.box.centre();
    vec3 anchor = refraction_point(eye, centre, part.surface, ior);
    if (!part.waterline.empty()) {
        anchor = vec3(0);
        for (const vec3 point : part.waterline) anchor += point / static_cast<float>(part.waterline.size());
        virtual_view.surface.point = anchor;
        virtual_view.waterline_radius = max_over(part.waterline, [&](vec3 point) { return distance(point, anchor); });
    }
    const vec3 virtual_eye =
        part.is_below ? refracted_eye(eye, anchor, part.surface.normal, ior) : reflected_eye(eye, part.surface);
    const vec3 forward = normalize(centre - virtual_eye);
    const float widest = max_over(
        part.corners, [&](vec3 point) { return std::acos(min(dot(normalize(point - virtual_eye), forward), 1)); });
    constexpr float widest_radians = 0.9F;  // an obstacle that fills more of the view is traced instead
    if (!(widest > 0 && widest < widest_radians)) return std::nullopt;
    virtual_view.view = View({virtual_eye, centre, glm::degrees(2.05F * widest)}, ivec2(1));

    // The paper scales the image along the box's main axis. An impostor plane through that axis does so for every
    // pixel.
    const bool is_end_on = std::abs(dot(forward, part.main_axis)) > 0.98F;
    virtual_view.impostor = {centre, normalize(is_end_on ? forward : project_onto_plane(forward, part.main_axis))};
    virtual_view.thickness =
        max_over(part.corners, [&](vec3 point) { return std::abs(virtual_view.impostor.height_of(point)); });
    virtual_view.trapezium = trapezium_of(part, eye);
    return virtual_view;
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
    return !holds_liquid(body.shape) && body.shape.type != ShapeType::terrain && body.shape.type != ShapeType::plane &&
           body.material != Material::glass && body.material != Material::metal;
}

std::vector<Plane> upper_surface(const Surface& liquid, vec3 up) {
    constexpr float steepest_cosine = 0.7F;
    std::vector<Plane> vertices;
    for (size_t k = 0; k < liquid.wetted.size(); ++k) {
        if (liquid.wetted[k] == 0 && dot(liquid.mesh.normals[k], up) > steepest_cosine)
            vertices.push_back({liquid.mesh.positions[k], liquid.mesh.normals[k]});
    }
    return vertices;
}

std::vector<VirtualView> plan_virtual_views(const Scene& scene, const Frame& frame, size_t max_views) {
    if (max_views == 0) return {};
    const vec3 eye = frame.view.eye.origin;
    const std::vector<Plane> vertices = upper_surface(frame.liquid, up_in(scene));
    std::vector<Part> parts;
    for (size_t body = 0; body < scene.bodies.size(); ++body) {
        if (!is_obstacle(scene.bodies[body])) continue;
        const Box local = local_box(scene.bodies[body].shape);
        const auto plane = fit_plane(vertices, frame.poses[body].to_world(local), up_in(scene), scene.liquid.spacing);
        if (!plane || plane->height_of(eye) <= 0) continue;
        for (const bool is_below : {true, false}) {
            Part part = cut(body, local, frame.poses[body], *plane, is_below);
            if (!part.corners.empty()) add_or_merge(parts, std::move(part));
        }
    }
    std::ranges::stable_partition(parts, &Part::is_below);
    std::vector<VirtualView> views;
    for (const Part& part : parts) {
        const auto view = look_at(part, eye, scene.liquid.refractive_index);
        if (view && views.size() < max_views) views.push_back(*view);
    }
    return views;
}

}  // namespace decant
