#version 330 core
#extension GL_GOOGLE_include_directive : require
// Shades an obstacle's map. Alpha is the distance from the virtual eye, and 0 where the map is empty.
#include "render/raster/mesh/shading.glsl"
#include "render/raster/mesh/wetness.glsl"

uniform int slot;
uniform int medium;
uniform vec4 clip_plane;
in vec3 surface_point;
in vec3 mesh_normal;
out vec4 texel;

void main() {
    Hit hit = Hit(distance(surface_point, eye_origin), slot, vec2(0), 0);
    Path path = start_path(Ray(eye_origin, (surface_point - eye_origin) / hit.distance), medium, hit.distance);
    path.throughput = transmittance(absorption_per_m, dot(vec4(surface_point, 1), clip_plane));
    vec3 normal = slot < LATHES_END ? normal_at(surface_point, hit) : normalize(mesh_normal);
    texel = vec4(shade_surface(path, hit, faceforward(normal, path.ray.direction, normal)), hit.distance);
    if (TINTS_VIRTUAL_VIEWS != 0 && medium == in_liquid) texel.rgb = vec3(0, 1, 0);
}
