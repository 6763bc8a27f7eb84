#version 330 core
#extension GL_GOOGLE_include_directive : require
#include "render/raster/common/bodies.glsl"
#include "render/raster/common/environment.glsl"
#include "render/raster/common/display.glsl"
#include "render/raster/common/camera.glsl"

uniform float spacing_m;
uniform vec3 up;
uniform vec3 absorption_per_m;
uniform sampler2D sight;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 look;  // the radius and the kind
flat out vec4 tint;
flat out float hollowness;

void main() {
    const float bubble = 2.0, drop = 3.0;
    vec3 image = project(position);
    float away = distance(position, eye_origin);
#if TRACES_HEIGHTS
    float nearest = textureLod(sight, image.xy / view_size, 0.0).x + spacing_m;
#else
    float nearest = meet_bodies(Ray(eye_origin, normalize(position - eye_origin)), false, no_side, -1).distance;
#endif
    // A river's drop stands for a puff of finer ones. What is smaller than a pixel is drawn fainter.
    float pixels = (look.y == drop ? 3.4 : 2.0) * look.x * focal_pixels / image.z;
    gl_PointSize = max(pixels, 2.0);
    float cover = pixels * pixels / (gl_PointSize * gl_PointSize) * (look.y == drop ? 0.5 : 0.9);
    vec3 light = 0.85 * (ambient(up) + 0.7 * key_light);
    tint = vec4(to_srgb(look.y == bubble ? light * exp(-absorption_per_m * 6.0 * spacing_m) : light), cover);
    hollowness = look.y == bubble || look.y == 1.0 ? smoothstep(2.0, 5.0, pixels) : 0.0;
    gl_Position = vec4(2.0 * image.xy / view_size - 1.0, nearest < away || image.z < 3.0 * spacing_m ? 2.0 : 0.0, 1);
}
