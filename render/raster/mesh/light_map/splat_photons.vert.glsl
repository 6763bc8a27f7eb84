#version 330 core
// Puts each photon where it landed.

uniform sampler2D landings;
uniform sampler2D powers;
uniform float share;
flat out vec3 power;
flat out vec2 centre;
flat out float depth;

void main() {
    ivec2 size = textureSize(landings, 0);
    ivec2 texel = ivec2(gl_VertexID % size.x, gl_VertexID / size.x);
    vec2 landing = texelFetch(landings, texel, 0).xy;
    depth = min(texelFetch(landings, texel, 0).z, 4.0);
    power = texelFetch(powers, texel, 0).rgb * share;
    centre = landing * vec2(size);
    gl_Position = vec4(landing * 2.0 - 1.0, 0, 1);
}
