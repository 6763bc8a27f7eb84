#version 330 core
// Spray is a soft dot. A bubble is clear, with a bright rim and a glint.

flat in vec4 tint;
flat in float ring_weight;
out vec4 colour;

void main() {
    vec2 offset = 2.0 * gl_PointCoord - 1.0;
    float outward = dot(offset, offset);
    float glint = max(1.0 - 3.0 * distance(offset, vec2(-0.3, -0.35)), 0.0);
    float bubble = (0.08 + 0.9 * outward + 1.5 * glint) * (1.0 - smoothstep(0.7, 1.0, outward));
    colour = vec4(tint.rgb, tint.a * mix(max(1.0 - outward, 0.0), bubble, ring_weight));
}
