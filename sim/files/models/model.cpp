#include "sim/files/models/model.hpp"

#include <fmt/format.h>
#include <pthread.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <span>

#include "sim/core/error.hpp"
#include "sim/files/io/files.hpp"
#include "sim/files/models/cavity.hpp"
#include "sim/files/models/model_files.hpp"
#include "sim/files/models/repair.hpp"

namespace decant {
namespace {

double volume_of(const std::vector<bool>& nodes, const Lattice& lattice) {
    return static_cast<double>(std::count(nodes.begin(), nodes.end(), true)) * cubed<double>(lattice.cell);
}

std::function<void(const std::string&, double)> progress_listener;

/// Carries the paint of a file's `corners` over to `solid`, which is the welded `surface` or a wall around it.
std::vector<PaintedCorner> repainted(std::span<const PaintedCorner> paint, std::span<const vec3> corners,
                                     std::span<const size_t> kept, const Mesh& surface, const Mesh& solid) {
    const size_t vertex_count = surface.positions.size();
    std::vector<size_t> triangle_at_vertex(vertex_count);
    for (size_t k = 0; k < 3 * kept.size(); ++k) triangle_at_vertex[surface.triangles[k / 3][k % 3]] = k / 3;
    std::vector<PaintedCorner> carried;
    for (size_t index = 0; index < solid.triangles.size(); ++index) {
        const glm::uvec3 vertices = solid.triangles[index];
        const bool is_rim = index >= 2 * kept.size();
        const size_t first = 3 * kept[is_rim ? triangle_at_vertex[vertices.x % vertex_count] : index % kept.size()];
        for (int k = 0; k < 3; ++k) {
            const vec3 position = surface.positions[vertices[k] % vertex_count];
            carried.push_back(paint[std::ranges::min({first, first + 1, first + 2}, {},
                                                     [&](size_t own) { return distance(corners[own], position); })]);
        }
    }
    return carried;
}

Model make_model(const ModelSource& source, float spacing, bool touches_particles) {
    const bool is_mesh = !source.is_terrain;
    std::vector<vec3> corners = is_mesh ? read_triangles(source.file) : read_terrain(source.file, source.terrain_size);
    for (vec3& corner : corners) {
        if (is_mesh) corner = source.scale * (source.is_z_up ? vec3(corner.x, corner.z, -corner.y) : corner);
    }
    std::vector<size_t> kept;
    Mesh surface = welded(corners, &kept);
    if (surface.triangles.empty()) throw InputError(source.file + ": none of its triangles has any area");
    orient(surface);
    const float shell_thickness = is_mesh ? source.shell_thickness : 0;

    Model model;
    const Mesh solid = shell_thickness > 0 ? thickened(surface, shell_thickness) : surface;
    model.mesh = with_normals(solid);
    if (is_mesh && source.reads_look) model.look = read_look(source.file);
    if (std::vector<PaintedCorner>& paint = model.look.corners; !paint.empty()) {
        if (paint.size() != corners.size()) throw InputError(source.file + ": it changed while it was read");
        paint = repainted(paint, corners, kept, surface, solid);
    }
    model.box = Box::empty();
    for (const vec3 position : model.mesh.positions) model.box = model.box.including(position);
    constexpr float furthest_m = 1e6F;
    if (!Box{}.grown(furthest_m).contains(max(-model.box.min, model.box.max))) {
        throw InputError(
            fmt::format("{}: it reaches beyond {:.0f} m from its origin; lower its scale", source.file, furthest_m));
    }
    dvec3 facing(0);
    double area = 0;
    for (const glm::uvec3 triangle : model.mesh.triangles) {
        const std::vector<vec3>& at = model.mesh.positions;
        const dvec3 own = cross(at[triangle.y] - at[triangle.x], at[triangle.z] - at[triangle.x]);
        facing += own;
        area += length(own);
    }
    model.opening = -facing / area;
    if (!is_mesh && !touches_particles) {
        model.field =
            rough_terrain_field(source.file, source.terrain_size, model.box, lattice_around(model.box, 2 * spacing));
        return model;
    }
    model.field = cached_distance_field(surface, lattice_around(model.box, spacing), shell_thickness, [&](double done) {
        if (progress_listener) progress_listener(source.file, done);
    });
    model.holds_liquid = find_cavity(model.field, spacing);
    const double capacity_m3 = volume_of(model.holds_liquid, model.field.lattice);
    constexpr double min_particles = 8;  // a smaller cavity does not make a container
    model.capacity_m3 = capacity_m3 >= min_particles * cubed<double>(spacing) ? capacity_m3 : 0;
    return model;
}

std::mutex loading_mutex;

// A forked child would never see another thread unlock it.
[[maybe_unused]] const int fork_handlers =
    pthread_atfork([] { loading_mutex.lock(); }, [] { loading_mutex.unlock(); }, [] { loading_mutex.unlock(); });

}  // namespace

bool Model::cavity_contains(vec3 point) const {
    if (capacity_m3 == 0 || !box.contains(point)) return false;
    // The nearest node may lie in the wall, so the point is first moved away from it.
    const SignedDistance wall = field.lattice.sample(field.distances.data(), point);
    const vec3 clear = point + wall.normal * max(0.9F * field.lattice.cell - wall.distance, 0);
    const ivec3 node = round((clear - field.lattice.origin) / field.lattice.cell);
    return wall.distance > 0 && field.lattice.has(node) && holds_liquid[field.lattice.index_of(node)];
}

double Model::capacity_with_up_m3(int axis, bool is_opposite, float spacing) const {
    DistanceField turned = field;
    std::swap(turned.lattice.size.y, turned.lattice.size[axis]);
    for (int index = 0; index < field.lattice.count(); ++index) {
        ivec3 node = field.lattice.node_at(index);
        std::swap(node.y, node[axis]);
        if (is_opposite) node.y = turned.lattice.size.y - 1 - node.y;
        turned.distances[turned.lattice.index_of(node)] = field.distances[index];
    }
    return volume_of(find_cavity(turned, spacing), turned.lattice);
}

void set_model_progress_listener(std::function<void(const std::string& file, double done)> listener) {
    const std::scoped_lock lock(loading_mutex);
    progress_listener = std::move(listener);
}

std::shared_ptr<const Model> load_model(const ModelSource& source, float spacing, bool touches_particles) {
    static std::map<std::string, std::weak_ptr<const Model>> loaded_models;
    const std::string cache_key =
        fmt::format("{} {} {} {} {} {} {} {} {} {} {} {}", source.file, file_stamp(source.file), source.is_terrain,
                    source.scale, source.is_z_up, source.shell_thickness, source.terrain_size.x, source.terrain_size.y,
                    source.terrain_size.z, source.reads_look, spacing, touches_particles);
    const std::scoped_lock lock(loading_mutex);
    std::erase_if(loaded_models, [](const auto& entry) { return entry.second.expired(); });
    std::shared_ptr<const Model> model = loaded_models[cache_key].lock();
    if (!model)
        loaded_models[cache_key] = model =
            std::make_shared<const Model>(make_model(source, spacing, touches_particles));
    return model;
}

}  // namespace decant
