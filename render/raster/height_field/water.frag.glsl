#version 330 core
#extension GL_GOOGLE_include_directive : require
// The water from above: one reflected and one refracted ray (Baboud and Décoret, section 3.1).
#include "render/raster/height_field/lighting.glsl"
#include "render/raster/height_field/water_surface.glsl"

uniform float sea_deviation;
out vec4 colour;

// It keeps the crest height of a flat sea finite.
const float min_deviation_m = 1e-6;
// It bounds the microfacet slope for a half vector near the horizon.
const float min_halfway_cosine = 0.01;

// The sun's specular reflection from the slopes that the pixel does not resolve, which are Gaussian.
vec3 sun_glitter(WaterSurface surface, vec3 direction, vec3 normal) {
    vec3 halfway = normalize(toward_light - direction);
    vec2 slope_error = halfway.xz / max(halfway.y, min_halfway_cosine) + surface.slope;
    float cosine_squared = max(halfway.y * halfway.y, min_halfway_cosine);
    float density =
        exp(-dot(slope_error, slope_error) / surface.variance) / (surface.variance * cosine_squared * cosine_squared);
    return key_light * min(fresnel_dielectric(dot(halfway, toward_light), 1.0 / liquid_ior) * density /
                               (4.0 * max(-dot(normal, direction), 0.1)),
                           3.0);
}

void main() {
    Ray ray = pixel_ray();
    Hit first = primary_hit();
    vec3 point = point_at(ray, first.distance);
    WaterSurface surface = water_surface_at(point.xz, footprint_at(first.distance, ray.direction.y));
    vec3 normal = water_normal(surface, ray.direction);
    float surface_height = point.y;
    if (HAS_SEA == 0 && first.body == hit_water_side) {
        vec2 outward = (point.xz - COLUMN_BOX.xy) / (COLUMN_BOX.zw - COLUMN_BOX.xy) - 0.5;
        normal = abs(outward.x) > abs(outward.y) ? vec3(sign(outward.x), 0, 0) : vec3(0, 0, sign(outward.y));
        surface_height = max(LEVEL, point.y);
        surface = WaterSurface(vec2(9), 1e-3, 0.0);  // a slope that gives no glitter
    }

    DielectricScattering scattering = scatter_dielectric(ray.direction, normal, 1.0 / liquid_ior);
    Ray reflection = Ray(point, scattering.reflected);
    if (normal.y > 0.0) reflection.direction.y = abs(reflection.direction.y);  // it would reflect off the next wave
    Hit above = intersect_solids(reflection, no_hit, 5 * DETAIL, DETAIL - 1);
    vec3 reflected = above.body == hit_nothing
                         ? sky(reflection.direction)
                         : shade_solid(reflection, above, first.distance + above.distance, false, 0.0, DETAIL > 1);

    Ray refraction = Ray(point, scattering.refracted);
    float length_m;
    vec3 refracted = shade_submerged(refraction, intersect_solids(refraction, visibility_range_m(), 2 * DETAIL, DETAIL),
                                     first.distance, surface_height, length_m);
    refracted = apply_water_volume(refracted, surface_height - point.y, -refraction.direction.y, length_m, 1.0) /
                (liquid_ior * liquid_ior);
    if (HAS_SEA != 0 && SCATTERS != 0) {
        // Subsurface scattering: sunlight through a crest loses mostly its red.
        float crest = smoothstep(-0.5, 3.0, (point.y - LEVEL) / (sea_deviation + min_deviation_m)) *
                      max(dot(surface.slope, ray.direction.xz) + 0.1, 0.0);
        refracted +=
            key_light * transmittance(extinction_per_m(), 6.0) * scattering_albedo.g * (6.0 * crest * vec3(1, 1, 0.6));
    }

    vec3 light = mix(refracted, reflected, scattering.reflectance);
    if (above.body == hit_nothing) light += sun_glitter(surface, ray.direction, normal);
    if (HAS_FOAM != 0) light = mix(light, foam_radiance(normal), surface.foam);
    if (HAS_SEA != 0)
        light = mix(sky(vec3(ray.direction.x, 0.01, ray.direction.z)), light, exp(-first.distance / (60.0 * TILE)));
    colour = vec4(to_display(light), 1);
}
