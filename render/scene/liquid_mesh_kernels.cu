#include "render/scene/liquid_mesh.hpp"
#include "sim/compute/bounds.hpp"
#include "sim/compute/buffer_pool.hpp"
#include "sim/files/models/bvh.hpp"
#include "sim/solids/device_solids.hpp"
#include "sim/solids/distance.hpp"

namespace decant::DECANT_TARGET {
namespace {

/// Each drawing thread keeps its buffers from frame to frame.
struct Workspace {
    BufferPool<vec3> positions, normals;
    BufferPool<glm::uvec3> triangles;
    Reduction<Maximum> bounds;
    Reduction<Sum> angles;
    DeviceSolids solids;
    Buffer<int> places;
    Buffer<char> selected, scratch;
};
thread_local Workspace workspace;

/// A closed mesh winds once around any point inside it.
bool encloses(const ClosedMesh& mesh, vec3 point) {
    const vec3* positions = mesh.positions.data;
    const glm::uvec3* triangles = mesh.triangles.data;
    const auto sum = workspace.angles.start(1);
    launch(
        "winding number", static_cast<int>(mesh.triangles.size), DECANT_KERNEL(int k) {
            const glm::uvec3 corners = triangles[k];
            sum.accumulate(0, to_fixed(half_solid_angle(positions[corners.x] - point, positions[corners.y] - point,
                                                        positions[corners.z] - point)));
        });
    return from_fixed(workspace.angles.totals(0, 1)[0]) > pi;
}

/// The items for which `selector(index, item)` is true, in order and on the host.
template <class Item, class Selector>
std::vector<Item> select_items(size_t candidates, const Selector& selector) {
    const auto count = static_cast<int>(candidates);
    if (count == 0) return {};
    int* places = workspace.places.discard_and_resize(count + 1);
    launch(
        "mark items", count, DECANT_KERNEL(int k) {
            Item item;
            places[k] = selector(k, item) ? 1 : 0;
        });
    const int selected = exclusive_scan(places, count, workspace.scratch);
    auto* items = reinterpret_cast<Item*>(workspace.selected.discard_and_resize(selected * sizeof(Item)));
    launch(
        "gather items", count, DECANT_KERNEL(int k) {
            if (places[k + 1] > places[k]) selector(k, items[places[k]]);
        });
    return download(items, selected);
}

struct UpperVertex {
    const vec3* positions;
    const vec3* normals;
    const float* wetted;
    size_t stride;
    vec3 up;

    DECANT_INLINE bool operator()(int sample, Plane& plane) const {
        constexpr float steepest_cosine = 0.7F;
        plane = {positions[sample * stride], normals[sample * stride]};
        return wetted[sample * stride] == 0 && dot(plane.normal, up) > steepest_cosine;
    }
};

struct WetFace {
    const vec3* positions;
    const float* wetted;
    const glm::uvec3* triangles;
    Solids opaque;
    float spacing;

    DECANT_INLINE bool operator()(int index, WetPatch& patch) const {
        const glm::uvec3 triangle = triangles[index];
        if (wetted[triangle.x] + wetted[triangle.y] + wetted[triangle.z] < 2) return false;
        const vec3 a = positions[triangle.x];
        const vec3 b = positions[triangle.y];
        const vec3 c = positions[triangle.z];
        patch = {(a + b + c) / 3.0F, cross(c - a, b - a) / 2.0F};
        // Only marching cubes has faces on the walls that are small enough.
        const float reach = 0.4F * spacing;
        return length(patch.area) < squared(spacing) && nearest_surface(opaque, patch.centre, reach).distance < reach;
    }
};

}  // namespace

ClosedMesh close_mesh(const SurfaceArrays& mesh, vec3 eye) {
    const auto vertices = static_cast<int>(mesh.positions.size);
    const auto faces = static_cast<int>(mesh.triangles.size);
    const int sides = mesh.far_side.empty() ? 1 : 2;
    const vec3* front_positions = mesh.positions.data;
    const vec3* front_normals = mesh.normals.data;
    const glm::uvec3* front_triangles = mesh.triangles.data;
    const FarSidePoint* far_side = mesh.far_side.data;
    vec3* positions = workspace.positions->discard_and_resize(sides * vertices);
    vec3* normals = workspace.normals->discard_and_resize(sides * vertices);
    glm::uvec3* triangles = workspace.triangles->discard_and_resize(sides * faces);
    const auto bounds = workspace.bounds.start(bounds_slots);
    launch(
        "close vertices", sides * vertices, DECANT_KERNEL(int k) {
            const bool is_front = k < vertices;
            const int own = is_front ? k : k - vertices;
            const vec3 position = is_front ? front_positions[own] : far_side[own].position;
            positions[k] = position;
            normals[k] =
                is_front ? front_normals[own] : reflect(front_normals[own], normalize(front_positions[own] - eye));
            accumulate_bounds(bounds, Box{position, position});
        });
    launch(
        "close triangles", sides * faces, DECANT_KERNEL(int k) {
            const glm::uvec3 front = front_triangles[k < faces ? k : k - faces];
            triangles[k] = k < faces ? front : glm::uvec3(front.z, front.y, front.x) + static_cast<unsigned>(vertices);
        });
    ClosedMesh closed{workspace.positions.share(), workspace.normals.share(), workspace.triangles.share(),
                      decode_bounds(workspace.bounds.totals(0, bounds_slots))};
    closed.contains_eye = closed.box.contains(eye) && encloses(closed, eye);
    return closed;
}

Box box_of_vertices_near(const SurfaceArrays& mesh, const Plane& plane, float max_height_m) {
    const vec3* positions = mesh.positions.data;
    const auto count = static_cast<int>(mesh.positions.size);
    const auto bounds = workspace.bounds.start(bounds_slots);
    launch_spans(
        "spill bounds", count, DECANT_KERNEL(int first) {
            Box span{vec3(huge), vec3(-huge)};
            for (int k = first, end = span_end(first, count); k < end; ++k) {
                if (abs(dot(positions[k] - plane.point, plane.normal)) < max_height_m)
                    span = {min(span.min, positions[k]), max(span.max, positions[k])};
            }
            accumulate_bounds(bounds, span);
        });
    return decode_bounds(workspace.bounds.totals(0, bounds_slots));
}

std::vector<Plane> select_upper_vertices(const SurfaceArrays& mesh, vec3 up) {
    constexpr size_t max_samples = 100'000;
    const size_t stride = 1 + mesh.wetted.size / max_samples;
    return select_items<Plane>(mesh.wetted.size / stride,
                               UpperVertex{mesh.positions.data, mesh.normals.data, mesh.wetted.data, stride, up});
}

std::vector<WetPatch> select_wet_patches(const SurfaceArrays& mesh, const SolidSet& opaque, float spacing) {
    return select_items<WetPatch>(
        mesh.triangles.size,
        WetFace{mesh.positions.data, mesh.wetted.data, mesh.triangles.data, workspace.solids.upload(opaque), spacing});
}

}  // namespace decant::DECANT_TARGET
