#version 330 core
// Splats a photon bilinearly, which conserves its power.

flat in vec3 power;
flat in vec2 centre;
flat in float depth;
layout(location = 0) out vec4 light;
layout(location = 1) out vec4 moments;

void main() {
    vec2 weights = max(1.0 - abs(gl_FragCoord.xy - centre), 0.0);
    light = vec4(power * weights.x * weights.y, 0);
    moments = vec4(0, 0, depth, depth * depth) * dot(light.rgb, vec3(1));
}
