#include "render/raster/height_field/caustics.hpp"

#include "render/optics/optics.hpp"
#include "sim/compute/buffer_pool.hpp"
#include "sim/compute/launch.hpp"
#include "sim/compute/reduction.hpp"

namespace decant::DECANT_TARGET {
namespace {

/// As a fraction of the sun. It keeps the ratio finite for a sun below the horizon.
constexpr float min_flat_power = 1e-6F;

class RefractedSun {
public:
    RefractedSun(vec3 toward_sun, float ior)
        : toward_sun_(toward_sun), ior_(ior), flat_drift_(drift(vec2(0))), flat_power_(1) {
        flat_power_ = max(power(vec2(0)), min_flat_power);
    }

    /// The horizontal offset from the ray under flat water, per metre of depth.
    [[nodiscard]] DECANT_INLINE vec2 deviation(vec2 slope) const { return drift(slope) - flat_drift_; }
    [[nodiscard]] DECANT_INLINE vec2 flat_drift() const { return flat_drift_; }

    /// The power that enters through a piece of the surface, relative to flat water.
    [[nodiscard]] DECANT_INLINE float power(vec2 slope) const {
        const float facing = max(dot(at_height(-slope, 1), toward_sun_), 0);
        // It keeps Fresnel's equations finite on a slope that faces away from the sun.
        constexpr float min_cosine = 1e-6F;
        return facing * (1 - fresnel_dielectric(facing * inverse_sqrt(1 + dot(slope, slope)) + min_cosine, 1 / ior_)) /
               flat_power_;
    }

private:
    [[nodiscard]] DECANT_INLINE vec2 drift(vec2 slope) const {
        const vec3 refracted = refract(-toward_sun_, normalize(at_height(-slope, 1)), 1 / ior_);
        return xz_of(refracted) / max(-refracted.y, 0.2F);
    }

    vec3 toward_sun_;
    float ior_;
    vec2 flat_drift_;
    float flat_power_;
};

/// Each drawing thread keeps its buffers from frame to frame.
struct CausticBuffers {
    Buffer<vec2> shifts;
    Buffer<uint32_t> sums;
    Buffer<float> unfiltered;
    BufferPool<float> light;
    Reduction<Sum> curvatures;
};
thread_local CausticBuffers caustic_buffers;

/// Light in fixed point, so that its sums are the same in any order.
struct LightSums {
    static constexpr float one = 1 << 16;
    uint32_t* texels;

    DECANT_DEVICE void add(int texel, float light) const {
        atomic_add(texels + texel, static_cast<uint32_t>(lrintf(light * one)));
    }
};

void convert(LightSums sums, int count, float* light) {
    launch(
        "caustic texels", count,
        DECANT_KERNEL(int k) { light[k] = static_cast<float>(sums.texels[k]) / LightSums::one; });
}

/// The depth at which the waves' RMS curvature focuses light.
float focal_depth(const WaterView& water, float ior) {
    constexpr int stride = 7;
    const int samples = squared(water.sea_side) / stride + 1;
    const auto sum = caustic_buffers.curvatures.start(1);
    launch(
        "sea curvature", samples, DECANT_KERNEL(int k) {
            const ivec2 node(k * stride % water.sea_side, k * stride / water.sea_side);
            const auto slope = [&](int x, int z) {
                return water.sea[index_in_tile(node + ivec2(x, z), water.sea_side)].slope;
            };
            sum.accumulate(0, to_fixed(squared(slope(1, 0).x - slope(0, 0).x + slope(0, 1).y - slope(0, 0).y)));
        });
    const float curvature =
        std::sqrt(from_fixed(caustic_buffers.curvatures.totals(0, 1)[0]) / static_cast<float>(samples)) /
        water.sea_cell;
    // It keeps the focal depth of a flat sea finite.
    constexpr float min_power_per_m = 1e-9F;
    return 0.7F / (curvature * (1 - 1 / ior) + min_power_per_m);
}

/// Splats a beam's power evenly over a rectangle of texels.
DECANT_DEVICE inline void spread_beam(LightSums sums, int side, vec2 low, vec2 high, float light) {
    const vec2 half = clamp(abs(high - low) / 2.0F, 0.3F, 4.0F);
    const vec2 from = (low + high) / 2.0F - half;
    const vec2 to = from + 2.0F * half;
    light /= 4 * half.x * half.y;
    const ivec2 first = floor(from);
    for (int z = first.y; static_cast<float>(z) < to.y; ++z) {
        const float row = light * (min(static_cast<float>(z + 1), to.y) - max(static_cast<float>(z), from.y));
        for (int x = first.x; static_cast<float>(x) < to.x; ++x) {
            sums.add(index_in_tile({x, z}, side),
                     row * (min(static_cast<float>(x + 1), to.x) - max(static_cast<float>(x), from.x)));
        }
    }
}

/// An edge-preserving filter in flux form, so that it conserves light and keeps bright lines sharp.
void filter_bilaterally(const ColumnGrid& texels, ivec2 along, const float* from, float* to) {
    launch(
        "filter caustics", texels.count(), DECANT_KERNEL(int k) {
            const auto flux = [&](ivec2 offset) {
                const float step = from[texels.index_of(texels.node_at(k) + offset)] - from[k];
                return 0.25F * step / (1 + step * step);
            };
            to[k] = from[k] + flux(along) + flux(-along);
        });
}

}  // namespace

CausticMap trace_beams(const WaterField& field, vec3 toward_sun, float ior, float deepest, int detail) {
    const RefractedSun sun(toward_sun, ior);
    const WaterView water = field.view();
    const int side = field.sea_side;
    const int texels = squared(side * detail);
    const float depth = min(focal_depth(water, ior), deepest);
    vec2* shifts = caustic_buffers.shifts.discard_and_resize(squared(side));
    launch(
        "refract beams", squared(side),
        DECANT_KERNEL(int k) { shifts[k] = sun.deviation(water.sea[k].slope) * (depth / water.sea_cell); });
    const LightSums sums{caustic_buffers.sums.zeroed(texels)};
    launch(
        "spread beams", squared(side), DECANT_KERNEL(int k) {
            const ivec2 node(k % side, k / side);
            const auto shift = [&](int dx, int dz) { return shifts[index_in_tile(node + ivec2(dx, dz), side)]; };
            const vec2 low = (shift(0, 0) + vec2(shift(0, 1).x, shift(1, 0).y)) / 2.0F;
            const vec2 high = (shift(1, 1) + vec2(shift(1, 0).x, shift(0, 1).y)) / 2.0F + 1.0F;
            const auto scale = static_cast<float>(detail);
            spread_beam(sums, side * detail, (vec2(node) + low) * scale, (vec2(node) + high) * scale, squared(scale));
        });
    convert(sums, texels, caustic_buffers.light->discard_and_resize(texels));
    return {ivec2(side * detail), caustic_buffers.light.share(), depth};
}

CausticMap trace_photons(const WaterField& field, vec3 toward_sun, float ior, int detail) {
    const RefractedSun sun(toward_sun, ior);
    const WaterView water = field.view();
    const ColumnGrid texels{field.grid.corner, field.grid.cell / static_cast<float>(detail), field.grid.size * detail};
    const LightSums sums{caustic_buffers.sums.zeroed(texels.count())};
    launch(
        "trace photons", texels.count(), DECANT_KERNEL(int k) {
            const ivec2 node = texels.node_at(k);
            const int column = water.grid.index_of(node / detail);
            if (water.columns[column].height <= water.beds[column].ground) return sums.add(k, 1);
            const auto ground_at = [&](vec2 point) {
                return water.beds[water.grid.index_of(water.grid.node_near(point))].ground;
            };
            const vec2 entry = texels.centre_of(node);
            const SurfacePoint surface = water.at(entry);
            const vec2 deviation = sun.deviation(surface.slope);
            float depth = surface.height - ground_at(entry);
            depth = max(surface.height - ground_at(entry + (sun.flat_drift() + deviation) * depth), 0);
            const vec2 landing = texels.coords_of(entry + deviation * depth);
            const float power = sun.power(surface.slope);
            for (int corner = 0; corner < 4; ++corner) {
                const ivec2 texel = ivec2(floor(landing)) + ivec2(corner % 2, corner / 2);
                const vec2 fractions = 1.0F - abs(landing - vec2(texel));
                sums.add(texels.index_of(texel), power * fractions.x * fractions.y);
            }
        });
    float* light = caustic_buffers.light->discard_and_resize(texels.count());
    float* between = caustic_buffers.unfiltered.discard_and_resize(texels.count());
    convert(sums, texels.count(), light);
    for (int pass = 0; pass < detail; ++pass) {
        filter_bilaterally(texels, {1, 0}, light, between);
        filter_bilaterally(texels, {0, 1}, between, light);
    }
    return {texels.size, caustic_buffers.light.share()};
}

}  // namespace decant::DECANT_TARGET
