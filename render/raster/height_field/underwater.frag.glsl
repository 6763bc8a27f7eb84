#version 330 core
#extension GL_GOOGLE_include_directive : require
// The view from under water. Beyond Snell's window the surface is a mirror.
#include "render/raster/height_field/lighting.glsl"
#include "render/raster/height_field/water_surface.glsl"

out vec4 colour;

// Godrays (Jensen and Goliáš, section 3.6; Fleck, section 4.3): slices of the caustics along the ray weigh the
// sunlight that is scattered toward the eye.
float godrays(Ray ray, float length_m) {
    const int slices = 10 * DETAIL - 5;
    float stride = min(length_m, 0.15 * visibility_range_m()) / float(slices);
    // Each slice is filtered over the distance to the next, so that they show neither bands nor dither.
    vec2 entry_step = sun_entry_point(stride * ray.direction, -stride * ray.direction.y);
    float footprint_m = 0.55 * length(entry_step);
    float excess = 0.0;
    for (int slice = 0; HAS_SEA != 0 && slice < slices; ++slice) {
        vec3 point = point_at(ray, stride * (float(slice) + 0.5));
        float depth = max(LEVEL - point.y, 0.0);
        excess +=
            caustic_excess(sun_entry_point(point, depth), depth, footprint_m) * (1.0 - float(slice) / float(slices));
    }
    // Water scatters mostly forward. Coarse slices average the beams out, and the gain compensates for that.
    const float gain = 9.0;
    float forward = 0.5 + 0.5 * dot(ray.direction, toward_refracted_sun());
    return (0.4 + 3.0 * forward * forward * forward * forward) * max(1.0 + gain * excess / float(slices), 0.0);
}

void main() {
    Ray ray = pixel_ray();
    Hit first = primary_hit();
    bool is_surface = first.body == hit_water;
    vec3 point = point_at(ray, first.distance);
    WaterSurface surface = water_surface_at(point.xz, footprint_at(first.distance, ray.direction.y));
    vec3 normal = water_normal(surface, ray.direction);

    Ray last = is_surface ? Ray(point, reflect(ray.direction, normal)) : ray;
    Hit hit = first;
    if (is_surface) hit = intersect_solids(last, visibility_range_m(), 3 * DETAIL, DETAIL - 1);
    float surface_height = HAS_SEA != 0 ? LEVEL : water_height(eye_origin.xz);
    float length_m;
    vec3 light = shade_submerged(last, hit, is_surface ? first.distance : 0.0, surface_height, length_m);
    if (is_surface) {
        DielectricScattering scattering = scatter_dielectric(ray.direction, normal, liquid_ior);
        vec3 above = sky(scattering.refracted) +
                     key_light * (8.0 * pow(max(dot(scattering.refracted, toward_light), 0.0), 60.0));
        light = mix(above * (liquid_ior * liquid_ior), apply_water_volume(light, 0.0, -last.direction.y, length_m, 1.0),
                    scattering.reflectance);
        light = mix(light, 0.5 * foam_radiance(-normal), surface.foam);
        length_m = first.distance;
    }
    float depth = max(surface_height - eye_origin.y, 0.0);
    colour = vec4(to_display(apply_water_volume(light, depth, -ray.direction.y, length_m, godrays(ray, length_m))), 1);
}
