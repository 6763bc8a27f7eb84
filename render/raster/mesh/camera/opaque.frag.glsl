#version 330 core
#extension GL_GOOGLE_include_directive : require
// What is seen directly. The depth marks the pixels that clear.frag.glsl must draw instead.
#include "render/raster/mesh/shading.glsl"
#include "render/raster/mesh/interlace/field.glsl"

out vec4 colour;

void main() {
    Ray ray = Ray(eye_origin, ray_through(own_pixel()));
    Hit hit = meet_everything(ray, no_side);
    vec3 point = ray.origin + ray.direction * hit.distance;
    vec3 normal = normal_at(point, hit);
    vec3 light = backdrop(ray.direction);  // outside the branch, so that a plane's haze shares the look-up
    if (hit.body >= 0) light = surface_light(start_path(ray, in_air, hit.distance), hit, normal);
    colour = vec4(to_srgb(light), 1);
    gl_FragDepth = may_bend(own_pixel(), ray, hit) ? 1.0 : 0.0;
}
