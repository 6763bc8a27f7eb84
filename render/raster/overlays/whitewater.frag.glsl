#version 330 core
// Spray is a soft dot. A bubble is clear in the middle. Beyond three quarters of its radius it reflects totally, which
// gives it a bright ring and then a dark outline.

flat in vec4 tint;
flat in float ring_weight;
out vec4 colour;

void main() {
    vec2 offset = 2.0 * gl_PointCoord - 1.0;
    float outward = length(offset);
    float glint = max(1.0 - 3.0 * distance(offset, vec2(-0.3, -0.35)), 0.0);
    float outline = smoothstep(0.65, 0.85, outward);
    float bubble = (0.1 + 0.9 * smoothstep(0.35, 0.65, outward) + 1.5 * glint) * (1.0 - smoothstep(0.9, 1.1, outward));
    colour = vec4(tint.rgb * (1.0 - 0.75 * outline * ring_weight),
                  tint.a * mix(max(1.0 - outward * outward, 0.0), bubble, ring_weight));
}
