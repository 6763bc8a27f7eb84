#version 330 core
#extension GL_GOOGLE_include_directive : require
#include "render/raster/common/camera.glsl"

layout(location = 0) in vec3 position;
layout(location = 1) in vec3 vertex_normal;
out vec3 normal;
out float depth_fraction;  // within the depth range

void main() {
    vec3 local = (position - eye_origin) * eye_axes;
    normal = vertex_normal;
    float depth = -local.z;
    depth_fraction = (depth - depth_range.x) / (depth_range.y - depth_range.x);
    gl_Position = vec4(local.xy * (2.0 * focal_pixels / view_size), depth - 2.0 * depth_range.x, depth);
}
