#pragma once
// The depth map and its silhouettes (Müller, Schirm and Duthaler 2007, as in Fleck, sections 3.2.1 to 3.2.3 and 3.2.6).

#include "sim/compute/launch.hpp"
#include "sim/compute/reduction.hpp"
#include "surface/builder.hpp"
#include "surface/screen_space/spheres.hpp"

namespace decant::DECANT_TARGET {

inline constexpr float no_depth = huge;

/// Nodes over the part of the screen that has liquid. Edge 2n runs right from node n, and edge 2n + 1 up.
struct DepthMap {
    View view;
    vec2 origin{0};         ///< pixel of node 0
    float node_pixels = 1;  ///< the screen spacing h
    ivec2 size{0};
    float radius = 0;    ///< of a particle's sphere
    float max_jump = 0;  ///< z_max: a greater step in depth is a silhouette

    uint32_t* nearest = nullptr;      ///< ordered bits of minus the depth, so that 0 is empty
    uint32_t* furthest = nullptr;     ///< ordered bits of the depth
    uint32_t* thickness = nullptr;    ///< sum of chords, in 1/256 of a radius
    uint32_t* silhouettes = nullptr;  ///< for each edge: the cut's distance from its front end, and its extra depth

    [[nodiscard]] DECANT_INLINE int count() const { return size.x * size.y; }
    [[nodiscard]] DECANT_INLINE ivec2 coords_of(int node) const { return {node % size.x, node / size.x}; }
    [[nodiscard]] DECANT_INLINE int stride(int axis) const { return axis == 0 ? 1 : size.x; }
    [[nodiscard]] DECANT_INLINE bool is_filled(int node) const { return nearest[node] != 0; }
    [[nodiscard]] DECANT_INLINE float depth(int node) const {
        return is_filled(node) ? -from_ordered_bits(nearest[node]) : no_depth;
    }
    [[nodiscard]] DECANT_INLINE vec3 to_world(vec2 coords, float z) const {
        return view.unproject(origin + coords * node_pixels, z);
    }

    /// The edge must exist.
    [[nodiscard]] DECANT_INLINE bool is_cut(int node, int axis) const {
        return fabsf(depth(node) - depth(node + stride(axis))) > max_jump;
    }
};

/// A particle on the screen (eq. 22 and 23), in nodes.
struct Disc {
    vec2 centre;
    float radius;
    float depth;

    DECANT_INLINE Disc(const DepthMap& map, const LiquidSphere& sphere) {
        const vec3 projected = map.view.project(sphere.centre);
        depth = projected.z;
        centre = (vec2(projected) - map.origin) / map.node_pixels;
        radius = sphere.radius * map.view.focal_pixels / (depth * map.node_pixels);
    }

    /// A particle at the eye would fill the screen, and one behind it has no image.
    [[nodiscard]] DECANT_INLINE bool is_in_front(const DepthMap& map) const { return depth > 3 * map.radius; }
    [[nodiscard]] DECANT_INLINE ivec2 first(const DepthMap& map) const {
        return clamp(ceil(centre - radius), vec2(0), vec2(map.size));
    }
    [[nodiscard]] DECANT_INLINE ivec2 last(const DepthMap& map) const {
        return clamp(floor(centre + radius), vec2(-1), vec2(map.size - 1));
    }
};

class DepthMapper {
public:
    /// An empty map if no particle is in view.
    DepthMap map(const ParticleView& particles, const Solids& solids, const View& view,
                 const ScreenSpaceSettings& settings) {
        if (particles.count == 0) return {};
        const LiquidSpheres spheres = fitter_.fit(particles, solids, settings.particle_radius);
        DepthMap map = frame(spheres, view, settings, particles.spacing);
        if (map.count() == 0) return map;
        uint32_t* words = words_.zeroed(5 * static_cast<size_t>(map.count()));
        for (uint32_t** array : {&map.nearest, &map.furthest, &map.thickness, &map.silhouettes}) {
            *array = words;
            words += map.count();
        }
        splat_depths(spheres, map);
        find_silhouettes(spheres, map);
        return map;
    }

    /// Fits the grid around the visible particles, with a margin beyond the screen so that its edge is never visible.
    DepthMap frame(const LiquidSpheres& spheres, const View& view, const ScreenSpaceSettings& settings, float spacing) {
        DepthMap map{
            .view = view, .radius = settings.particle_radius * spacing, .max_jump = settings.max_depth_jump * spacing};
        const DepthMap screen = map;
        const auto slots = reduction_.start(5);
        launch(
            "bound on screen", spheres.count, DECANT_KERNEL(int i) {
                const LiquidSphere& sphere = spheres.items[i];
                if (sphere.radius == 0) return;
                const Disc disc(screen, sphere);
                const vec2 low = disc.centre - disc.radius;
                const vec2 high = disc.centre + disc.radius;
                if (!disc.is_in_front(screen) || any(lessThan(high, vec2(0))) || any(greaterThan(low, vec2(view.size))))
                    return;
                const float values[5] = {-low.x, -low.y, high.x, high.y, disc.radius * (screen.radius / sphere.radius)};
                for (int slot = 0; slot < 5; ++slot) slots.accumulate(slot, ordered_bits(values[slot]));
            });
        const std::vector<int64_t> totals = reduction_.totals(0, 5);
        if (totals[4] == 0) return map;
        const auto total = [&](int slot) { return from_ordered_bits(totals[slot]); };
        // About two nodes to the nearest particle's radius, in Table 1's range.
        map.node_pixels =
            std::clamp(std::round(total(4) / 2.4F), 1.0F, std::max(10.0F, static_cast<float>(view.size.y) / 72));
        if (settings.screen_spacing > 0) map.node_pixels = std::max(settings.screen_spacing, 1.0F);
        const float margin = 3 * map.node_pixels;
        map.origin = floor((max(-vec2(total(0), total(1)), 0.0F) - margin) / map.node_pixels) * map.node_pixels;
        map.size = ivec2((min(vec2(total(2), total(3)), vec2(view.size)) + margin - map.origin) / map.node_pixels) + 2;
        return map;
    }

    /// Eq. 24.
    static void splat_depths(const LiquidSpheres& spheres, const DepthMap& map) {
        launch(
            "splat depths", spheres.count, DECANT_KERNEL(int i) {
                const LiquidSphere& sphere = spheres.items[i];
                if (sphere.radius == 0) return;
                const Disc disc(map, sphere);
                if (!disc.is_in_front(map)) return;
                const ivec2 first = disc.first(map);
                const ivec2 last = disc.last(map);
                for (int y = first.y; y <= last.y; ++y) {
                    for (int x = first.x; x <= last.x; ++x) {
                        const vec2 offset = (vec2(x, y) - disc.centre) / disc.radius;
                        if (dot(offset, offset) >= 1) continue;
                        const float bulge = sqrtf(1 - dot(offset, offset));
                        const int node = y * map.size.x + x;
                        atomic_max(map.nearest + node, ordered_bits(sphere.radius * bulge - disc.depth));
                        atomic_max(map.furthest + node, ordered_bits(sphere.radius * bulge + disc.depth));
                        atomic_add(map.thickness + node, static_cast<uint32_t>(512 * bulge * sphere.share *
                                                                               squared(map.radius / sphere.radius)));
                    }
                }
            });
    }

    /// On each silhouette edge, keeps the cut with a front particle's circle that is furthest from the front end.
    static void find_silhouettes(const LiquidSpheres& spheres, const DepthMap& map) {
        launch(
            "find silhouettes", spheres.count, DECANT_KERNEL(int i) {
                const LiquidSphere& sphere = spheres.items[i];
                if (sphere.radius == 0) return;
                const Disc disc(map, sphere);
                if (!disc.is_in_front(map)) return;
                for (int axis = 0; axis < 2; ++axis) {
                    const int last = disc.last(map)[1 - axis];
                    for (int line = disc.first(map)[1 - axis]; line <= last; ++line) {
                        const float half = sqrtf(
                            max(squared(disc.radius) - squared(static_cast<float>(line) - disc.centre[1 - axis]), 0));
                        for (int side = -1; side <= 1; side += 2) {
                            const float cut = disc.centre[axis] + static_cast<float>(side) * half;
                            if (cut < 0 || cut >= static_cast<float>(map.size[axis] - 1)) continue;
                            const int node = static_cast<int>(cut) * map.stride(axis) + line * map.stride(1 - axis);
                            const float front = map.depth(side > 0 ? node : node + map.stride(axis));
                            const float back = map.depth(side > 0 ? node + map.stride(axis) : node);
                            if (back - front <= map.max_jump ||
                                disc.depth > min((front + back) / 2, front + map.max_jump))
                                continue;
                            const float fraction = side > 0 ? cut - floorf(cut) : 1 - (cut - floorf(cut));
                            const auto deeper =
                                static_cast<uint32_t>(0xffff * saturate((disc.depth - front) / map.max_jump));
                            atomic_max(map.silhouettes + 2 * node + axis,
                                       static_cast<uint32_t>(0xfffe * fraction + 1) << 16U | deeper);
                        }
                    }
                }
            });
    }

private:
    SphereFitter fitter_;
    Reduction<Maximum> reduction_;
    Buffer<uint32_t> words_;
};

/// What the filter smooths. Inverse depth is linear across a plane on the screen, so planes stay planes.
struct Layer {
    float inverse_depth;
    float extent;     ///< from the front to the furthest liquid
    float thickness;  ///< of the liquid within that
};

class DepthFilter {
public:
    struct Result {
        const Layer* layers;
        const uint8_t* cuts;  ///< for each node, bit `axis`: that edge is a silhouette
    };

    Result filter(const DepthMap& map, float spacing, int size) {
        Layer* layers = layers_.discard_and_resize(map.count());
        Layer* scratch = ping_pong_.discard_and_resize(map.count());
        uint8_t* cuts = cuts_.discard_and_resize(map.count());
        launch(
            "mark silhouettes", map.count(), DECANT_KERNEL(int node) {
                const ivec2 coords = map.coords_of(node);
                cuts[node] = (coords.x + 1 < map.size.x && map.is_cut(node, 0) ? 1 : 0) |
                             (coords.y + 1 < map.size.y && map.is_cut(node, 1) ? 2 : 0);
                if (!map.is_filled(node)) return;
                // The spheres overlap, so their chords are scaled to a particle's true volume.
                const float chord_m = cubed(spacing) / (4 * pi / 3 * squared(map.radius) * 256);
                layers[node] = {1 / map.depth(node), from_ordered_bits(map.furthest[node]) - map.depth(node),
                                static_cast<float>(map.thickness[node]) * chord_m};
            });
        for (int pass = 0; pass < 4; ++pass) {
            blur(map, cuts, pass % 2, size, layers, scratch);
            std::swap(layers, scratch);
        }
        return {layers, cuts};
    }

    /// A binomial filter (figure 15). It is truncated symmetrically at silhouettes, so that it does not tilt the
    /// surface.
    static void blur(const DepthMap& map, const uint8_t* cuts, int axis, int size, const Layer* from, Layer* to) {
        launch(
            "filter depths", map.count(), DECANT_KERNEL(int node) {
                if (!map.is_filled(node)) return;
                // Its tails, where weights are under a tenth of the middle one, are left out.
                const int half_length = 4 * size * size / 9 > size ? 4 * size * size / 9 : size;
                const int stride = map.stride(axis);
                const int coords = map.coords_of(node)[axis];
                Layer sum = from[node];
                float weight = 1;
                float total = 1;
                for (int k = 1; k <= size && k <= coords && coords + k < map.size[axis]; ++k) {
                    if (((cuts[node + (k - 1) * stride] | cuts[node - k * stride]) >> axis & 1) != 0) break;
                    weight *= static_cast<float>(half_length - k + 1) / static_cast<float>(half_length + k);
                    const Layer& ahead = from[node + k * stride];
                    const Layer& behind = from[node - k * stride];
                    sum.inverse_depth += weight * (ahead.inverse_depth + behind.inverse_depth);
                    sum.extent += weight * (ahead.extent + behind.extent);
                    sum.thickness += weight * (ahead.thickness + behind.thickness);
                    total += 2 * weight;
                }
                to[node] = {sum.inverse_depth / total, sum.extent / total, sum.thickness / total};
            });
    }

private:
    Buffer<Layer> layers_;
    Buffer<Layer> ping_pong_;
    Buffer<uint8_t> cuts_;
};

}  // namespace decant::DECANT_TARGET
