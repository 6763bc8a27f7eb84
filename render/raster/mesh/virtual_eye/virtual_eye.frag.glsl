#version 330 core
#extension GL_GOOGLE_include_directive : require
// Draws one virtual view: the obstacles' parts beyond their plane. lookup.glsl describes the encoding.
#include "render/raster/mesh/shading.glsl"

uniform int tile;
out vec4 colour;

void main() {
    VirtualView view = load_virtual_view(tile);
    vec3 direction = ray_through(mod(gl_FragCoord.xy, view_size));
    float to_plane = dot(view.surface_point - eye_origin, view.surface_normal) / dot(direction, view.surface_normal);
    // The clip plane is a little in front of the fitted one, since the real surface deviates from that.
    Ray ray = Ray(eye_origin + direction * (to_plane - spacing_m), direction);

    Hit hit = intersect_bodies(ray, true, view.is_below ? below_surface : above_surface, tile);
    vec3 normal = normal_at(ray.origin + direction * hit.distance, hit);
    vec3 radiance =
        shade_surface(start_path(ray, view.is_below ? in_liquid : in_air, to_plane + hit.distance), hit, normal);
    colour = hit.body < 0 || to_plane < 0.0 ? vec4(0) : vec4(sqrt(radiance / max_tile_radiance), 1);
}
