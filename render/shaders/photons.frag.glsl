#version 330 core
// Shares a photon among four texels, so that no light is lost or made.

flat in vec3 power;
flat in vec2 centre;
out vec4 light;

void main() {
    vec2 shares = max(1.0 - abs(gl_FragCoord.xy - centre), 0.0);
    light = vec4(power * shares.x * shares.y, 0);
}
