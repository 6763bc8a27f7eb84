#version 330 core
#extension GL_GOOGLE_include_directive : require
// Sends one photon from the key light.
#define IS_PHOTON
#include "render/raster/mesh/transport.glsl"
#include "render/raster/mesh/light_map/light_view.glsl"

layout(location = 0) out vec4 direct_light;
layout(location = 1) out vec4 shadow_moments;  // of the first opaque body's depth, for a variance shadow map
layout(location = 2) out vec3 hit_coords;
layout(location = 3) out vec4 power;

// In the light's depth. It keeps the liquid's surface from shadowing itself.
const float liquid_depth_bias = 0.01;

void main() {
    vec3 direction = ray_through(gl_FragCoord.xy);
    Ray ray = Ray(eye_origin + direction * light_depth_range.x, direction);
    Hit opaque = intersect_bodies(ray, false);
    float depth = opaque.body < 0 ? 1.0 : min(project_to_light(ray.origin + direction * opaque.distance).z, 1.0);
    // Liquid occludes too, or direct light would bleed onto a pool's floor around whatever hangs over it.
    depth = min(depth, (layer_depths(vec3(gl_FragCoord.xy, 1)).x - light_depth_range.x) /
                               (light_depth_range.y - light_depth_range.x) +
                           liquid_depth_bias);
    shadow_moments = vec4(depth, depth * depth, 0, 0);

#ifdef DIRECT_ONLY
    bool is_indirect = is_specular(gl_FragCoord.xy, ray, intersect_scene(ray, true));
    gl_FragDepth = is_indirect ? 1.0 : 0.0;
    direct_light = vec4(0, 0, 0, is_indirect ? 0.0 : 1.0);
    hit_coords = vec3(-1);
    power = vec4(0);
#else
    TraceResult result;
    result.reflection = start_path(ray, in_air, 0.0);
    for (int bounce = 0; bounce <= int(photon_kind == reflected_photons); ++bounce)
        result = trace(result.reflection, MAX_INTERFACES);
    vec3 point = point_at(result.path.ray, result.hit.distance);
    direct_light = vec4(0);
    hit_coords = result.hit.body >= 0 && result.path.throughput != vec3(0) ? project_to_light(point) : vec3(-1);
    power = vec4(result.path.throughput, 0);
#endif
}
