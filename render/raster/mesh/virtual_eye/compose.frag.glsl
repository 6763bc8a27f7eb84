#version 330 core
#extension GL_GOOGLE_include_directive : require
// Shades a pool's top with one refraction and one reflection, and tests no obstacle. Where that is not enough it
// discards the pixel, which transmission.frag.glsl then traces.
#include "render/raster/mesh/virtual_eye/pool_top.glsl"

uniform sampler2D refracted_colours;
uniform sampler2D refracted_depths;
uniform sampler2D reflected_colours;
uniform sampler2D reflected_depths;
out vec4 colour;

// Radiance and distance.
vec4 looked_up(sampler2D colours, sampler2D depths) {
    vec3 stored = texelFetch(colours, ivec2(gl_FragCoord.xy), 0).rgb;
    return vec4(stored * stored * max_stored_radiance, depth_to_distance(texelFetch(depths, ivec2(gl_FragCoord.xy), 0).r));
}

bool is_opaque(Hit hit) {
    float material = body_at(hit.body).material;
    return hit.body >= 0 && material != material_glass && material != material_metal;
}

// The static surroundings come from their cached map, but for a wall, which is too near for that.
vec3 reflected_radiance(Ray ray) {
    vec4 obstacle = looked_up(reflected_colours, reflected_depths);
    vec3 radiance = environment_radiance(ray);
    Hit hit = Hit(no_hit, -1, vec2(0), 0);
    if (TRACES_REFLECTION != 0) {
        hit = intersect_surroundings(ray);
        vec3 normal = normal_at(point_at(ray, hit.distance), hit);
        vec3 light = ambient(normal) + key_light * max(dot(normal, toward_light), 0.0);
        if (is_opaque(hit) && hit.body < MODELS_END) radiance = body_at(hit.body).colour * light;
    }
    return obstacle.a < hit.distance ? obstacle.rgb : radiance;
}

void main() {
    PoolTop top = pool_top_at(own_pixel());
    TraceResult result = start_trace(start_path(top.ray, in_air, top.distance));
    scatter_at_interface(result, in_liquid, ior_of(in_liquid), point_at(top.ray, top.distance), top.normal, liquid_ray_epsilon * spacing_m);
    Ray ray = result.path.ray;
    Hit hit = intersect_surroundings(ray);
    vec4 obstacle = looked_up(refracted_colours, refracted_depths);
    bool sees_obstacle = obstacle.a < hit.distance;
    float distance_m = min(obstacle.a, hit.distance);
    vec3 point = point_at(ray, distance_m);
    vec3 normal = sees_obstacle ? -ray.direction : normal_at(point, hit);
    normal = faceforward(normal, ray.direction, normal);
    // The liquid's mesh may stop a little short of an obstacle, so the middle of the ray is tested instead.
    bool stays_in_liquid = is_wall_wet(sees_obstacle ? point_at(ray, 0.5 * distance_m) : point, normal);
    bool is_hidden = intersect_surroundings(top.ray).distance < top.distance + mesh_overshoot * spacing_m ||
                     is_in_hull(point_at(top.ray, top.distance));
    if (!top.is_level || is_hidden || !stays_in_liquid || obstacle.a == 0.0 || !(sees_obstacle || is_opaque(hit))) discard;

    result.path.length_m += distance_m;
    attenuate(result, distance_m, vec3(0));
    vec3 refracted = sees_obstacle ? obstacle.rgb : shade_surface(result.path, hit, normal);
    colour = vec4(to_display(result.radiance + result.path.throughput * refracted +
                             result.reflection.throughput * reflected_radiance(result.reflection.ray)), 1);
}
