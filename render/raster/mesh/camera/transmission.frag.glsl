#version 330 core
#extension GL_GOOGLE_include_directive : require
// What is seen through glass and liquid, or in metal.
#include "render/raster/mesh/shading.glsl"
#include "render/raster/mesh/interlace/field.glsl"

out vec4 colour;

vec3 light_through_pixel() {
    Path path = start_path(Ray(eye_origin, ray_through(own_pixel())), eye_medium, 0.0);
    vec3 light = vec3(0);
    // One copy of the code serves the ray and then its strongest reflection.
    for (int turn = 0; turn <= TRACES_REFLECTION; ++turn) {
        Ending ending = follow(path, MAX_INTERFACES >> turn);
        light += shade(ending);
        path = ending.reflection;
        if (path.weight.g < 0.01) break;
    }
    float reach_m = never;
    vec4 obstacle = MAX_VIEWS > 0 && TRACES_REFLECTION == 0 && path.side != no_side ? look_up_obstacles(path.ray, path.side, reach_m) : vec4(0);
    return light + path.weight * (obstacle.rgb + (1.0 - obstacle.a) * glance(path.ray));
}

void main() {
#if DISPERSES
    vec3 light = vec3(0);
    for (int channel = 0; channel < 3; ++channel) {
        index_shift = index_spread * float(channel - 1);
        light += light_through_pixel() * vec3(equal(ivec3(channel), ivec3(0, 1, 2)));
    }
#else
    vec3 light = light_through_pixel();
#endif
    colour = vec4(to_srgb(light), 1);
}
