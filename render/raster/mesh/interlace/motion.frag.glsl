#version 330 core
// Stores in a field's alpha how far it differs from the last field of the same pixels. That decays over two cycles of
// fields, since the others may hold stale pixels too.

uniform sampler2D field;
uniform sampler2D fields;
uniform vec4 corners;  // in `fields`: of this field, and of the previous one
uniform float min_motion;
out vec4 newest;

void main() {
    vec3 colour = texelFetch(field, ivec2(gl_FragCoord.xy), 0).rgb;
    vec3 change = abs(colour - texelFetch(fields, ivec2(gl_FragCoord.xy + corners.xy), 0).rgb);
    float faded = texelFetch(fields, ivec2(gl_FragCoord.xy + corners.zw), 0).a - 0.125;
    const float noise_threshold = 0.01;  // in sRGB, about two 8-bit steps
    newest =
        vec4(colour, max(4.0 * (max(change.r, max(change.g, change.b)) - noise_threshold), max(faded, min_motion)));
}
