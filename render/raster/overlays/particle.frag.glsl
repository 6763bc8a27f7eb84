#version 330 core

flat in vec3 albedo;
out vec4 colour;

void main() {
    vec2 offset = 2.0 * gl_PointCoord - 1.0;
    if (dot(offset, offset) > 1.0) discard;
    colour = vec4(albedo * (0.6 + 0.4 * sqrt(1.0 - dot(offset, offset))), 1);
}
