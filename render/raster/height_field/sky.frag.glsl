#version 330 core
#extension GL_GOOGLE_include_directive : require
// The backdrop. The depth is 0 where dry.frag.glsl must draw instead, and 1 where wet.frag.glsl must.
#include "render/raster/height_field/lighting.glsl"

out vec4 colour;

void main() {
    int body = first_hit().body;
    colour = vec4(to_srgb(backdrop(pixel_ray().direction)), 1);
    gl_FragDepth = body == nothing ? 0.5 : (body <= the_water ? 1.0 : 0.0);
}
