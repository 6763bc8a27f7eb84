#version 330 core
#extension GL_GOOGLE_include_directive : require
#include "render/raster/common/bodies.glsl"
#include "render/raster/common/environment.glsl"
#include "render/raster/common/display.glsl"
#include "render/raster/common/camera.glsl"

uniform float spacing_m;
uniform vec3 up;
uniform vec3 absorption_per_m;
uniform sampler2D visibility;
layout(location = 0) in vec3 position;
layout(location = 1) in vec3 radius_and_kind;
flat out vec4 tint;
flat out float ring_weight;

void main() {
    const float foam = 1.0, bubble = 2.0, drop = 3.0;  // WhitewaterKind
    float radius_m = radius_and_kind.x, kind = radius_and_kind.y;
    vec3 image = project(position);
    float eye_distance = distance(position, eye_origin);
#if TRACES_HEIGHTS
    float nearest = textureLod(visibility, image.xy / view_size, 0.0).x + spacing_m;
#else
    float nearest = intersect_bodies(Ray(eye_origin, normalize(position - eye_origin)), false).distance;
#endif
    // A river's drop is drawn larger, as a cloud of finer ones. A particle smaller than a pixel is drawn fainter.
    float pixels = (kind == drop ? 3.4 : 2.0) * radius_m * focal_pixels / image.z;
    gl_PointSize = max(pixels, 2.0);
    float coverage = pixels * pixels / (gl_PointSize * gl_PointSize) * (kind == drop ? 0.5 : 0.9);
    vec3 light = 0.85 * (ambient(up) + 0.7 * key_light);
    tint =
        vec4(to_display(kind == bubble ? light * transmittance(absorption_per_m, 6.0 * spacing_m) : light), coverage);
    ring_weight = kind == bubble || kind == foam ? smoothstep(2.0, 5.0, pixels) : 0.0;
    gl_Position =
        vec4(2.0 * image.xy / view_size - 1.0, nearest < eye_distance || image.z < 3.0 * spacing_m ? 2.0 : 0.0, 1);
}
