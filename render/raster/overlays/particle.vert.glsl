#version 330 core
#extension GL_GOOGLE_include_directive : require
#include "render/raster/common/bodies.glsl"
#include "render/raster/common/camera.glsl"

uniform float spacing_m;
uniform vec3 scene_centre;
uniform float scene_radius_m;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 sprite_colour;
flat out vec3 albedo;

void main() {
    vec3 image = project(position);
    bool is_hidden = intersect_bodies(Ray(eye_origin, normalize(position - eye_origin)), false).distance <
                     distance(position, eye_origin);
    // This mapping has most of its precision around the scene.
    float depth = 2.0 * image.z / (image.z + distance(scene_centre, eye_origin) + scene_radius_m) - 1.0;
    albedo = sprite_colour;
    gl_PointSize = max(1.1 * spacing_m * focal_pixels / image.z, 1.0);
    gl_Position = vec4(2.0 * image.xy / view_size - 1.0, is_hidden || image.z < spacing_m ? 2.0 : depth, 1);
}
