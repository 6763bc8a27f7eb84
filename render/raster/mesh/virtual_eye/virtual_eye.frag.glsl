#version 330 core
#extension GL_GOOGLE_include_directive : require
// One virtual view of the obstacles' parts on the far side of their plane. It holds the root of the light.
#include "render/raster/mesh/shading.glsl"

uniform int tile;
out vec4 colour;

void main() {
    VirtualView view = view_at(tile);
    vec3 direction = ray_through(mod(gl_FragCoord.xy, view_size));
    float to_plane = dot(view.waterline.xyz - eye_origin, view.side.xyz) / dot(direction, view.side.xyz);
    // The cut lies a little short of the plane, since the real surface is never quite on it.
    Ray ray = Ray(eye_origin + direction * (to_plane - spacing_m), direction);
    bool is_below = view.side.w > 0.0;
    Hit hit = meet_bodies(ray, true, is_below ? below_surface : above_surface, tile);
    vec3 normal = normal_at(ray.origin + direction * hit.distance, hit);
    vec3 light = surface_light(start_path(ray, is_below ? in_liquid : in_air, to_plane + hit.distance), hit, normal);
    colour = hit.body < 0 || to_plane < 0.0 ? vec4(0) : vec4(sqrt(light / brightest_tile), 1);
}
