#version 330 core
#extension GL_GOOGLE_include_directive : require
// Projects an obstacle from its virtual eye, and clips it at the surface.
#include "render/raster/common/camera.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertex_normal;
uniform mat3 body_axes;
uniform vec3 body_origin;
uniform vec4 clip_plane;
out vec3 surface_point;
out vec3 mesh_normal;

void main() {
    surface_point = body_origin + body_axes * position;
    mesh_normal = body_axes * vertex_normal;
    vec3 local = (surface_point - eye_origin) * eye_axes;
    float z = (-local.z * (depth_range.x + depth_range.y) - 2.0 * depth_range.x * depth_range.y) /
              (depth_range.y - depth_range.x);
    gl_Position = vec4(local.xy * (2.0 * focal_pixels / view_size), z, -local.z);
    gl_ClipDistance[0] = dot(vec4(surface_point, 1), clip_plane);
}
