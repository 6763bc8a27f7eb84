#version 330 core
#extension GL_GOOGLE_include_directive : require
#include "render/optics/optics.glsl"
#include "render/raster/mesh/depth_layers/layer_keys.glsl"

in vec3 normal;
in float depth_fraction;
layout(location = 0) out vec4 keys_u;
layout(location = 1) out vec4 keys_v;

void main() {
    vec2 near = keys_of(depth_fraction, normal);
    vec2 far = keys_of(1.0 - depth_fraction, normal);
    keys_u = gl_FrontFacing ? vec4(near.x, no_layer, far.x, no_layer) : vec4(no_layer, near.x, no_layer, far.x);
    keys_v = gl_FrontFacing ? vec4(near.y, no_layer, far.y, no_layer) : vec4(no_layer, near.y, no_layer, far.y);
}
