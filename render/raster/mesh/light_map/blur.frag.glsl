#version 330 core
// One direction of a Gaussian blur of the light map and its depth moments.

uniform sampler2D light;
uniform sampler2D moments;
uniform vec2 stride;
uniform int taps;
layout(location = 0) out vec4 blurred_light;
layout(location = 1) out vec4 blurred_moments;

void main() {
    blurred_light = vec4(0);
    blurred_moments = vec4(0);
    float total = 0.0;
    for (int tap = -taps; tap <= taps; ++tap) {
        ivec2 texel = clamp(ivec2(gl_FragCoord.xy + stride * float(tap)), ivec2(0), textureSize(light, 0) - 1);
        float weight = exp(-4.0 * float(tap * tap) / float(taps * taps + 1));
        blurred_light += weight * texelFetch(light, texel, 0);
        blurred_moments += weight * texelFetch(moments, texel, 0);
        total += weight;
    }
    blurred_light /= total;
    blurred_moments /= total;
}
