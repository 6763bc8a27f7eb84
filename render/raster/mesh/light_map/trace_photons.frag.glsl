#version 330 core
#extension GL_GOOGLE_include_directive : require
// Sends one photon from the key light.
#define IS_PHOTON
#include "render/raster/mesh/transport.glsl"
#include "render/raster/mesh/light_map/light_view.glsl"

layout(location = 0) out vec4 straight_light;
layout(location = 1) out vec4 shadow_moments;  // of the first opaque body's depth, for a variance shadow map
layout(location = 2) out vec3 landing;
layout(location = 3) out vec4 power;

void main() {
    vec3 direction = ray_through(gl_FragCoord.xy);
    Ray ray = Ray(eye_origin + direction * light_depth_range.x, direction);
    Hit opaque = meet_bodies(ray, false, no_side, -1);
    float depth = opaque.body < 0 ? 1.0 : min(project_to_light(ray.origin + direction * opaque.distance).z, 1.0);
    // Liquid counts too, or straight light would bleed onto a pool's floor around whatever hangs over it.
    depth = min(depth, (layer_depths(vec3(gl_FragCoord.xy, 1)).x - light_depth_range.x) / (light_depth_range.y - light_depth_range.x) + 0.01);
    shadow_moments = vec4(depth, depth * depth, 0, 0);

#ifdef STRAIGHT_ONLY
    bool is_bent = may_bend(gl_FragCoord.xy, ray, meet_everything(ray, no_side));
    gl_FragDepth = is_bent ? 1.0 : 0.0;
    straight_light = vec4(0, 0, 0, is_bent ? 0.0 : 1.0);
    landing = vec3(-1);
    power = vec4(0);
#else
    Ending ending;
    ending.reflection = start_path(ray, in_air, 0.0);
    for (int turn = 0; turn <= int(photon_kind == reflected_photons); ++turn) ending = follow(ending.reflection, MAX_INTERFACES);
    vec3 point = ending.path.ray.origin + ending.path.ray.direction * ending.hit.distance;
    straight_light = vec4(0);
    landing = ending.hit.body >= 0 && ending.path.weight != vec3(0) ? project_to_light(point) : vec3(-1);
    power = vec4(ending.path.weight, 0);
#endif
}
