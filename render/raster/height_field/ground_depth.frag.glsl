#version 330 core
#extension GL_GOOGLE_include_directive : require
// The distance to the ground, which holds for as long as the camera is still.
#include "render/raster/height_field/ray_march.glsl"

out float distance_m;

void main() { distance_m = intersect_ground(pixel_ray(), no_hit, 48 * DETAIL, 2); }
