#version 330 core
// Places each photon at its hit in the light map.

uniform sampler2D photon_coords;
uniform sampler2D photon_powers;
uniform float power_scale;
flat out vec3 power;
flat out vec2 centre;
flat out float depth;

void main() {
    ivec2 size = textureSize(photon_coords, 0);
    ivec2 texel = ivec2(gl_VertexID % size.x, gl_VertexID / size.x);
    vec2 coords = texelFetch(photon_coords, texel, 0).xy;
    depth = min(texelFetch(photon_coords, texel, 0).z, 4.0);
    power = texelFetch(photon_powers, texel, 0).rgb * power_scale;
    centre = coords * vec2(size);
    gl_Position = vec4(coords * 2.0 - 1.0, 0, 1);
}
