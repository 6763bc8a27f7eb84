// The pinhole camera of surface/view.hpp.

uniform mat3 eye_axes;
uniform vec3 eye_origin;
uniform vec2 view_size;
uniform float focal_pixels;
uniform vec2 depth_range;  // of the liquid

// Pixel coordinates and depth.
vec3 project(vec3 world) {
    vec3 local = (world - eye_origin) * eye_axes;
    return vec3(0.5 * view_size - local.xy * (focal_pixels / local.z), -local.z);
}

vec3 ray_through(vec2 pixel) { return eye_axes * normalize(vec3(pixel - 0.5 * view_size, -focal_pixels)); }
