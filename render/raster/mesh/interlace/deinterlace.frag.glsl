#version 330 core
// Takes a static pixel from its own field, and a moving one from the newest field.

uniform sampler2D newest;
uniform sampler2D fields;
uniform vec2 first_pixel;
uniform vec2 field_size;
out vec4 colour;

void main() {
    vec4 upscaled = textureLod(newest, (gl_FragCoord.xy - first_pixel + 0.5) / (2.0 * field_size), 0.0);
    ivec2 pixel = ivec2(gl_FragCoord.xy);
    vec3 interleaved = texelFetch(fields, (pixel >> 1) + (pixel & 1) * ivec2(field_size), 0).rgb;
    colour = vec4(mix(interleaved, upscaled.rgb, min(4.0 * upscaled.a, 1.0)), 1);
}
