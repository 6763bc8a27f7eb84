#include "render/raster/height_field/caustics.hpp"

#include "render/optics/optics.hpp"
#include "sim/compute/thread_pool.hpp"

namespace decant {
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
    [[nodiscard]] vec2 deviation(vec2 slope) const { return drift(slope) - flat_drift_; }
    [[nodiscard]] vec2 flat_drift() const { return flat_drift_; }

    /// The power that enters through a piece of the surface, relative to flat water.
    [[nodiscard]] float power(vec2 slope) const {
        const float facing = max(dot(at_height(-slope, 1), toward_sun_), 0);
        // It keeps Fresnel's equations finite on a slope that faces away from the sun.
        constexpr float min_cosine = 1e-6F;
        return facing * (1 - fresnel_dielectric(facing * inverse_sqrt(1 + dot(slope, slope)) + min_cosine, 1 / ior_)) /
               flat_power_;
    }

private:
    [[nodiscard]] vec2 drift(vec2 slope) const {
        const vec3 refracted = refract(-toward_sun_, normalize(at_height(-slope, 1)), 1 / ior_);
        return xz_of(refracted) / max(-refracted.y, 0.2F);
    }

    vec3 toward_sun_;
    float ior_;
    vec2 flat_drift_;
    float flat_power_;
};

/// The depth at which the waves' RMS curvature focuses light.
float focal_depth(const WaterField& field, float ior) {
    double sum = 0;
    for (int k = 0; k < field.sea_side * field.sea_side; k += 7) {
        const ivec2 node(k % field.sea_side, k / field.sea_side);
        const auto slope = [&](int x, int z) {
            return field.sea[index_in_tile(node + ivec2(x, z), field.sea_side)].slope;
        };
        sum += 7 * squared(slope(1, 0).x - slope(0, 0).x + slope(0, 1).y - slope(0, 0).y);
    }
    const auto curvature = static_cast<float>(std::sqrt(sum / static_cast<double>(field.sea.size()))) / field.sea_cell;
    // It keeps the focal depth of a flat sea finite.
    constexpr float min_power_per_m = 1e-9F;
    return 0.7F / (curvature * (1 - 1 / ior) + min_power_per_m);
}

/// Splats a beam's power evenly over a rectangle of texels.
void spread_beam(CausticMap& map, vec2 low, vec2 high, float light) {
    const vec2 half = clamp(abs(high - low) / 2.0F, 0.3F, 4.0F);
    const vec2 from = (low + high) / 2.0F - half;
    const vec2 to = from + 2.0F * half;
    light /= 4 * half.x * half.y;
    const ivec2 first = floor(from);
    for (int z = first.y; static_cast<float>(z) < to.y; ++z) {
        const float row = light * (min(static_cast<float>(z + 1), to.y) - max(static_cast<float>(z), from.y));
        for (int x = first.x; static_cast<float>(x) < to.x; ++x) {
            map.light[index_in_tile({x, z}, map.size.x)] +=
                row * (min(static_cast<float>(x + 1), to.x) - max(static_cast<float>(x), from.x));
        }
    }
}

/// An edge-preserving filter in flux form, so that it conserves light and keeps bright lines sharp.
void filter_bilaterally(CausticMap& map, int axis) {
    const std::vector<float> unfiltered = map.light;
    const int stride = axis == 0 ? 1 : map.size.x;
    for (int z = 0; z < map.size.y - axis; ++z) {
        for (int k = z * map.size.x; k < (z + 1) * map.size.x - (1 - axis); ++k) {
            const float step = unfiltered[k + stride] - unfiltered[k];
            const float flux = 0.25F * step / (1 + step * step);
            map.light[k] += flux;
            map.light[k + stride] -= flux;
        }
    }
}

}  // namespace

CausticMap beam_caustics(const WaterField& field, vec3 toward_sun, float ior, float deepest, int detail) {
    const RefractedSun sun(toward_sun, ior);
    const int side = field.sea_side;
    CausticMap map{ivec2(side * detail), std::vector<float>(squared(side * detail)),
                   min(focal_depth(field, ior), deepest)};
    std::vector<vec2> shifts(field.sea.size());
    run_chunks(side, [&](int z) {
        for (int k = z * side; k < (z + 1) * side; ++k)
            shifts[k] = sun.deviation(field.sea[k].slope) * (map.depth / field.sea_cell);
    });
    const auto scale = static_cast<float>(detail);
    for (int z = 0; z < side; ++z) {
        for (int x = 0; x < side; ++x) {
            const auto shift = [&](int dx, int dz) { return shifts[index_in_tile({x + dx, z + dz}, side)]; };
            const vec2 low = (shift(0, 0) + vec2(shift(0, 1).x, shift(1, 0).y)) / 2.0F;
            const vec2 high = (shift(1, 1) + vec2(shift(1, 0).x, shift(0, 1).y)) / 2.0F + 1.0F;
            spread_beam(map, (vec2(x, z) + low) * scale, (vec2(x, z) + high) * scale, squared(scale));
        }
    }
    return map;
}

CausticMap photon_caustics(const WaterField& field, vec3 toward_sun, float ior, int detail) {
    const RefractedSun sun(toward_sun, ior);
    const WaterView water = field.view();
    const ColumnGrid texels{field.grid.corner, field.grid.cell / static_cast<float>(detail), field.grid.size * detail};
    const auto ground_at = [&](vec2 point) {
        return water.beds[field.grid.index_of(field.grid.node_near(point))].ground;
    };
    std::vector<vec3> photons(texels.count());  // texel coordinates, and the power
    run_chunks(texels.size.y, [&](int z) {
        for (int x = 0; x < texels.size.x; ++x) {
            const vec2 entry = texels.centre_of({x, z});
            vec3& photon = photons[texels.index_of({x, z})] = {x, z, 1};
            const int column = field.grid.index_of(ivec2(x, z) / detail);
            if (water.columns[column].height <= water.beds[column].ground) continue;
            const SurfacePoint surface = water.at(entry);
            const vec2 deviation = sun.deviation(surface.slope);
            float depth = surface.height - ground_at(entry);
            depth = max(surface.height - ground_at(entry + (sun.flat_drift() + deviation) * depth), 0);
            photon = {texels.coords_of(entry + deviation * depth), sun.power(surface.slope)};
        }
    });
    CausticMap map{texels.size, std::vector<float>(texels.count())};
    for (const vec3 photon : photons) {
        const ivec2 low = floor(vec2(photon));
        for (const ivec2 texel : {low, low + ivec2(1, 0), low + ivec2(0, 1), low + 1}) {
            const vec2 fractions = 1.0F - abs(vec2(photon) - vec2(texel));
            map.light[texels.index_of(texel)] += photon.z * fractions.x * fractions.y;
        }
    }
    for (int pass = 0; pass < 2 * detail; ++pass) filter_bilaterally(map, pass % 2);
    return map;
}

}  // namespace decant
