#include "render/path_tracer/embree_scene.hpp"

#include <bit>

#include "render/scene/liquid_mesh.hpp"
#include "sim/scene/appearance.hpp"

namespace decant {
namespace {

/// As a fraction of the distance. A plane counts as this much further away, so that a body that stands on it is hit
/// first.
constexpr float plane_bias = 1e-3F;

#if DECANT_EMBREE_MAJOR >= 4

void find_nearest(RTCScene scene, RTCRayHit& query) { rtcIntersect1(scene, &query); }
void find_any(RTCScene scene, RTCRay& query) { rtcOccluded1(scene, &query); }

#else

RTCIntersectContext default_context() {
    RTCIntersectContext context;
    rtcInitIntersectContext(&context);
    return context;
}

void find_nearest(RTCScene scene, RTCRayHit& query) {
    RTCIntersectContext context = default_context();
    rtcIntersect1(scene, &context, &query);
}

void find_any(RTCScene scene, RTCRay& query) {
    RTCIntersectContext context = default_context();
    rtcOccluded1(scene, &context, &query);
}

#endif

RTCRay to_embree(const Ray& ray, float time, float from, float to) {
    const auto& [origin, direction] = ray;
    return {origin.x, origin.y, origin.z, from, direction.x, direction.y, direction.z, time, to, ~0U, 0, 0};
}

void add_octahedron(Mesh& mesh, const WhitewaterParticle& particle) {
    const auto first = static_cast<unsigned>(mesh.positions.size());
    for (int corner = 0; corner < 6; ++corner) {
        mesh.normals.push_back(mat3(corner < 3 ? 1 : -1)[corner % 3]);
        mesh.positions.push_back(particle.position + mesh.normals.back() * particle.radius());
        mesh.velocities.push_back(particle.velocity);
    }
    for (unsigned face = 0; face < 8; ++face) {
        glm::uvec3 corners = glm::uvec3(0, 1, 2) + 3U * glm::uvec3(face & 1U, face >> 1U & 1U, face >> 2U);
        if (std::popcount(face) % 2 == 1) std::swap(corners.x, corners.y);
        mesh.triangles.push_back(corners + first);
    }
}

}  // namespace

// One thread builds the BVHs, so that they and the image are deterministic.
EmbreeScene::EmbreeScene(const Scene& scene, const Frame& frame)
    : device_(rtcNewDevice("threads=1"), rtcReleaseDevice) {
    if (!device_) throw std::runtime_error("Embree does not start on this processor");
    Mesh& all = bodies_.mesh;
    for (int index = 0; index < std::ssize(frame.poses); ++index) {
        const Body& body = scene.bodies[index];
        const RigidFrame transform = frame_of(frame.poses[index]);
        first_triangle_of_body_.push_back(static_cast<int>(all.triangles.size()));
        if (body.shape.type == ShapeType::plane) {
            planes_.emplace_back(index, transform);
            continue;
        }
        if (is_hull(scene, body))
            rim_of_hull_[index] = {transform.axes, transform.to_world({0, local_box(body.shape).max.y, 0})};
        const Mesh mesh = shape_mesh(body.shape);
        for (const glm::uvec3 triangle : mesh.triangles)
            all.triangles.push_back(triangle + static_cast<unsigned>(all.positions.size()));
        const Twist velocity = frame.velocities.empty() ? Twist{} : frame.velocities[index];
        for (const vec3 position : mesh.positions) {
            all.positions.push_back(transform.to_world(position));
            all.velocities.push_back(velocity.at(transform.axes * position));
        }
        for (const vec3 normal : mesh.normals) all.normals.push_back(transform.axes * normal);
        body_of_triangle_.resize(all.triangles.size(), index);
        if (is_clear(body) || appearance_of(body).material == Material::metal || has_metal_coat(body)) {
            specular_bounds_ = specular_bounds_.joined(frame.poses[index].to_world(local_box(body.shape)));
        }
    }
    first_triangle_of_body_.push_back(static_cast<int>(all.triangles.size()));
    for (const WhitewaterParticle& particle : frame.liquid.whitewater) add_octahedron(all, particle);
    body_of_triangle_.resize(all.triangles.size(), static_cast<int>(frame.poses.size()));
    has_approximate_back_ = !frame.liquid.far_side.empty();
    liquid_.mesh = closed_liquid_mesh(frame).to_host();
    liquid_.mesh.velocities = frame.liquid.mesh.velocities;
    for (const vec3 position : liquid_.mesh.positions) specular_bounds_ = specular_bounds_.including(position);
    const Box bounds = render_bounds(scene, frame.poses);
    specular_bounds_ = specular_bounds_.overlaps(bounds)
                           ? Box{max(specular_bounds_.min, bounds.min), min(specular_bounds_.max, bounds.max)}
                           : Box::empty();
    bodies_.build(device_.get(), scene.render.shutter);
    liquid_.build(device_.get(), scene.render.shutter);
    if (rtcGetDeviceError(device_.get()) != RTC_ERROR_NONE)
        throw std::runtime_error("Embree could not build the frame");
}

void EmbreeScene::Accelerator::build(RTCDevice device, float shutter) {
    bvh.reset(rtcNewScene(device));
    rtcSetSceneFlags(bvh.get(), RTC_SCENE_FLAG_ROBUST);
    if (!mesh.triangles.empty()) {
        RTCGeometry geometry = rtcNewGeometry(device, RTC_GEOMETRY_TYPE_TRIANGLE);
        const auto fill = [&]<class T>(RTCBufferType type, unsigned slot, RTCFormat format,
                                       const std::vector<T>& items) {
            void* buffer = rtcSetNewGeometryBuffer(geometry, type, slot, format, sizeof(T), items.size());
            if (buffer != nullptr) std::ranges::copy(items, static_cast<T*>(buffer));
        };
        const bool moves = shutter > 0 && !mesh.velocities.empty();
        const unsigned time_steps = moves ? 2 : 1;
        rtcSetGeometryTimeStepCount(geometry, time_steps);
        for (unsigned step = 0; step < time_steps; ++step) {
            std::vector<vec3> positions = mesh.positions;
            const float seconds = (static_cast<float>(step) - mid_exposure) * shutter;
            for (size_t k = 0; moves && k < positions.size(); ++k) positions[k] += mesh.velocities[k] * seconds;
            fill(RTC_BUFFER_TYPE_VERTEX, step, RTC_FORMAT_FLOAT3, positions);
        }
        fill(RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3, mesh.triangles);
        rtcCommitGeometry(geometry);
        rtcAttachGeometry(bvh.get(), geometry);
        rtcReleaseGeometry(geometry);
    }
    rtcCommitScene(bvh.get());
}

Hit EmbreeScene::Accelerator::intersect(const Ray& ray, float time, float from, float to) const {
    RTCRayHit found{to_embree(ray, time, from, to), {}};
    found.hit.geomID = RTC_INVALID_GEOMETRY_ID;
    find_nearest(bvh.get(), found);
    if (found.hit.geomID == RTC_INVALID_GEOMETRY_ID) return {};
    const auto triangle = static_cast<int>(found.hit.primID);
    const glm::uvec3 corners = mesh.triangles[triangle];
    const vec3 geometric = direction_or({found.hit.Ng_x, found.hit.Ng_y, found.hit.Ng_z}, -ray.direction);
    const vec3 shading = direction_or(mesh.normals[corners.x] * (1 - found.hit.u - found.hit.v) +
                                          mesh.normals[corners.y] * found.hit.u + mesh.normals[corners.z] * found.hit.v,
                                      geometric);
    const float side = dot(geometric, ray.direction) > 0 ? -1 : 1;
    return {found.ray.tfar, side * shading, side * geometric, side < 0, -1, triangle, {found.hit.u, found.hit.v}};
}

Hit EmbreeScene::intersect_planes(const Ray& ray, Hit nearest) const {
    for (const auto& [body, transform] : planes_) {
        const vec3 up = transform.axes[1];
        const float distance = intersect_plane(ray, transform.origin, up);
        if (distance * (1 + plane_bias) < nearest.distance) nearest = {max(distance, 0), up, up, false, body};
    }
    return nearest;
}

Hit EmbreeScene::intersect_bodies(const Ray& ray, float time) const {
    Hit hit = bodies_.intersect(ray, time, 0, no_hit);
    if (hit.distance < no_hit) {
        hit.body = body_of_triangle_[hit.triangle];
        hit.triangle -= first_triangle_of_body_[hit.body];
    }
    return intersect_planes(ray, hit);
}

Hit EmbreeScene::intersect_liquid(const Ray& ray, float time, float from, float to) const {
    const Hit hit = liquid_.intersect(ray, time, from, to);
    return hit.distance < no_hit && is_in_hull(point_at(ray, hit.distance), time) ? Hit{} : hit;
}

vec3 EmbreeScene::liquid_velocity(const Ray& ray) const {
    const std::vector<vec3>& velocities = liquid_.mesh.velocities;
    const Hit hit = liquid_.intersect(ray, mid_exposure, 0, no_hit);
    if (velocities.size() < liquid_.mesh.positions.size() || hit.distance == no_hit) return vec3(0);
    const glm::uvec3 corners = liquid_.mesh.triangles[hit.triangle];
    return (velocities[corners.x] + velocities[corners.y] + velocities[corners.z]) / 3.0F;
}

bool EmbreeScene::is_in_hull(vec3 point, float time) const {
    if (rim_of_hull_.empty()) return false;
    const auto hull = rim_of_hull_.find(intersect_bodies({point, {0, -1, 0}}, time).body);
    return hull != rim_of_hull_.end() && hull->second.to_local(point).y < 0;
}

bool EmbreeScene::is_occluded(const Ray& ray, float time, float within) const {
    RTCRay query = to_embree(ray, time, 0, within);
    find_any(bodies_.bvh.get(), query);
    if (rim_of_hull_.empty()) {
        find_any(liquid_.bvh.get(), query);
    } else if (intersect_liquid(ray, time, 0, within).distance < no_hit) {
        return true;
    }
    return query.tfar < 0 || intersect_planes(ray, {within}).body >= 0;
}

}  // namespace decant
